package dml

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// The words that need more than a row in the table. The last two come from DML
// Creator's schema, and not from the standard.
const (
	backLeft  = "SPEAKER_BACK_LEFT"
	backRight = "SPEAKER_BACK_RIGHT"
	sideLeft  = "SPEAKER_SIDE_LEFT"
	sideRight = "SPEAKER_SIDE_RIGHT"
	stereoMix = "STEREO_MIX"
	zenith    = "SPEAKER_ZENITH"
	surround  = "MULTI_51_MIX"
)

type speakerWord struct {
	word    string
	speaker bridge.Speaker
	// suffix ends the name of its file, in the form that DML Creator knows.
	suffix string
}

// speakerWords is in the usual order of a bed. The surrounds are those of 7.1.
var speakerWords = []speakerWord{
	{"SPEAKER_FRONT_LEFT", bridge.L, "L"}, {"SPEAKER_FRONT_RIGHT", bridge.R, "R"},
	{"SPEAKER_FRONT_CENTER", bridge.C, "C"}, {"SPEAKER_LOW_FREQUENCY", bridge.LFE, "LFE"},
	{sideLeft, bridge.Lss, "Lss"}, {sideRight, bridge.Rss, "Rss"},
	{backLeft, bridge.Lrs, "Lb"}, {backRight, bridge.Rrs, "Rb"},
	{"SPEAKER_LEFT_HIGH", bridge.Lts, "Lh"}, {"SPEAKER_RIGHT_HIGH", bridge.Rts, "Rh"},
	{"SPEAKER_FRONT_LEFT_OF_CENTER", bridge.Lc, "Lc"}, {"SPEAKER_FRONT_RIGHT_OF_CENTER", bridge.Rc, "Rc"},
	{"SPEAKER_BACK_CENTER", bridge.Cs, "Cs"}, {zenith, bridge.Ts, "T"},
}

// mixes gives the layout of each word for an interleaved file.
var mixes = map[string]string{stereoMix: "2.0", surround: "5.1"}

func rowOfWord(word string) int {
	return slices.IndexFunc(speakerWords, func(w speakerWord) bool { return w.word == word })
}

func rowOfSpeaker(s bridge.Speaker) int {
	return slices.IndexFunc(speakerWords, func(w speakerWord) bool { return w.speaker == s })
}

// parseWord returns the standard spelling of a speaker, or "".
func parseWord(text string) string {
	word := strings.NewReplacer(" ", "_", "-", "_", "CENTRE", "CENTER").Replace(strings.ToUpper(text))
	if rowOfWord(word) < 0 && mixes[word] == "" {
		return ""
	}
	return word
}

// speakersOf gives the words of single speakers their meaning. A lone pair of
// surrounds, side or back, is that of 5.1.
func speakersOf(words []string) []bridge.Speaker {
	has := func(word string) bool { return slices.Contains(words, word) }
	lone := !has(sideLeft) && !has(sideRight) || !has(backLeft) && !has(backRight)
	speakers := make([]bridge.Speaker, len(words))
	for i, word := range words {
		switch row := rowOfWord(word); {
		case lone && (word == sideLeft || word == backLeft):
			speakers[i] = bridge.Ls
		case lone && (word == sideRight || word == backRight):
			speakers[i] = bridge.Rs
		case row >= 0:
			speakers[i] = speakerWords[row].speaker
		}
	}
	return speakers
}

// wordsFor returns a word for each channel of a bed, or nil unless those words
// read back as the same speakers. A package's own words are kept.
func wordsFor(bed bridge.Bed) []string {
	var speakers []bridge.Speaker
	var words []string
	for _, c := range bed.Channels {
		word := ""
		switch row := rowOfSpeaker(c.Speaker); {
		case rowOfWord(c.SourceLabel) >= 0:
			word = c.SourceLabel
		case c.Speaker == bridge.Ls:
			word = backLeft
		case c.Speaker == bridge.Rs:
			word = backRight
		case row >= 0 && c.Speaker != bridge.Ts:
			word = speakerWords[row].word
		}
		if word == "" || slices.Contains(words, word) {
			return nil
		}
		speakers, words = append(speakers, c.Speaker), append(words, word)
	}
	if !slices.Equal(speakersOf(words), speakers) {
		return nil
	}
	return words
}

func suffixOf(s bridge.Speaker) string {
	if row := rowOfSpeaker(s); row >= 0 {
		return speakerWords[row].suffix
	}
	return string(s)
}

// layoutOf returns the common name of a set of speakers, or else their number.
func layoutOf(speakers []bridge.Speaker) string {
	sorted := slices.Sorted(slices.Values(speakers))
	for _, name := range bridge.LayoutNames() {
		if slices.Equal(sorted, slices.Sorted(slices.Values(bridge.LayoutSpeakers(name)))) {
			return name
		}
	}
	return strconv.Itoa(len(speakers)) + "ch"
}
