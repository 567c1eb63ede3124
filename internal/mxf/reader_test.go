package mxf_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/internal/mxf"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

func corpus(t *testing.T, name string) []byte {
	t.Helper()
	b, err := os.ReadFile(testenv.Corpus(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestRealCinemaFile(t *testing.T) {
	f, body := mustRead(t, corpus(t, "iab/atmos.mxf"))
	c := f.CinemaIAB
	if f.Kind != mxf.KindCinemaIAB || f.Duration != 600 || len(body.Essence) != 600 || f.Timecode.Base != 24 ||
		c.FirstFrame != 192 || c.MaxChannels != 10 || c.MaxObjects != 118 || c.Version != 1 ||
		c.ImmersiveAudioID.String() != "e98d8bf5-99dd-4747-8cab-f1ec8232f7b4" {
		t.Errorf("read %+v", f)
	}
	if fault := body.CheckIndex(body.Essence); fault != "" {
		t.Error(fault)
	}
}

func TestRealIMFFile(t *testing.T) {
	f, body := mustRead(t, corpus(t, "iab/meridian_2398_IAB_5f.mxf"))
	if f.Kind != mxf.KindIMFIAB || f.Duration != 5 || f.EditRate != (mxf.Rational{Num: 24000, Den: 1001}) ||
		f.IMFIAB.Soundfield.Language != "en" || body.Essence[0].Length != 1758209 {
		t.Errorf("read %+v", f)
	}
	if d := body.Documents; len(d) != 2 || !strings.Contains(d[0].Description, "ebuCore") || !strings.Contains(d[1].Description, "DbmdWrapper") {
		t.Errorf("documents %+v", d)
	}
}

func TestRealSoundAndPicture(t *testing.T) {
	const ecl09 = "dcp/ecl09-ov/ECL09-SINGLE-CPL_TST_S_EN-XX_UK-U_51-ATMOS_2K_DI_20171220_ECL_SMPTE_OV_audio_03.mxf"
	f, body := mustRead(t, corpus(t, ecl09))
	if f.Kind != mxf.KindPCM || f.PCM.Channels != 14 || f.PCM.BlockAlign != 42 || body.Essence[0].Length != 84000 || int64(len(body.Essence)) != f.Duration {
		t.Errorf("read %+v", f)
	}
	if fault := body.CheckIndex(body.Essence); fault != "" {
		t.Error(fault)
	}
	f, _ = mustRead(t, corpus(t, "dcp/tiny-ov/sound_r1.mxf"))
	if l := f.PCM.Labels; len(l) < 6 || l[0].Symbol != "chL" || l[0].Channel != 1 || f.PCM.Soundfield.Symbol == "" {
		t.Errorf("labels %+v", f.PCM)
	}
	if f, _ = mustRead(t, corpus(t, "dcp/tiny-ov/picture_r1.mxf")); f.Kind != mxf.KindPicture {
		t.Errorf("picture read as %v", f.Kind)
	}
}

func TestEncryptedIsRefusedByName(t *testing.T) {
	f, _, err := read(corpus(t, "dcp/encrypted/iab_encrypted.mxf"))
	if !errors.Is(err, mxf.ErrEncrypted) || !errors.Is(err, errors.ErrUnsupported) || f.Kind != mxf.KindCinemaIAB || f.KeyID == [16]byte{} {
		t.Errorf("got %+v, %v", f, err)
	}
}

func TestCutFiles(t *testing.T) {
	for _, essence := range []mxf.Essence{cinema, imf} {
		b := write(t, essence, 20)
		footer := int(binary.BigEndian.Uint64(b[len(b)-12:]))
		for n := range footer + 100 {
			if n > 200 && n < 16300 && n%97 != 0 {
				continue
			}
			var broken *mxf.FormatError
			if _, _, err := read(b[:n]); !errors.As(err, &broken) {
				t.Fatalf("%T cut to %d of %d bytes: %v", essence, n, len(b), err)
			}
		}
		if _, body := mustRead(t, b[:len(b)-9]); len(body.Irregular) != 1 {
			t.Errorf("a cut after the footer gave %q", body.Irregular)
		}
	}
}

func TestCutFileKeepsWholeFrames(t *testing.T) {
	b := write(t, cinema, 20)
	_, whole := mustRead(t, b)
	if _, body, err := read(b[:whole.Essence[12].End()-1]); err == nil || len(body.Essence) != 12 {
		t.Errorf("%d frames, %v", len(body.Essence), err)
	}
}

func TestClipLengthOfOldWriters(t *testing.T) {
	b := write(t, imf, 20)
	_, whole := mustRead(t, b)
	clip := whole.Essence[0]
	binary.BigEndian.PutUint32(b[clip.Offset-4:], uint32(clip.Length+24))
	if _, body := mustRead(t, b); body.Essence[0] != clip || len(body.Irregular) != 1 {
		t.Errorf("clip %v, want %v; irregular %q", body.Essence[0], clip, body.Irregular)
	}
}

func TestOpenHeaderDefersToFooter(t *testing.T) {
	be := binary.BigEndian
	b := write(t, imf, 20)
	footer := be.Uint64(b[len(b)-12:])
	const pack, headerEnd = 124, 16384
	moved := append(append(bytes.Clone(b[:footer+pack]), b[pack:headerEnd]...), b[footer+pack:]...)
	be.PutUint64(moved[footer+20+32:], headerEnd-pack)
	copy(moved, write(t, imf, 1)[:headerEnd])
	moved[14] = 1
	be.PutUint64(moved[20+24:], 0)
	if f, _ := mustRead(t, moved); f.Duration != 20 {
		t.Errorf("duration %d, want the footer's 20", f.Duration)
	}
}

func FuzzRead(f *testing.F) {
	for _, essence := range []mxf.Essence{cinema, imf} {
		// Without its fill, the file is small enough for mutations to matter.
		b := write(f, essence, 3)
		fill := bytes.Index(b, []byte("\x06\x0e\x2b\x34\x01\x01\x01\x02\x03\x01\x02\x10"))
		f.Add(append(b[:fill:fill], b[16384:]...))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		_, body, _ := read(b)
		if body == nil {
			return
		}
		body.CheckIndex(body.Essence)
		for _, e := range body.Essence {
			if e.Offset < 0 || e.Length < 0 || e.End() > int64(len(b)) {
				t.Errorf("essence %v lies outside %d bytes", e, len(b))
			}
		}
	})
}
