package caf_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/internal/caf"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

var stereo = caf.Format{Channels: 2, SampleRate: 48000, Bits: 24, LittleEndian: true}

func open(b []byte) (*caf.File, error) { return caf.Open(bytes.NewReader(b), int64(len(b))) }

func TestCutAndOpenEnded(t *testing.T) {
	b := append(stereo.Header(10), make([]byte, 45)...)
	if f, err := open(b); err != nil || f.Format != stereo || f.Offset != 68 || f.Frames != 7 || f.Missing != 3 {
		t.Errorf("cut: %+v, %v", f, err)
	}
	copy(b[56:], strings.Repeat("\xff", 8))
	if f, err := open(b); err != nil || f.Frames != 7 || f.Missing != 0 {
		t.Errorf("open-ended: %+v, %v", f, err)
	}
	for n := range 68 {
		if _, err := open(b[:n]); err == nil {
			t.Errorf("%d bytes were accepted", n)
		}
	}
}

func TestAgainstFFmpeg(t *testing.T) {
	ours, theirs := filepath.Join(t.TempDir(), "a.caf"), filepath.Join(t.TempDir(), "b.caf")
	if err := os.WriteFile(ours, append(stereo.Header(1), 1, 2, 3, 4, 5, 6), 0o600); err != nil {
		t.Fatal(err)
	}
	testenv.Run(t, "ffmpeg", "-i", ours, "-c:a", "pcm_s24be", theirs)
	b, _ := os.ReadFile(theirs)
	f, err := open(b)
	if err != nil || f.LittleEndian || f.Channels != 2 || f.Frames != 1 || !bytes.HasPrefix(b[f.Offset:], []byte{3, 2, 1, 6, 5, 4}) {
		t.Errorf("read %+v, %v", f, err)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(append(stereo.Header(1), "123456free\x00\x00\x00\x00\x00\x00\x00\x01x"...))
	f.Fuzz(func(t *testing.T, b []byte) {
		if file, err := open(b); err == nil && file.Offset+file.Frames*int64(file.FrameSize()) > int64(len(b)) {
			t.Errorf("%+v lies outside %d bytes", file, len(b))
		}
	})
}
