package dml

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
)

// A tree is the content of files by their names.
type tree map[string]string

func (files tree) plant(tb testing.TB) string {
	tb.Helper()
	root := tb.TempDir()
	for name, content := range files {
		path := filepath.Join(root, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
			tb.Fatal(err)
		}
	}
	return root
}

func (files tree) frames(pattern string, first, last int) tree {
	for n, content := first, pngOf(8, 8); n <= last; n++ {
		files[fmt.Sprintf(pattern, n)] = content
	}
	return files
}

func pngOf(width, height int) string {
	var b bytes.Buffer
	_ = png.Encode(&b, image.NewGray(image.Rect(0, 0, width, height))) // a buffer cannot fail
	return b.String()
}

// wavOf returns a 16-bit file whose samples are not silent.
func wavOf(channels, rate, samples int) string {
	le, size := binary.LittleEndian, 2*channels*samples
	b := append(le.AppendUint32([]byte("RIFF"), uint32(36+size)), "WAVEfmt \x10\x00\x00\x00\x01\x00"...)
	b = le.AppendUint32(le.AppendUint32(le.AppendUint16(b, uint16(channels)), uint32(rate)), uint32(2*channels*rate))
	b = le.AppendUint32(append(le.AppendUint16(b, uint16(2*channels)), "\x10\x00data"...), uint32(size))
	return string(append(b, bytes.Repeat([]byte{1}, size)...))
}

const cleanShow = `<?xml version="1.0" encoding="UTF-8"?>
<show>
<video><videoname>Sky</videoname><framerate>30</framerate><framecount>10</framecount>
<resolution>8</resolution><colorbitdepth>8</colorbitdepth><preview>R&amp;D/small.mp4</preview>
<frames><stereoscopic>left</stereoscopic><framesequence><path>R&amp;D/é_L_%05d.png</path><firstframe>1</firstframe><lastframe>5</lastframe></framesequence></frames>
<frames><stereoscopic>right</stereoscopic><framesequence><path>R&amp;D/é_R_%05d.png</path><firstframe>1</firstframe><lastframe>5</lastframe></framesequence></frames>
</video>
<audio><audioname>Mix</audioname><pictureframerate>30.0</pictureframerate><language>en-GB</language>
<channel><speaker>SPEAKER_FRONT_LEFT</speaker><path>sound/L.wav</path></channel>
<channel><speaker>SPEAKER_BACK_LEFT</speaker><path>sound/Ls.wav</path></channel>
</audio>
<subtitles><path>de.srt</path><language>de</language></subtitles>
<information><producer>Dôme</producer><publicationdate>2026-03-14</publicationdate></information>
</show>`

// cleanPackage holds cleanShow, with five frames of sound and picture.
func cleanPackage() tree {
	mono := wavOf(1, 48000, 8000)
	files := tree{
		"a.dml": cleanShow, "sound/L.wav": mono, "sound/Ls.wav": mono, "de.srt": "words",
		"R&D/small.mp4": "film", "R&D/._é_L_00009.png": "litter",
	}
	return files.frames("R&D/é_L_%05d.png", 1, 5).frames("R&D/é_R_%05d.png", 1, 5)
}

func read(t *testing.T, path string, options bridge.DecodeOptions, log *bridge.Log) *bridge.Scene {
	t.Helper()
	scene, err := decode(t.Context(), path, options, log)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = scene.Close() })
	if err := scene.Check(); err != nil {
		t.Fatal(err)
	}
	return scene
}
