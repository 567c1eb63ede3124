package bridge

import "strings"

// A Speaker names what a bed channel feeds, by meaning. Formats translate
// their own labels to and from it and never compare label text: "Lc" is a
// ceiling array in one format and a screen speaker in another. The empty
// Speaker is a loudspeaker known only by its position.
type Speaker string

// The speakers, each with its ITU-R BS.2051 label where it has one.
const (
	L    Speaker = "L"    // M+030
	R    Speaker = "R"    // M-030
	C    Speaker = "C"    // M+000
	LFE  Speaker = "LFE"  // LFE1: the only or the left low-frequency channel
	LFE2 Speaker = "LFE2" // LFE2
	Lc   Speaker = "Lc"   // M+022: on the screen, left of centre
	Rc   Speaker = "Rc"   // M-022
	Lsc  Speaker = "Lsc"  // M+SC: the left edge of the screen
	Rsc  Speaker = "Rsc"  // M-SC
	Lo   Speaker = "Lo"   // M+045: just outside the front pair
	Ro   Speaker = "Ro"   // M-045
	Lw   Speaker = "Lw"   // M+060: wide
	Rw   Speaker = "Rw"   // M-060
	Lss  Speaker = "Lss"  // M+090: side surround
	Rss  Speaker = "Rss"  // M-090
	Ls   Speaker = "Ls"   // M+110: the surround of 5.1
	Rs   Speaker = "Rs"   // M-110
	Lrs  Speaker = "Lrs"  // M+135: rear surround
	Rrs  Speaker = "Rrs"  // M-135
	Cs   Speaker = "Cs"   // M+180

	Lts  Speaker = "Lts"  // U+090: the ceiling array of 7.1.2
	Rts  Speaker = "Rts"  // U-090
	Ltf  Speaker = "Ltf"  // U+045: top front
	Rtf  Speaker = "Rtf"  // U-045
	Ltm  Speaker = "Ltm"  // U+090: top middle, between top front and top back
	Rtm  Speaker = "Rtm"  // U-090
	Ltb  Speaker = "Ltb"  // U+135: top back
	Rtb  Speaker = "Rtb"  // U-135
	Ctb  Speaker = "Ctb"  // U+180
	Cth  Speaker = "Cth"  // UH+180: top back, higher
	Ts   Speaker = "Ts"   // T+000: straight overhead
	Lh   Speaker = "Lh"   // U+030: height, above L
	Rh   Speaker = "Rh"   // U-030
	Ch   Speaker = "Ch"   // U+000
	Lsh  Speaker = "Lsh"  // U+110: height, above Ls
	Rsh  Speaker = "Rsh"  // U-110
	Lssh Speaker = "Lssh" // U+090: height, above Lss
	Rssh Speaker = "Rssh" // U-090
	Lrsh Speaker = "Lrsh" // U+135: height, above Lrs
	Rrsh Speaker = "Rrsh" // U-135

	Lbf Speaker = "Lbf" // B+045: bottom front
	Rbf Speaker = "Rbf" // B-045
	Cbf Speaker = "Cbf" // B+000
)

type speakerFacts struct {
	speaker            Speaker
	label              string
	azimuth, elevation float64
	x, y, z            float64
}

// speakers lists the usual owner of a BS.2051 label before any other. Room
// positions are those of ITU-R BS.2127 section 11 where it gives one.
var speakers = []speakerFacts{
	{L, "M+030", 30, 0, -1, 1, 0}, {R, "M-030", -30, 0, 1, 1, 0},
	{C, "M+000", 0, 0, 0, 1, 0},
	{LFE, "LFE1", 45, -30, -1, 1, -1}, {LFE2, "LFE2", -45, -30, 1, 1, -1},
	{Lc, "M+022", 22.5, 0, -0.5, 1, 0}, {Rc, "M-022", -22.5, 0, 0.5, 1, 0},
	{Lsc, "M+SC", 15, 0, -0.5, 1, 0}, {Rsc, "M-SC", -15, 0, 0.5, 1, 0},
	{Lo, "M+045", 45, 0, -1, 0.75, 0}, {Ro, "M-045", -45, 0, 1, 0.75, 0},
	{Lw, "M+060", 60, 0, -1, 0.414214, 0}, {Rw, "M-060", -60, 0, 1, 0.414214, 0},
	{Lss, "M+090", 90, 0, -1, 0, 0}, {Rss, "M-090", -90, 0, 1, 0, 0},
	{Ls, "M+110", 110, 0, -1, -1, 0}, {Rs, "M-110", -110, 0, 1, -1, 0},
	{Lrs, "M+135", 135, 0, -1, -1, 0}, {Rrs, "M-135", -135, 0, 1, -1, 0},
	{Cs, "M+180", 180, 0, 0, -1, 0},
	{Lts, "U+090", 90, 30, -1, 0, 1}, {Rts, "U-090", -90, 30, 1, 0, 1},
	{Ltf, "U+045", 45, 30, -1, 1, 1}, {Rtf, "U-045", -45, 30, 1, 1, 1},
	{Ltm, "U+090", 90, 30, -1, 0, 1}, {Rtm, "U-090", -90, 30, 1, 0, 1},
	{Ltb, "U+135", 135, 30, -1, -1, 1}, {Rtb, "U-135", -135, 30, 1, -1, 1},
	{Ctb, "U+180", 180, 30, 0, -1, 1}, {Cth, "UH+180", 180, 45, 0, -1, 1},
	{Ts, "T+000", 0, 90, 0, 0, 1},
	{Lh, "U+030", 30, 30, -1, 1, 1}, {Rh, "U-030", -30, 30, 1, 1, 1},
	{Ch, "U+000", 0, 30, 0, 1, 1},
	{Lsh, "U+110", 110, 30, -1, -1, 1}, {Rsh, "U-110", -110, 30, 1, -1, 1},
	{Lssh, "U+090", 90, 30, -1, 0, 1}, {Rssh, "U-090", -90, 30, 1, 0, 1},
	{Lrsh, "U+135", 135, 30, -1, -1, 1}, {Rrsh, "U-135", -135, 30, 1, -1, 1},
	{Lbf, "B+045", 45, -30, -1, 1, -1}, {Rbf, "B-045", -45, -30, 1, 1, -1},
	{Cbf, "B+000", 0, -30, 0, 1, -1},
}

// Speakers returns the whole vocabulary.
func Speakers() []Speaker {
	all := make([]Speaker, len(speakers))
	for i, f := range speakers {
		all[i] = f.speaker
	}
	return all
}

// ParseSpeaker finds a speaker by its name or its BS.2051 label, in any case.
func ParseSpeaker(name string) (Speaker, bool) {
	for _, f := range speakers {
		if strings.EqualFold(name, string(f.speaker)) || strings.EqualFold(name, f.label) {
			return f.speaker, true
		}
	}
	return "", false
}

func (s Speaker) facts() speakerFacts {
	for _, f := range speakers {
		if f.speaker == s {
			return f
		}
	}
	return speakerFacts{}
}

// IsLFE reports whether s is a low-frequency effects channel.
func (s Speaker) IsLFE() bool { return s == LFE || s == LFE2 }

// BS2051 returns the label of s in ITU-R BS.2051, such as "M+030". A few
// speakers that cinema tells apart share one.
func (s Speaker) BS2051() string { return s.facts().label }

// Direction returns the nominal polar position of s.
func (s Speaker) Direction() Position {
	f := s.facts()
	return Polar(f.azimuth, f.elevation, 1)
}

// Room returns the nominal Cartesian position of s. It is not the conversion
// of Direction, which would miss the side and rear speakers.
func (s Speaker) Room() Position {
	f := s.facts()
	return Cartesian(f.x, f.y, f.z)
}
