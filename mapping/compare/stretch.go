package compare

import (
	"math"
	"math/big"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// A ratio turns times in the source into times in the output.
type ratio struct{ num, den int64 }

func (r ratio) of(t int64) int64 { return bridge.Scale(t, r.num, r.den) }

// ringing returns for how many samples of the output a sharp resampler spreads
// a sound beyond its ends. That is far too faint for a loose reading, but it is
// not silence, and so keeps a shared slot busy.
func (r ratio) ringing() int64 {
	const atLowerRate = 100
	if r.num == r.den {
		return 0
	}
	return min(max(r.of(atLowerRate), atLowerRate), maxShift)
}

// expectedStretch follows the sample rates and, if the report says that the
// speed was changed, the frame rates.
func expectedStretch(source, output *bridge.Scene, report *ledger) ratio {
	if source.SampleRate <= 0 || output.SampleRate <= 0 {
		return ratio{1, 1}
	}
	r := big.NewRat(int64(output.SampleRate), int64(source.SampleRate))
	if from, to := source.FrameRate, output.FrameRate; report.has(nil, bridge.AudioRetimed) {
		if from.Known() && to.Known() {
			r.Mul(r, big.NewRat(from.Num*to.Den, from.Den*to.Num))
		} else {
			// The change of pitch gives its size, and the length its direction.
			slower := pitchRatio(report.size(nil, bridge.AudioRetimed))
			if output.Length < bridge.Scale(source.Length, r.Num().Int64(), r.Denom().Int64()) {
				slower.Inv(slower)
			}
			r.Mul(r, slower)
		}
	}
	return ratio{r.Num().Int64(), r.Denom().Int64()}
}

// pitchRatio returns the simple fraction, 1 or more, of an interval in cents; or
// 1 if there is none.
func pitchRatio(cents float64) *big.Rat {
	const octave, largestTerm = 1200, 100000
	want := math.Exp2(math.Abs(cents) / octave)
	for den := 1.0; den < largestTerm && want <= 2; den++ {
		if num := math.Round(want * den); math.Abs(num/den-want) < 1e-11 {
			return big.NewRat(int64(num), int64(den))
		}
	}
	return big.NewRat(1, 1)
}

// stretched returns a scene on another timeline. Its audio is only near enough
// to compare below a few kilohertz; see readLoosely.
func stretched(s *bridge.Scene, sampleRate int, by ratio) *bridge.Scene {
	d := s.Derive()
	d.SampleRate, d.Length, d.Audio = sampleRate, by.of(s.Length), newStretchedAudio(s.Audio, by)
	for _, signal := range d.Signals() {
		if signal.Blocks != nil {
			signal.Blocks = stretchedBlocks{signal.Blocks, by}
		}
	}
	return d
}

type stretchedBlocks struct {
	bridge.Blocks
	by ratio
}

func (s stretchedBlocks) Cursor() bridge.Cursor { return stretchedCursor{s.Blocks.Cursor(), s.by} }

type stretchedCursor struct {
	bridge.Cursor
	by ratio
}

func (c stretchedCursor) Next(b *bridge.Block) bool {
	if !c.Cursor.Next(b) {
		return false
	}
	start := c.by.of(b.Start)
	b.Start, b.Ramp, b.End = start, c.by.of(b.Start+b.Ramp)-start, c.by.of(b.End)
	return true
}

const (
	// lobes is the half-width of the Lanczos kernel, in samples at the lower rate.
	lobes = 4
	// phases is how finely the kernel is tabulated between two samples.
	phases = 512
	// maxReach bounds the half-width in samples of the source.
	maxReach = 256
)

type stretchedAudio struct {
	bridge.Audio
	by      ratio
	reach   int
	kernels [phases][]float64
}

func newStretchedAudio(a bridge.Audio, by ratio) *stretchedAudio {
	cutoff := max(min(float64(by.num)/float64(by.den), 1), float64(lobes)/maxReach)
	s := &stretchedAudio{Audio: a, by: by, reach: int(math.Ceil(lobes / cutoff))}
	sinc := func(x float64) float64 { return math.Sin(math.Pi*x+slack) / (math.Pi*x + slack) }
	for phase := range s.kernels {
		s.kernels[phase] = make([]float64, 2*s.reach)
		for i := range s.kernels[phase] {
			if x := cutoff * (float64(i+1-s.reach) - float64(phase)/phases); math.Abs(x) < lobes {
				s.kernels[phase][i] = cutoff * sinc(x) * sinc(x/lobes)
			}
		}
	}
	return s
}

func (s *stretchedAudio) Encoding() bridge.Encoding { return bridge.Float32 }

// Reader starts at the beginning, which is all that a pass asks.
func (s *stretchedAudio) Reader(int64) (bridge.AudioReader, error) {
	in, err := s.Audio.Reader(0)
	return &stretchedReader{stretchedAudio: s, in: in, tails: make([][]float64, s.Tracks())}, err
}

type stretchedReader struct {
	*stretchedAudio
	in       bridge.AudioReader
	span     bridge.Span
	at, read int64 // samples given out and taken in
	// tails holds the last samples taken in of each track; nil for silence.
	tails  [][]float64
	window []float64
}

func (r *stretchedReader) Close() error { return r.in.Close() }

// place returns where a sample lies in the source, in phases.
func (r *stretchedReader) place(t int64) int64 { return bridge.Scale(t*phases, r.by.den, r.by.num) }

func (r *stretchedReader) Read(out *bridge.Span, n int) error {
	kept := 2*r.reach + 1
	fresh := int(r.place(r.at+int64(n))/phases + int64(r.reach) + 1 - r.read)
	if err := r.in.Read(&r.span, fresh); err != nil {
		return err
	}
	out.Reset(r.Tracks(), n)
	r.window = slices.Grow(r.window[:0], kept+fresh)[:kept+fresh]
	for track, tail := range r.tails {
		samples := r.span.Track(track)
		if samples == nil && !slices.ContainsFunc(tail, func(v float64) bool { return v != 0 }) {
			continue
		}
		clear(r.window)
		copy(r.window, tail)
		r.Audio.Encoding().Floats(r.window[kept:], samples)
		r.tails[track] = append(tail[:0], r.window[fresh:]...)
		r.interpolate(out.Fill(track), r.read-int64(kept))
	}
	r.at, r.read = r.at+int64(n), r.read+int64(fresh)
	return nil
}

func (r *stretchedReader) interpolate(out []int32, origin int64) {
	for i := range out {
		place := r.place(r.at + int64(i))
		taps := r.window[place/phases+1-int64(r.reach)-origin:]
		var sum float64
		for j, k := range r.kernels[place%phases] {
			sum += k * taps[j]
		}
		out[i] = int32(math.Float32bits(float32(sum)))
	}
}

const (
	// Three moving averages leave only the low frequencies of a difference. The
	// length of each lies between these, in samples of the output.
	leastSmoothing, mostSmoothing = 8, 256
	averages                      = 3
	// looseShare and looseFloor bound what is left: -36 dB of the peak in the
	// span, or -120 dBFS.
	looseShare = 1.0 / 64
	looseFloor = 1e-6
)

// smoothing returns the length of a moving average. It covers four samples of
// the source, so that it shuts out the source's cut-off however low that is.
func (r ratio) smoothing() int {
	return int(min(max((4*r.num+r.den-1)/r.den, leastSmoothing), mostSmoothing))
}

// smear bounds what resampling makes of a sound's steps in gain, which fall up
// to half a sample elsewhere, and of what it hides beside a gap or a mute.
func (s *sound) smear(smoothing int) float64 {
	var step, hidden, before float64
	for i, v := range s.stored {
		gain := 0.0
		if s.play[i] == played {
			gain = s.high[i]
		} else {
			hidden = max(hidden, math.Abs(v))
		}
		if i > 0 {
			step = max(step, math.Abs(v*(gain-before)))
		}
		before = gain
	}
	return step/float64(2*smoothing) + looseShare*hidden
}

// readLoosely compares resampled audio. Two sound resamplers agree well below
// their cut-off, and need not near it.
func (p *pass) readLoosely(limit float64) reading {
	var r reading
	var loudest, leeway float64
	var stages [averages]struct {
		recent [mostSmoothing]float64
		sum    float64
	}
	smoothing, oldest := p.stretch.smoothing(), 0
	memory := averages * smoothing
	settled, mayClip := memory, p.report.has(nil, bridge.AudioClipped)
	for i, got := range p.have {
		want := (p.low[i] + p.high[i]) / 2
		loudest, leeway = max(loudest, math.Abs(want), math.Abs(got)), max(leeway, p.high[i]-want)
		e := got - want
		if mayClip && math.Abs(got) >= rail {
			settled, r.blind = i+memory, true // how far it was clipped depends on the resampler
		}
		for s := range stages {
			stage := &stages[s]
			stage.sum, stage.recent[oldest] = stage.sum+e-stage.recent[oldest], e
			e = stage.sum / float64(smoothing)
		}
		if oldest++; oldest == smoothing {
			oldest = 0
		}
		// Where the sound stops short, a difference near the cut-off makes a click.
		if past := p.at + int64(i) - p.source.Length; i >= settled && (past < 0 || past >= int64(memory)+lobes) {
			r.error.see(math.Abs(e), p.at+int64(i))
		}
	}
	r.limit = limit + leeway + p.smear + looseFloor + looseShare*loudest
	return r
}
