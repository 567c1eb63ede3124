package feeds

import (
	"encoding/binary"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/riff"
)

var example = Label{
	Layout: "dome", Title: "<Sky> & sea", Language: "de", FrameRate: bridge.NewRate(30000, 1001), DropFrame: true,
	Feeds: []Feed{{Number: 1, Name: "01", Label: "north", Azimuth: -12.5, Elevation: 45}, {Number: 2, Name: "02_LFE", Speaker: bridge.LFE}},
}

func TestALabelHoldsOnlyForItsNumberOfChannels(t *testing.T) {
	b, err := example.marshal()
	if err != nil || len(b)%2 != 0 {
		t.Fatalf("got %d bytes, %v", len(b), err)
	}
	if diff := cmp.Diff(&example, parse(b, 2)); diff != "" {
		t.Error(diff)
	}
	if parse(b, 1) != nil {
		t.Error("two feeds were taken for one channel")
	}
}

func TestALongFileIsRF64FromItsFirstByte(t *testing.T) {
	const length = 1 << 30
	head, err := File{Label: example}.head(&bridge.Scene{SampleRate: 48000, Length: length}, riff.Bext{})
	if err != nil || string(head[:4]) != "RF64" {
		t.Fatalf("got %.4q, %v", head, err)
	}
	whole, data := binary.LittleEndian.Uint64(head[20:]), binary.LittleEndian.Uint64(head[28:])
	if data != 6*length || whole != data+uint64(len(head))-8 {
		t.Errorf("the sizes are %d and %d", whole, data)
	}
}

func FuzzLabel(f *testing.F) {
	for _, l := range []Label{example, {Feeds: []Feed{{Number: 1, ACN: new(0)}, {Number: 2, ACN: new(3)}}}} {
		b, _ := l.marshal()
		f.Add(b)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		if l := parse(b, 2); l != nil {
			scene := &bridge.Scene{SampleRate: 48000, Audio: bridge.Samples{nil}}
			if AddTo(scene, "bed", l.Feeds); scene.Check() != nil || len(scene.Elements()) != 1 {
				t.Errorf("%+v makes no scene", l)
			}
		}
	})
}
