package riff_test

import (
	"slices"
	"strings"
	"testing"
)

func TestLaterChunksAreNotTakenForAudio(t *testing.T) {
	mono24 := chunk("fmt ", "\x01\x00\x01\x00\x80\xbb\x00\x00\x80\x32\x02\x00\x03\x00\x18\x00")
	samples := "A-] " + u32(0) + strings.Repeat("\x81\x00", 146) + "\x01\x02\x03" // 101, which start like a chunk
	for name, c := range map[string]struct {
		tail     string
		want     []string
		tooLarge bool // whether a size that overshoots can be mended
	}{
		"none":    {"", nil, false},
		"ADM":     {odd + "\x00" + last, []string{"axml", "dbmd"}, true},
		"unknown": {chunk("regn", "abcd") + chunk("umid", "abc") + "\x00", []string{"regn", "umid"}, false},
		"mixed":   {chunk("regn", "abcd") + last, []string{"regn", "dbmd"}, false},
		"nested":  {chunk("LIST", "INFO"+chunk("ISFT", "ab")), []string{"LIST"}, true},
		"long":    {chunk("axml", strings.Repeat("<a/>", 9<<20)) + last, []string{"axml", "dbmd"}, true},
	} {
		sizes := []int64{0, -1}
		if c.tooLarge {
			sizes = append(sizes, int64(len(samples))+6, int64(len(samples)+1+len(c.tail)), 1<<30)
		}
		for _, size := range sizes {
			f, err := open(wave(mono24 + "data" + u32(size) + samples + "\x00" + c.tail))
			if err != nil {
				t.Errorf("%s, with a size of %d: %v", name, size, err)
				continue
			}
			if sound, err := f.Sound(); err != nil || sound.Frames != 101 || !slices.Equal(ids(f)[2:], c.want) || len(f.Repairs) == 0 {
				t.Errorf("%s, with a size of %d: %+v in %q with %v, %v", name, size, sound, ids(f), f.Repairs, err)
			}
		}
	}
}

func TestPipedAudioMayEndLikeAChunk(t *testing.T) {
	f, err := open("RIFF" + u32(-1) + "WAVE" + mono16 + "data" + u32(-1) + "\x01\x00" + chunk("loud", "\x02\x00"))
	if err != nil || len(f.Chunks) != 2 || f.Chunks[1].Size != 12 {
		t.Errorf("%+v, %v", f, err)
	}
}
