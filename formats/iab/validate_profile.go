package iab

import (
	"bytes"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// Traits are the sets of constraints that a profile adds to ST 2098-2.
type traits uint8

const (
	forCinema traits = 1 << iota // ST 429-18
	forIMF                       // ST 2067-201
	ofRDD29
	ofRDD57
	ofDolbyCinema
	ofDolbyIMF

	// narrowCinema is what RDD 57 and Dolby share.
	narrowCinema = ofRDD57 | ofDolbyCinema
	ofDolby      = ofDolbyCinema | ofDolbyIMF
)

func (t traits) has(some traits) bool { return t&some != 0 }

// A standard is a profile that a stream can be checked against. Any stream can
// be checked against any of them.
type standard struct {
	name, source string
	traits
}

var (
	dolbyCinema = standard{"dolby-cinema", dolbySource, forCinema | ofDolbyCinema}
	dolbyIMF    = standard{"dolby-imf", dolbySource, forIMF | ofDolbyIMF}
	plainCinema = standard{"st429-18", cinemaSource + ", clause 7.2; " + bitstreamSource, forCinema}
	plainIMF    = standard{"st2067-201", imfSource, forIMF}

	standards = []standard{
		dolbyCinema, dolbyIMF, plainCinema, plainIMF,
		{"rdd57", rdd57Source, forCinema | ofRDD57},
		{"rdd29", rdd29Source + ", sections 4 and 5", ofRDD29},
		{"st2098-2", bitstreamSource, 0},
	}
)

// ownDolby stands for dolby-cinema or dolby-imf, as it does when writing.
const ownDolby = "dolby"

func standardNames() []string {
	names := []string{ownDolby}
	for _, s := range standards {
		names = append(names, s.name)
	}
	return names
}

// standardFor returns the profile asked for, or else the one that the first
// frame appears to follow. That frame may be nil.
func standardFor(asked string, imf bool, first *bitstream.Frame) (standard, error) {
	dolby, plain := dolbyCinema, plainCinema
	if imf {
		dolby, plain = dolbyIMF, plainIMF
	}
	switch {
	case asked == ownDolby, asked == "" && first != nil && looksDolby(first, imf):
		dolby.name = ownDolby
		return dolby, nil
	case asked == "":
		return plain, nil
	}
	if i := slices.IndexFunc(standards, func(s standard) bool { return s.name == asked }); i >= 0 {
		return standards[i], nil
	}
	return standard{}, bridge.BadOptions("there is no profile %q: expected one of %v", asked, standardNames())
}

// looksDolby goes by habits of Dolby's encoders, and not by whether the frame
// is valid, which would hide the very faults that are looked for.
func looksDolby(f *bitstream.Frame, imf bool) bool {
	signed := slices.ContainsFunc(f.Elements, func(e bitstream.Element) bool { return e.ID == bitstream.AuthoringToolInfo })
	if signed || !bytes.HasPrefix(f.Preamble, []byte(dolbyPreamble)) {
		return false
	}
	if imf { // some streams in Dolby's style leave silence out, which only the wider profile allows
		return misplaced(f.Elements) == nil
	}
	return f.SampleRate == bitstream.Rate48k
}

// rdd57TopRate is the highest frame rate of RDD 57.
const rdd57TopRate = 60

// limits widens those of the nearest writer to all that the profile allows.
func (s standard) limits(scene *bridge.Scene) (bridge.Limits, error) {
	writer := profile{imf: !s.has(forCinema | ofRDD29), dolby: s.has(ofDolby | ofRDD57 | ofRDD29)}
	l := target{profile: writer}.limits(scene)
	beds, objects := &l.Beds, &l.Objects
	// Elements may come and go, and stand in for each other, so what plays at
	// once is counted frame by frame.
	l.MaxSignals, l.Programmes, beds.Timed, objects.Timing = 0, true, true, bridge.Timing{Gaps: true}
	if !s.has(narrowCinema) {
		beds.Max, objects.Max = bridge.Unlimited, bridge.Unlimited
	}
	beds.Lead, beds.Whole = nil, false
	switch {
	case s.has(ofRDD57):
		beds.Layouts, beds.Whole = append(beds.Layouts, bridge.LayoutSpeakers("7.1")), true
		l.FrameRates = slices.DeleteFunc(l.FrameRates, func(r bridge.Rate) bool { return r.Nominal() > rdd57TopRate })
	case s.has(ofDolbyCinema):
	case s.has(ofDolbyIMF):
		beds.Layouts = [][]bridge.Speaker{append(bridge.LayoutSpeakers("7.1.2"), bridge.Ls, bridge.Rs)}
		objects.ZoneGains, objects.FineZones = 1, true
	case s.has(ofRDD29):
		beds.Layouts = [][]bridge.Speaker{append(bridge.LayoutSpeakers("7.1.2"), bridge.Ls, bridge.Rs, bridge.Lc, bridge.Rc)}
		l.SampleRates, objects.ZoneGains, objects.Diffuse = nil, 1, bridge.Exact
	default:
		beds.Layouts = nil // the speakers of the use cases are not all known
	}
	return l, nil
}
