package wav

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// aliases holds what workstations and people call speakers, besides the names
// that bridge.ParseSpeaker knows.
var aliases = map[string]bridge.Speaker{
	"left": bridge.L, "fl": bridge.L, "front left": bridge.L, "left front": bridge.L,
	"right": bridge.R, "fr": bridge.R, "front right": bridge.R, "right front": bridge.R,
	"centre": bridge.C, "center": bridge.C, "fc": bridge.C, "front centre": bridge.C, "front center": bridge.C,
	"sub": bridge.LFE, "subwoofer": bridge.LFE,
	"sl": bridge.Ls, "left surround": bridge.Ls, "surround left": bridge.Ls, "side left": bridge.Ls, "left side": bridge.Ls,
	"sr": bridge.Rs, "right surround": bridge.Rs, "surround right": bridge.Rs, "side right": bridge.Rs, "right side": bridge.Rs,
	"bl": backLeft, "lb": backLeft, "back left": backLeft, "left back": backLeft, "rear left": backLeft, "left rear": backLeft,
	"br": backRight, "rb": backRight, "back right": backRight, "right back": backRight, "rear right": backRight, "right rear": backRight,
	"left side surround": bridge.Lss, "right side surround": bridge.Rss,
	"lsr": bridge.Lrs, "left rear surround": bridge.Lrs, "rsr": bridge.Rrs, "right rear surround": bridge.Rrs,
	"flc": bridge.Lc, "left centre": bridge.Lc, "left center": bridge.Lc,
	"frc": bridge.Rc, "right centre": bridge.Rc, "right center": bridge.Rc,
	"bc": bridge.Cs, "tc": bridge.Ts, "tfl": bridge.Ltf, "tfr": bridge.Rtf,
	"tbl": bridge.Ltb, "ltr": bridge.Ltb, "tbr": bridge.Rtb, "rtr": bridge.Rtb,
}

// qualifiers change the meaning of a name beside them: "top left" is not L.
var qualifiers = []string{
	"top", "upper", "height", "ceiling", "overhead", "bottom", "lower", "wide",
	"front", "side", "rear", "back", "surround", "left", "right", "centre", "center",
}

var (
	// word keeps a BS.2051 label, such as M-030, in one piece.
	word   = regexp.MustCompile(`\b(?:m|u|uh|t|b)[+-](?:\d{3}|sc)\b|[\pL\d]*\pL[\pL\d]*`)
	number = regexp.MustCompile(`\d+`)
)

// speakersOf returns the speaker that each file is named for, or "".
func speakersOf(names []string) []bridge.Speaker {
	speakers := make([]bridge.Speaker, len(names))
	for i, name := range names {
		speakers[i] = speakerOf(name)
	}
	settle(speakers)
	return speakers
}

// speakerOf looks at the last words of a name, and then at the first.
func speakerOf(name string) bridge.Speaker {
	name = strings.ReplaceAll(strings.ToLower(strings.TrimSuffix(name, filepath.Ext(name))), "_", " ")
	words := word.FindAllString(name, -1)
	const longest = 3
	for n := min(len(words), longest); n > 0; n-- {
		at := len(words) - n
		if s := lookUp(words[at:]); s != "" && (at == 0 || !slices.Contains(qualifiers, words[at-1])) {
			return s
		}
	}
	for n := min(len(words)-1, longest); n > 0; n-- {
		if s := lookUp(words[:n]); s != "" && !slices.Contains(qualifiers, words[n]) {
			return s
		}
	}
	return ""
}

func lookUp(words []string) bridge.Speaker {
	phrase := strings.Join(words, " ")
	if s, ok := bridge.ParseSpeaker(phrase); ok {
		return s
	}
	return aliases[phrase]
}

// byNumberedName puts "stem 2" before "stem 10".
func byNumberedName(a, b string) int {
	key := func(path string) string {
		return number.ReplaceAllStringFunc(strings.ToLower(filepath.Base(path)), func(digits string) string {
			return strings.Repeat("0", max(20-len(digits), 0)) + digits
		})
	}
	return strings.Compare(key(a), key(b))
}
