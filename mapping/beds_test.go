package mapping_test

import (
	"maps"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
)

type feeds = map[bridge.Speaker]int32

func TestChannelsGoWhereTheyMean(t *testing.T) {
	for name, c := range map[string]struct {
		beds   [][]bridge.Speaker
		want   feeds
		losses []bridge.Code
	}{
		"out of order": {
			[][]bridge.Speaker{{bridge.C, bridge.Rrs, bridge.L}}, feeds{bridge.C: 10, bridge.Rrs: 11, bridge.L: 12}, nil,
		},
		"5.1 surrounds": {
			[][]bridge.Speaker{{bridge.Ls, bridge.Rs}}, feeds{bridge.Lss: 10, bridge.Rss: 11}, []bridge.Code{bridge.SpeakerMoved},
		},
		"sides and surrounds": {
			[][]bridge.Speaker{{bridge.Ls, bridge.Lss}}, feeds{bridge.Lrs: 10, bridge.Lss: 11}, []bridge.Code{bridge.SpeakerMoved},
		},
		"two beds": {
			[][]bridge.Speaker{{bridge.L, bridge.R}, {bridge.L, bridge.C}}, feeds{bridge.L: 30, bridge.R: 11, bridge.C: 21},
			[]bridge.Code{bridge.BedMerged, bridge.StructureLost},
		},
		"two subwoofers": {
			[][]bridge.Speaker{{bridge.LFE, bridge.LFE2}}, feeds{bridge.LFE: 21}, []bridge.Code{bridge.BedMerged, bridge.SpeakerMoved},
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSketch()
			for i, speakers := range c.beds {
				s.bed(int32(10+10*i), speakers...)
			}
			o := s.fit(t, cinema(), mapping.Options{})
			if got := o.feeds(0); !maps.Equal(got, c.want) || len(o.Beds) != 1 || len(o.Beds[0].Channels) != 10 {
				t.Errorf("got %v in %d beds, want %v", got, len(o.Beds), c.want)
			}
			o.reports(c.losses...)
		})
	}
}

func TestAnOddChannelBecomesAFixedObject(t *testing.T) {
	s := newSketch()
	s.bed(10, bridge.L, bridge.Rtb)
	s.Programmes = []bridge.Programme{{ID: "p", Elements: []string{"bed1"}}}
	o := s.fit(t, cinema(), mapping.Options{})
	equalBlocks(t, o.blocks(0), whole(bridge.PlainState(bridge.Cartesian(1, -1, 1))))
	if got := o.tracks[o.Objects[0].Track][0]; got != 11 || len(o.Programmes[0].Elements) != 2 {
		t.Errorf("the object holds %d, and the programme plays %v", got, o.Programmes[0].Elements)
	}
	o.reports(bridge.ChannelToObject)
}

func TestBedsStayApartBehindASilentLeadWhileThereIsRoom(t *testing.T) {
	s, limits := newSketch(), cinema()
	limits.Beds.Max, limits.Beds.Layouts = 8, [][]bridge.Speaker{bridge.LayoutSpeakers("5.1"), limits.Beds.Lead}
	s.bed(10, bridge.LayoutSpeakers("5.1")...)
	o := s.fit(t, limits, mapping.Options{})
	if len(o.Beds) != 2 || len(o.feeds(0)) != 0 || o.feeds(1)[bridge.Ls] != 14 {
		t.Fatalf("got %d beds", len(o.Beds))
	}
	o.reports()

	limits.MaxSignals = 15
	if o = s.fit(t, limits, mapping.Options{}); len(o.Beds) != 1 || o.feeds(0)[bridge.Lss] != 14 {
		t.Errorf("with no room, got %d beds and %v", len(o.Beds), o.feeds(0))
	}
}
