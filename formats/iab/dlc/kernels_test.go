package dlc

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// The kernels that this processor uses are held against the plain ones, and
// those against the slowest and most obvious way.

const trials = 400

// values returns n numbers within ±(2^size - 1), a few of them outliers.
func values(random *rand.Rand, n, size int) []int32 {
	x, usual := make([]int32, n), size-random.IntN(min(size, 9)+1)
	for i := range x {
		x[i] = random.Int32() >> (31 - usual)
		if random.IntN(50) == 0 {
			x[i] = random.Int32() >> (31 - size)
		}
		x[i] *= 1 - 2*random.Int32N(2)
	}
	return x
}

func anyPredictor(random *rand.Rand) (p predictor) {
	for range random.IntN(maxOrder + 1) {
		p.extend(uint16(random.IntN(1 << codeBits)))
	}
	return p
}

func TestBlocks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range trials {
		e := values(random, 100+4*random.IntN(76), trial%32)
		low, high := extent(e)
		if wantLow, wantHigh := extentGo(e); low != wantLow || high != wantHigh {
			t.Fatalf("trial %d: extent differs", trial)
		}
		code, size := cheapestCode(e)
		if least := leastBits(e); size != least {
			t.Fatalf("trial %d: %+v takes %d bits, but %d are possible", trial, code, size, least)
		}
		if sum, union, nonZero := magnitudesGo(e); code.rice && quotients(e, code.width) != quotientsGo(e, code.width) {
			t.Fatalf("trial %d: quotients differ", trial)
		} else if s, u, n := magnitudes(e); s != sum || u != union || n != nonZero {
			t.Fatalf("trial %d: magnitudes differ", trial)
		}
	}
}

func leastBits(e []int32) int {
	least := int64(math.MaxInt64)
	for w := range 32 {
		var rice, signs, peak int64
		for _, v := range e {
			m := max(int64(v), -int64(v))
			rice, signs, peak = rice+m>>w+1, signs+min(m, 1), max(peak, m)
		}
		if peak>>w == 0 {
			rice = 0 // a direct block will do
		}
		least = min(least, 6+int64(w*len(e))+rice+signs)
	}
	return int(least)
}

func TestRice(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for trial := range trials {
		size, lead := trial%32, uint(1+trial%11)
		e, w := values(random, 100, size), uint(max(size-random.IntN(10), 0))
		got, want := bitWriter{buf: make([]byte, 8000)}, bitWriter{buf: make([]byte, 8000)}
		got.put(lead, 1)
		got.rice(e, w)
		want.put(lead, 1)
		for _, v := range e {
			for range magnitude(v) >> w {
				want.put(1, 1)
			}
			want.put(1+w, uint64(magnitude(v))&(1<<w-1))
			if v != 0 {
				want.put(1, uint64(uint32(v)>>31))
			}
		}
		if got.pos != want.pos || !bytes.Equal(got.bytes(), want.bytes()) {
			t.Fatalf("trial %d: written differently", trial)
		}
		start := bitReader{data: want.bytes(), pos: int(lead)}
		r, read := start, make([]int32, len(e))
		if !r.rice(read, w) || r.pos != int(want.pos) || !slices.Equal(read, e) {
			t.Fatalf("trial %d: read differently", trial)
		}
		if w <= maxPairWidth {
			r, plain := start, start
			if n := readRicePairsGo(&plain, read, w); !slices.Equal(read[:n], e[:n]) || readRicePairs(&r, read, w) != n || r.pos != plain.pos {
				t.Fatalf("trial %d: pairs read differently", trial)
			}
		}
	}
}

func TestFilters(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	var scratch laneScratch
	for trial := range trials / 4 {
		n := 400 + 4*random.IntN(401)
		jobs, want := make([]job, 1+trial%lanes), [][]int32{}
		for i := range jobs {
			p, x := anyPredictor(random), values(random, n, 31)
			padded := append(make([]int32, history), x...)
			e, plain := make([]int32, n), make([]int32, n)
			residuals(e, padded, &p)
			residualsGo(plain, padded, &p)
			for k := range x {
				if e[k] != x[k]-p.guess(x, k) || plain[k] != e[k] {
					t.Fatalf("trial %d, order %d: residual %d differs", trial, p.order, k)
				}
			}
			if synthesise(plain, 0, &p); !slices.Equal(plain, x) {
				t.Fatalf("trial %d, order %d: plain synthesis differs", trial, p.order)
			}
			jobs[i], want = job{samples: e, regions: regions{1, [maxRegions]int{n}, [maxRegions]predictor{p}}}, append(want, x)
		}
		synthesiseJobs(jobs, &scratch)
		for i := range jobs {
			if !slices.Equal(jobs[i].samples, want[i]) {
				t.Fatalf("trial %d: lane %d differs", trial, i)
			}
		}
	}
}

func TestAutocorrelationIsExact(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	var c correlator
	var w window
	for _, n := range []int{4000, 400, 2000, 500} {
		for _, x := range [][]int32{values(random, n, 23), slices.Repeat([]int32{-1 << 23}, n)} {
			c.load(x, 23, &w)
			plain := make([]float64, n+lagRoom)
			applyWindowGo(plain, x, w.of(n), math.Sqrt(c.gain/w.energy))
			if !slices.Equal(plain, c.windowed[:len(plain)]) {
				t.Fatalf("%d samples: windowed differently", n)
			}
			var r, plainR correlation
			for lag := range r {
				if lag%lagGroup == 0 {
					c.lags(&r, lag)
					correlateGo((*[lagGroup]float64)(plainR[lag:]), plain[:n], plain[lag:])
				}
				var want int64
				for i := range n {
					want += int64(plain[i]) * int64(plain[i+lag])
				}
				if int64(r[lag]) != want || int64(plainR[lag]) != want {
					t.Fatalf("%d samples, lag %d: got %v and %v, expected %d", n, lag, r[lag], plainR[lag], want)
				}
			}
		}
	}
}

func TestOverflowingPredictorsAreNoticed(t *testing.T) {
	// Codes at -1 and +1 by turns give binomial coefficients, the largest there are.
	var p predictor
	for order := 1; order <= 14; order++ {
		if fits := p.extend(uint16(1 + 1022*(1-order%2))); fits != (order < 14) {
			t.Errorf("order %d: fits is %v", order, fits)
		}
		if safe := p.safeFor(1 << 23); safe != (order <= 8) {
			t.Errorf("order %d: safe is %v", order, safe)
		}
	}
}

// Dolby emits one region of order 16 at most. DTS's decoder needs the
// extension to have no predictor or that of the base.
func TestPredictorsSuitOtherDecoders(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	format := bitstream.Format{SampleRate: bitstream.Rate96k, BitDepth: bitstream.Depth24}
	shared, plain := 0, 0
	for trial := range 24 {
		x := values(random, format.Samples(), trial%20)
		for i := range x {
			x[i] += int32(4e6 * math.Sin(float64(i*trial)/50))
		}
		data, err := new(Encoder).Append(nil, format, x)
		if err != nil {
			t.Fatal(err)
		}
		var base, extension regions
		r := bitReader{data: data, pos: sampleRateBits + shiftBits}
		switch {
		case base.readLayer(&r, x[:2000], 10) != nil || extension.readLayer(&r, x, 10) != nil:
			t.Fatalf("trial %d: unreadable", trial)
		case base.count > 1 || base.predictors[0].order > 16:
			t.Errorf("trial %d: %d regions, order %d", trial, base.count, base.predictors[0].order)
		case extension.count == 0:
			plain++
		case extension.predictors == base.predictors:
			shared++
		default:
			t.Errorf("trial %d: the extension has its own predictor", trial)
		}
	}
	if shared == 0 || plain == 0 {
		t.Errorf("%d shared and %d plain extensions, expected some of each", shared, plain)
	}
}
