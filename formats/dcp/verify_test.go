package dcp_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/dcp"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// spoilSound changes the samples of one channel in the fourth frame of the second reel.
func spoilSound(t *testing.T, vf string, channel int, change func(sample []byte)) {
	t.Helper()
	data := content(t, vf, "sound_r2*")
	frame := must(must(mxf.Open(strings.NewReader(data), int64(len(data)))).Body()).Essence[3]
	changed := []byte(data)
	for at := frame.Offset + 3*int64(channel); at < frame.End(); at += 3 * 16 {
		change(changed[at : at+3])
	}
	check(t, os.WriteFile(one(t, vf, "sound_r2*"), changed, 0o666))
}

func unexplained(t *testing.T, vf string, fitted *bridge.Scene, settings map[string]string, losses ...bridge.Loss) string {
	t.Helper()
	options := bridge.EncodeOptions{Name: filepath.Base(vf), Folder: filepath.Dir(vf), Settings: settings}
	found, err := dcp.Format.Verify(t.Context(), vf, fitted, options, losses)
	check(t, err)
	return strings.Join(found, "\n")
}

func TestVerifyHoldsTheMainSoundToItsSources(t *testing.T) {
	ov := dcpgen.OV{Channels: 8}.Write(t)
	// What the fitter makes of the mix: it ends with the render.
	fitted := mix(length)
	fitted.Programmes = make([]bridge.Programme, 2)
	fitted.Beds = []bridge.Bed{{Channels: []bridge.Channel{{Speaker: bridge.L}}}}
	step, mute := func(sample []byte) { sample[0] ^= 1 }, func(sample []byte) { clear(sample) }
	for _, c := range []struct {
		fallback string
		channel  int
		change   func([]byte)
		want     string
	}{
		{"keep", 2, step, "reel 2, frame 3, channel 3 of the main sound does not hold channel 3 of the OV's"},
		{"keep", 10, step, "channel 11 of the main sound holds sound"},
		{"keep", 13, mute, "sync signal is wrong"},
		{"none", 0, step, "channel 1 of the main sound holds sound"},
		{"none", 7, mute, "does not hold channel 8 of the OV's"},
		{"5.1", 0, step, "does not hold L of the 5.1 fallback"},
		{"5.1", 1, step, "channel 2 of the main sound holds sound"},
	} {
		options := over(ov, "fallback", c.fallback)
		vf, _ := pack(t, mix(length), options)
		if found := unexplained(t, vf, fitted, options.Settings); found != "" {
			t.Errorf("%s, as written: %s", c.fallback, found)
		}
		spoilSound(t, vf, c.channel, c.change)
		if found := unexplained(t, vf, fitted, options.Settings); !strings.Contains(found, c.want) {
			t.Errorf("%s, with channel %d changed: got %q, want %q", c.fallback, c.channel+1, found, c.want)
		}
	}
}

func TestAChannelOfTheOVMayBeMissingOnlyIfTheReportSaysSo(t *testing.T) {
	for want, ov := range map[string]dcpgen.OV{
		"channel 2 of the OV's main sound is not in":  {Channels: 2, Configuration: "20/L,Odd"},
		"channel 14 of the OV's main sound is not in": {Channels: 14},
	} {
		options := over(ov.Write(t))
		options.FailOn = bridge.Never
		vf, result, err := try(t, mix(length), options)
		check(t, err)
		if found := unexplained(t, vf, mix(length), options.Settings, result.Losses...); found != "" {
			t.Errorf("with the report: %s", found)
		}
		if found := unexplained(t, vf, mix(length), options.Settings); !strings.Contains(found, want) {
			t.Errorf("without the report: got %q, want %q", found, want)
		}
	}
}
