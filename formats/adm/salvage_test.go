package adm_test

import (
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/adm"
)

func TestSalvageKeepsWhatPrecedesDamageInTheXML(t *testing.T) {
	const (
		rescued = "track-2 Track 2 2: 0-1000/0 (0 1 0)\n"
		held    = "AO_1002 2: 0-400/0 (5 0 1) 400-1000/0 (5 0 1)\n"
	)
	text := strings.Replace(document(mono(1), mono(2, block(0, 400, polar(5, 0)), block(400, 600, polar(77, 0)))),
		"</audioBlockFormat><audioBlockFormat", "</audioBlockFormat>\n<audioBlockFormat", 1)
	whole := wave(2, chna("", ""), chunk("axml", text))
	upTo := func(file, mark string) string { return strings.SplitN(file, mark, 2)[0] }
	for name, c := range map[string]struct{ file, want string }{
		"cut in a block":        {upTo(whole, "77<"), plain + held},
		"cut in UTF-16":         {upTo(wave(2, chna("", ""), chunk("axml", utf16(text))), "7\x007\x00<"), plain + held},
		"cut before chna":       {upTo(wave(2, chunk("axml", text), chna("", "")), "77<"), plain + held},
		"a corrupt number":      {strings.Replace(whole, "77<", "7x<", 1), plain + held},
		"a corrupt tag":         {strings.Replace(whole, "77</", "77<\x01", 1), plain + held},
		"cut in an object":      {upTo(whole, `"AO_1002"`), plain + rescued},
		"cut in a pack":         {upTo(whole, `"AP_00031002"`), plain + rescued},
		"cut at its start":      {upTo(whole, "<format>"), "track-1 Track 1 1: 0-1000/0 (0 1 0)\n" + rescued},
		"cut before its end":    {whole[:len(whole)-9], plain + "AO_1002 2: 0-400/0 (5 0 1) 400-1000/600 (77 0 1)\n"},
		"a bed with no formats": {upTo(wave(2, axml(stereo(), el("AO_1002")), stereoRows), "AO_1002"), "AO_1001: L=1 R=2\n"},
		"more UIDs than tracks": {upTo(wave(1, chunk("axml", text), chna("", "")), "chna"), "track-1 Track 1 1: 0-1000/0 (0 1 0)\n"},
		"cut before it":         {upTo(whole, "axml"), "track-1 Track 1 1: 0-1000/0 (0 1 0)\n" + rescued},
	} {
		path, log := save(t, c.file), new(bridge.Log)
		if _, err := adm.Format.Decode(t.Context(), path, bridge.DecodeOptions{}, nil); err == nil {
			t.Errorf("%s: read without salvage", name)
		}
		s, err := adm.Format.Decode(t.Context(), path, bridge.DecodeOptions{Salvage: true}, log)
		if err != nil {
			t.Fatal(name, err)
		}
		same(t, name, summary(t, s), c.want)
		same(t, name, log.Losses()[0].Code, bridge.InputDamaged)
		same(t, name, s.Check() == nil, true)
		_ = s.Close()
	}
}

func TestSalvageDoesNotForgiveABomb(t *testing.T) {
	for _, bomb := range []string{
		chunk("bxml", "\x01\x00"+gzipped("<a>"+strings.Repeat("<!---->", 2_000_000))),
		chunk("axml", strings.Repeat("<a>", 100)),
		axml(mono(1), diamonds()),
	} {
		_, err := adm.Format.Decode(t.Context(), save(t, wave(1, chna(""), bomb)), bridge.DecodeOptions{Salvage: true}, nil)
		if err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%.20q: got %v", bomb, err)
		}
	}
}

func TestACutBetweenChunksIsToldFromAWrongSize(t *testing.T) {
	s, _ := decode(t, save(t, wave(2, stereoRows)))
	path, _ := convert(t, s, "dolby")
	whole := contents(t, path)
	upTo := func(id string) string { return whole[:strings.LastIndex(whole, id)] }
	for name, c := range map[string]struct{ file, lost string }{
		"before chna":  {upTo("chna"), "with them chna (the order of the tracks), dbmd ("},
		"before dbmd":  {upTo("dbmd"), "with them dbmd ("},
		"before axml":  {strings.SplitN(wave(2, stereoRows, axml(stereo())), "axml", 2)[0], "with them any axml ("},
		"a wrong size": {"RIFF\x00\x00\x00\x01" + whole[8:], ""},
	} {
		_, log := decode(t, save(t, c.file))
		worst := log.Losses()[0]
		if c.lost == "" {
			same(t, name, worst.Severity, bridge.Note)
			continue
		}
		same(t, name, worst.Code, bridge.InputDamaged)
		holds(t, worst.Message, true, "cut short", c.lost)
	}
}

func TestSalvageUsesTheChunksAfterJunk(t *testing.T) {
	path, log := save(t, wave(1, strings.Repeat("\xff", 1000), axml(mono(1)), chna(""))), new(bridge.Log)
	if _, err := adm.Format.Decode(t.Context(), path, bridge.DecodeOptions{}, nil); err == nil {
		t.Error("read without salvage")
	}
	s, err := adm.Format.Decode(t.Context(), path, bridge.DecodeOptions{Salvage: true}, log)
	if err != nil {
		t.Fatal(err)
	}
	same(t, "scene", summary(t, s), plain)
	holds(t, messages(log), true, "input.damaged", "up to 500 samples")
	_ = s.Close()
}
