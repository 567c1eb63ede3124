package compare

import (
	"fmt"
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// spareTracks watches the tracks that no element of a scene refers to.
type spareTracks struct {
	tape   *tape
	tracks []spareTrack
}

type spareTrack struct {
	track   int
	loudest peak
	// digest depends on every sample and its time, and not on the encoding.
	digest uint64
}

func newSpareTracks(s *bridge.Scene, t *tape) *spareTracks {
	spare := &spareTracks{tape: t}
	for _, track := range s.SpareTracks() {
		spare.tracks = append(spare.tracks, spareTrack{track: track})
	}
	return spare
}

func (s *spareTracks) listen(at int64, buffer []float64) {
	const prime = 0x100000001b3 // of the FNV hash
	for i := range s.tracks {
		t := &s.tracks[i]
		samples := s.tape.samples(t.track, at, at+s.tape.size)
		s.tape.encoding.Floats(buffer, samples)
		for j, v := range buffer[:len(samples)] {
			if v != 0 {
				t.loudest.see(math.Abs(v), at+int64(j))
				t.digest = (t.digest ^ t.digest>>29 ^ math.Float64bits(v) ^ uint64(at+int64(j))) * prime
			}
		}
	}
}

func (p *pass) concludeSpareTracks(o *outcome) {
	kept := slices.Clone(p.spare[1].tracks)
	for _, t := range p.spare[0].tracks {
		if i := slices.IndexFunc(kept, func(k spareTrack) bool { return k.digest == t.digest }); i >= 0 {
			kept = slices.Delete(kept, i, i+1)
			continue
		}
		labels := []string{fmt.Sprintf("track %d", t.track+1)}
		f := p.addSpareTrack(o, t, p.sides[0])
		switch {
		case p.resampled() || p.level != 1: // the report may give the level from before or after
			f.explained = len(kept) > 0 || p.report.has(labels, bridge.TrackSilent, bridge.TrackUnused)
		case t.loudest.size == 0:
			f.explained = p.report.has(labels, bridge.TrackSilent)
		default:
			f.explained = p.report.covers(t.loudest.size, labels, bridge.TrackUnused)
		}
	}
	for _, t := range kept {
		p.addSpareTrack(o, t, p.sides[1]).explainedIf(true) // nothing is lost, and nothing plays it
	}
}

func (p *pass) addSpareTrack(o *outcome, t spareTrack, side string) (f *finding) {
	if level := decibels(t.loudest.size); t.loudest.size > 0 {
		f = o.add(UnplayedAudio, "track %d, which nothing plays, is in %s alone and reaches %.1f dBFS", t.track+1, side, level).
			sized(level, bridge.UnitDBFS).when(t.loudest.at)
	} else {
		f = o.add(UnplayedAudio, "track %d, which nothing plays, is in %s alone and is silent", t.track+1, side)
	}
	f.Elements = []string{fmt.Sprintf("track %d", t.track+1)}
	return f
}
