package loudness

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

func amplitude(dB float64) float64 { return math.Pow(10, dB/20) * (1 << 23) }

// tone appends n samples of a sine, whose frequency is in cycles a sample.
func tone(track []int32, n int, frequency, phase, dB float64) []int32 {
	for i := range n {
		track = append(track, int32(math.Round(amplitude(dB)*math.Sin(2*math.Pi*frequency*float64(i)+phase))))
	}
	return track
}

func measure(tb testing.TB, audio bridge.Samples, length, rate int, name string) Result {
	tb.Helper()
	layout, _ := bridge.ParseLayout(name)
	result, err := Measure(audio, int64(length), rate, layout)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

func expect(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.3f, want %.3f ± %g", what, got, want, tolerance)
	}
}

// BS.1770 has a full-scale sine of 997 Hz in a front channel read -3.01.
func TestChannelWeights(t *testing.T) {
	for _, c := range []struct {
		layout      string
		track, rate int
		want        float64
	}{
		{"2.0", 0, 48000, -23.01}, {"2.0", 1, 11025, -23.01}, {"1.0", 0, 192000, -23.01},
		{"5.1", 4, 48000, -21.52}, {"5.1", 3, 48000, math.Inf(-1)},
		{"7.1.2", 4, 48000, -21.52}, {"7.1.2", 6, 48000, -23.01}, {"7.1.2", 8, 48000, -23.01},
		{"ambix1", 0, 48000, -23.01}, {"ambix1", 3, 48000, math.Inf(-1)},
	} {
		layout, _ := bridge.ParseLayout(c.layout)
		audio := make(bridge.Samples, layout.Channels())
		audio[c.track] = tone(nil, c.rate, 997/float64(c.rate), 0, -20)
		got := measure(t, audio, c.rate, c.rate, c.layout)
		expect(t, fmt.Sprint("the loudness of ", c), got.Integrated, c.want, 0.05)
		expect(t, fmt.Sprint("the true peak of ", c), got.TruePeak, -20, 0.05)
	}
}

func TestGates(t *testing.T) {
	const rate = 8000
	var track []int32
	for _, part := range [][2]float64{{10, -72}, {10, -36}, {60, -23}, {10, -36}, {10, -72}} {
		track = tone(track, int(part[0])*rate, 1000.0/rate, 0, part[1])
	}
	expect(t, "the loudness", measure(t, bridge.Samples{track, track}, len(track)+9*rate, rate, "2.0").Integrated, -23, 0.1)
	expect(t, "that of 399 ms", measure(t, bridge.Samples{track[30*rate:]}, rate*399/1000, rate, "1.0").Integrated, math.Inf(-1), 0)
	expect(t, "the peak of silence", measure(t, bridge.Samples{nil}, rate, rate, "1.0").TruePeak, math.Inf(-1), 0)
}

func TestTruePeak(t *testing.T) {
	// At a quarter of the rate and this phase, every sample is 3 dB below the peak.
	track := tone(nil, 4000, 0.25, math.Pi/4, -6)
	for i := range track {
		track[i] = int32(float64(track[i]) * min(1, float64(min(i, len(track)-i))/500))
	}
	got := measure(t, bridge.Samples{track}, len(track), 48000, "1.0")
	expect(t, "the sample peak", got.SamplePeak, -9.01, 0.01)
	expect(t, "the true peak", got.TruePeak, -6, 0.05)
	// Between two lone samples, a sinc gives 4/π of them.
	got = measure(t, bridge.Samples{{0, 1 << 22, 1 << 22}}, 3, 48000, "1.0")
	expect(t, "a peak at the very end", got.TruePeak, 20*math.Log10(2/math.Pi), 0.1)
}

func TestSkippingMissesNoPeak(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		samples := make([]float64, 3000)
		for i := range samples {
			samples[i] = random.NormFloat64()
		}
		fast, full := newPeakFinder(48000), newPeakFinder(48000)
		fast.scan(samples)
		full.interpolate(samples, -1)
		expect(t, "the peak", fast.between, max(full.between, fast.sample), 0)
	}
}

// programme is coloured noise whose level swells and pauses, differently in
// each track.
func programme(tracks, length int) bridge.Samples {
	random := rand.New(rand.NewPCG(3, 4))
	audio := make(bridge.Samples, tracks)
	for c := range audio {
		var low float64
		for i := range length {
			low += (random.NormFloat64() - low) / float64(2+3*c)
			level := -32 + 14*math.Sin(9*float64(i)/float64(length)+float64(c)/4)
			audio[c] = append(audio[c], int32(low*amplitude(level)))
		}
	}
	return audio
}

func TestAgreesWithFFmpeg(t *testing.T) {
	summary := regexp.MustCompile(`(?s)Summary:.*?I:\s+(\S+) LUFS.*Peak:\s+(\S+) dBFS`)
	for _, c := range []struct {
		layout, ffmpeg string
		tracks, rate   int
	}{
		{"5.1", "5.1", 6, 48000}, {"2.0", "stereo", 2, 44100}, {"1.0", "mono", 1, 96000},
		// ffmpeg adds 1.5 dB to every channel that it knows as a back one, where
		// BS.1770 adds it only up to 120°. Under these names it weighs as that does.
		{"7.1", "FL+FR+FC+LFE+SL+SR+TFL+TFR", 8, 48000},
		{"7.1.4", "FL+FR+FC+LFE+SL+SR+TC+TFL+TFC+TFR+WL+WR", 12, 48000},
	} {
		length := 4 * c.rate
		audio := programme(c.tracks, length)
		var raw []byte
		for i := range length {
			for _, track := range audio {
				raw = binary.LittleEndian.AppendUint32(raw, uint32(track[i]<<8))
			}
		}
		path := filepath.Join(t.TempDir(), "audio.raw")
		if err := os.WriteFile(path, raw, 0o600); err != nil {
			t.Fatal(err)
		}
		out := testenv.Run(t, "ffmpeg", "-nostdin", "-nostats", "-f", "s32le", "-ar", strconv.Itoa(c.rate), "-channel_layout", c.ffmpeg,
			"-i", path, "-af", "ebur128=peak=true:framelog=verbose", "-f", "null", "-")
		found := summary.FindStringSubmatch(out[max(0, strings.LastIndex(out, "Summary:")):])
		if found == nil {
			t.Fatalf("found no summary in:\n%s", out)
		}
		loudness, _ := strconv.ParseFloat(found[1], 64)
		peak, _ := strconv.ParseFloat(found[2], 64)
		got := measure(t, audio, length, c.rate, c.layout)
		t.Logf("%v: %+v; ffmpeg has %g and %g", c, got, loudness, peak)
		expect(t, fmt.Sprint("the loudness of ", c), got.Integrated, loudness, 0.1)
		expect(t, fmt.Sprint("the true peak of ", c), got.TruePeak, peak, 0.2)
	}
}

// BenchmarkMeter measures ten seconds of 7.1.
func BenchmarkMeter(b *testing.B) {
	audio := programme(8, 480000)
	for b.Loop() {
		measure(b, audio, 480000, 48000, "7.1")
	}
}
