package resample

import (
	"math"
	"math/rand/v2"
	"testing"
)

// strayLevel resamples a full-scale sine, and returns in dB how far the result
// is from the same sine, times gain, computed afresh at the new rate.
func strayLevel(t *testing.T, f *Filter, cycles, gain float64) float64 {
	t.Helper()
	const at, n = 345_600_000, 3000 // two hours in
	first, end := f.Needs(at, n)
	in, out := make([]float64, end-first), make([]float64, n)
	for i := range in {
		in[i] = math.Sin(2 * math.Pi * cycles * float64(i))
	}
	f.Apply(out, in, at)
	var worst float64
	for i, got := range out {
		when := float64((at+int64(i))*f.down-first*f.up) / float64(f.up)
		worst = max(worst, math.Abs(got-gain*math.Sin(2*math.Pi*cycles*when)))
	}
	return 20 * math.Log10(worst)
}

func TestFlatWithNoDelayAndNoAliases(t *testing.T) {
	for _, c := range []struct {
		rate     float64
		up, down int64
	}{{44100, 160, 147}, {88200, 80, 147}, {96000, 1, 2}, {192000, 1, 4}, {48000, 1000, 1001}, {48000, 24, 25}, {48000, 1001, 960}} {
		f, err := New(c.up, c.down, 20000/c.rate)
		if err != nil {
			t.Fatal(err)
		}
		// One figure bounds the ripple, the delay and the images together.
		for hz := 20.0; hz <= 20000; hz += 333 {
			if level := strayLevel(t, f, hz/c.rate, 1); level > -120 {
				t.Errorf("%+v: %v Hz is out by %.1f dB", c, hz, level)
			}
		}
		for hz := c.rate / 2 * float64(c.up) / float64(c.down); hz < c.rate/2; hz += 97 {
			if level := strayLevel(t, f, hz/c.rate, 0); level > -120 {
				t.Errorf("%+v: %v Hz aliases at %.1f dB", c, hz, level)
			}
		}
	}
}

func TestKernelsGiveTheSameBits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var a, b []float64
	for range 50 {
		for range lanes {
			a, b = append(a, random.NormFloat64()), append(b, random.NormFloat64())
		}
		if got, want := dot(a, b), dotPlain(a, b); got != want {
			t.Fatalf("%d values: got %v, want %v", len(a), got, want)
		}
	}
}

func BenchmarkDot(b *testing.B) {
	x := make([]float64, 112)
	for name, kernel := range map[string]func(a, b []float64) float64{"chosen": dot, "plain": dotPlain} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				kernel(x, x)
			}
		})
	}
}
