package dlc_test

import (
	"bytes"
	"testing"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/formats/iab/dlc"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

func TestEncodingDolbysAudioAgain(t *testing.T) {
	var encoder dlc.Encoder
	ours, dolbys := 0, 0
	eachFrame(t, readStream(t, testenv.Corpus(t, "iab", "atmos.mxf")), func(frame *bitstream.Frame) {
		audio := audioOf(t, frame)
		for _, e := range frame.Elements {
			if e.ID == bitstream.AudioDataDLC {
				dolbys += payloadHead + len(e.Data)
				ours += payloadHead + len(roundTrip(t, &encoder, frame.Format, audio[e.AudioID]))
			}
		}
	})
	t.Logf("%d bytes, %.1f%% of Dolby's %d", ours, 100*float64(ours)/float64(dolbys), dolbys)
	if dolbys == 0 || 100*ours > 70*dolbys {
		t.Error("expected at most 70%")
	}
}

func TestPreamblesAreDolbys(t *testing.T) {
	for _, name := range []string{"atmos.mxf", "meridian_2398_IAB_5f.mxf"} {
		sounding := 0
		eachFrame(t, readStream(t, testenv.Corpus(t, "iab", name)), func(frame *bitstream.Frame) {
			sum := make([]int32, frame.Samples())
			for _, samples := range audioOf(t, frame) {
				bitstream.Mix(sum, samples)
			}
			if !bytes.Equal(bitstream.AppendPreamble(nil, frame.Format, sum), frame.Preamble) {
				t.Fatalf("%s: a preamble differs", name)
			}
			if !bytes.Equal(bitstream.AppendPreamble(nil, frame.Format, nil), frame.Preamble) {
				sounding++
			}
		})
		if sounding == 0 {
			t.Errorf("%s: every preamble is silent, which proves little", name)
		}
	}
}
