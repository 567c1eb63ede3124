package picture

import (
	"bytes"
	"errors"
	"image"
	stdjpeg "image/jpeg"
	stdpng "image/png"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/internal/testenv"
)

const (
	motorolaTIFF = "MM\x00*\x00\x00\x00\x08\x00\x03" + "\x01\x00\x00\x03\x00\x00\x00\x01\x10\x00\x00\x00" +
		"\x01\x01\x00\x04\x00\x00\x00\x01\x00\x00\x08\x00" + "\x01\x02\x00\x03\x00\x00\x00\x03\x00\x00\x00\x2e" + "\x00\x10\x00\x10\x00\x10"
	bigTIFF = "II+\x00\x08\x00\x00\x00\x10\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00" +
		"\x00\x01\x03\x00\x01\x00\x00\x00\x00\x00\x00\x00\x05\x00\x00\x00\x00\x00\x00\x00" +
		"\x01\x01\x10\x00\x01\x00\x00\x00\x00\x00\x00\x00\x07\x00\x00\x00\x00\x00\x00\x00"
)

func samples(tb testing.TB) map[string]Header {
	var p, j bytes.Buffer
	picture := image.NewRGBA64(image.Rect(0, 0, 5, 3))
	if err := errors.Join(stdpng.Encode(&p, picture), stdjpeg.Encode(&j, picture, nil)); err != nil {
		tb.Fatal(err)
	}
	return map[string]Header{
		p.String(): {5, 3, 16}, j.String(): {5, 3, 8}, motorolaTIFF: {4096, 2048, 16}, bigTIFF: {5, 7, 1},
		"\x00\x00\x0a\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x08\x00\x04\x20\x00": {2048, 1024, 8},
	}
}

func TestHeaders(t *testing.T) {
	for data, want := range samples(t) {
		if got, err := Read(strings.NewReader(data), "a.TGA"); got != want || err != nil {
			t.Errorf("%.8q: got %v, %v, want %v", data, got, err, want)
		}
		if _, err := Read(strings.NewReader(data[:17]), "a.TGA"); err == nil {
			t.Errorf("%.8q was read though it is cut", data)
		}
	}
	for name, unsupported := range map[string]bool{"a.exr": true, "a.png": false, "a.tga": false} {
		if _, err := Read(strings.NewReader(strings.Repeat("v/1", 20)), name); err == nil || errors.Is(err, errors.ErrUnsupported) != unsupported {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestImagesOfFFmpeg(t *testing.T) {
	for name, c := range map[string]struct {
		pixels string
		depth  int
	}{"a.png": {"pal8", 8}, "a.jpg": {"yuvj420p", 8}, "a.tif": {"rgb48le", 16}, "a.tga": {"bgra", 8}} {
		path := filepath.Join(t.TempDir(), name)
		testenv.Run(t, "ffmpeg", "-f", "lavfi", "-i", "testsrc=s=320x200", "-frames:v", "1", "-pix_fmt", c.pixels, path)
		if got, err := Open(path); got != (Header{320, 200, c.depth}) || err != nil {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for data := range samples(f) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data string) {
		if h, err := Read(strings.NewReader(data), "a.tga"); err == nil && min(h.Width, h.Height, h.Depth) < 1 {
			t.Errorf("accepted %v", h)
		}
	})
}
