package adm_test

import (
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
)

func TestAChannelWithNoSpeakerKeepsItsPosition(t *testing.T) {
	s, _ := decode(t, save(t, speakers(still(polar(0, 0)), still(label("2"), polar(90, 0)), still(room(-1, 1, 0)), still(polar(-30, 0)), still(polar(12, 0)))))
	same(t, "a foreign file", summary(t, s), "AO_1001: C=1 Lss=2 L=3 R=4 [12 0 1]=5\n")

	want := []bridge.Channel{
		{Position: bridge.Polar(0, 0, 1)},
		{Position: bridge.Polar(90, 0, 1), SourceLabel: "2"},
		{Position: bridge.Cartesian(-1, 1, 0), SourceLabel: "Balcony"},
		{Position: bridge.Polar(-30.25, 0, 1), SourceLabel: "4"},
		{Position: bridge.Polar(12, 0, 1), SourceLabel: "5"},
	}
	for i := range want {
		want[i].Track = i
	}
	s.Beds[0].Channels, s.Extras = want, nil
	path, _ := convert(t, s, "")
	for i, c := range settled(t, path).Beds[0].Channels {
		if c.Speaker != "" || c.Position != want[i].Position || c.SourceLabel != want[i].SourceLabel {
			t.Errorf("got %+v, want %+v", c, want[i])
		}
	}
}

func TestAKnownLabelOverrulesTheMarkOfPosition(t *testing.T) {
	mark := label("mixbridge:by-position")
	s, _ := decode(t, save(t, speakers(still(mark, polar(0, 0)), still(mark, label("M+030"), polar(0, 0)))))
	same(t, "scene", summary(t, s), "AO_1001: [0 0 1]=1 L=2\n")
}
