package riff_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/internal/riff"
)

// wide16 has frames of 32 bytes.
var wide16 = chunk("fmt ", "\x01\x00\x10\x00\x80\xbb\x00\x00\x00\x70\x17\x00\x20\x00\x10\x00")

func TestStrayBytesOfAnyValue(t *testing.T) {
	// The audio is long enough for a misread size to fit.
	chunks := []string{chunk("JUNK", "...."), wide16, chunk("data", strings.Repeat("\x01", 1<<16)), odd + "\x00", chunk("mine", "xy"), last}
	for _, stray := range []string{"\xff", "\xff\xff\xff", "X", "abcd", "some letters", "\x00\x00\x80", "\x80\x00\x00", strings.Repeat("\xaa", 31)} {
		files := map[string]int{wave(strings.Join(chunks, stray) + stray): len(chunks)}
		for i := range chunks {
			files[wave(strings.Join(slices.Insert(slices.Clone(chunks), i, stray), ""))] = 1
		}
		for file, notes := range files {
			f, err := open(file)
			if err != nil {
				t.Errorf("%q: %v", stray, err)
			} else if !slices.Equal(ids(f), []string{"JUNK", "fmt ", "data", "axml", "mine", "dbmd"}) || len(f.Repairs) != notes {
				t.Errorf("%q: found %q with %v", stray, ids(f), f.Repairs)
			}
		}
	}
}

func TestAudioIsNotTakenForPadding(t *testing.T) {
	short := mono16 + audio
	for name, c := range map[string]struct{ file, want, last string }{
		"one sample":     {wave(short + "\xff\xff" + last), "up to 1 samples", "dbmd"},
		"like letters":   {wave(short + "abcdefghij" + last), "up to 5 samples", "dbmd"},
		"silence first":  {wave(short + "\x00\x00\x00\x00\x01\x00" + last), "up to 3 samples", "dbmd"},
		"long silence":   {wave(short + strings.Repeat("\x00", 9000) + last), "up to 4500 samples", "dbmd"},
		"silent ending":  {wave(short + strings.Repeat("\x00", 9000)), "up to 4500 samples", "data"},
		"far from end":   {wave(short + strings.Repeat("\x81", 17<<20) + last), "up to 8912896 samples", "dbmd"},
		"at the end":     {wave(short + "\xff\xff"), "up to 1 samples", "data"},
		"like a chunk":   {wave(short) + "A-] " + u32(0) + strings.Repeat("\x81", 92), "up to 50 samples", "data"},
		"like many":      {wave(short) + strings.Repeat("A-] "+u32(0), 10) + strings.Repeat("\x81", 20), "up to 50 samples", "data"},
		"then silence":   {wave(short + "A-] " + u32(0) + strings.Repeat("\x00", 92)), "up to 50 samples", "data"},
		"past the end":   {wave(short) + strings.Repeat("\x81", 100) + last, "up to 50 samples", "dbmd"},
		"both too small": {wave(short) + strings.Repeat("\x81", 100), "up to 50 samples", "data"},
	} {
		f, err := open(c.file)
		if _, cut := errors.AsType[*riff.CutError](err); !cut || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, expected %q", name, err, c.want)
		} else if got := ids(f); got[len(got)-1] != c.last {
			t.Errorf("%s: found %q", name, got)
		}
	}
}

func TestChunksAfterJunkAreIndexed(t *testing.T) {
	junk := strings.Repeat("\xfe", 200)
	f, err := open(wave(junk + mono16 + audio + odd + "\x00" + last + junk + chunk("chna", "abcd")))
	if err == nil || strings.Count(err.Error(), "200 bytes are unreadable") != 2 || len(f.Chunks) != 5 {
		t.Errorf("%+v, %v", f, err)
	}
}

func TestUnknownChunksAfterJunkAreIndexed(t *testing.T) {
	f, err := open(wave(mono16 + audio + last + strings.Repeat("\xfe", 200) + chunk("umid", "abc") + "\x00" + chunk("ID3 ", "de")))
	if err == nil || !slices.Equal(ids(f), []string{"fmt ", "data", "dbmd", "umid", "ID3 "}) {
		t.Errorf("%+v, %v", f, err)
	}
}

func TestDamageThatLeavesNoAudioIsNotACut(t *testing.T) {
	_, err := open(wave("\xff" + mono16[1:] + audio))
	if _, cut := errors.AsType[*riff.CutError](err); cut || err == nil || !strings.Contains(err.Error(), "nothing can be salvaged") {
		t.Errorf("got %v", err)
	}
}
