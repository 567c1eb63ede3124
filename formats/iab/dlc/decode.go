package dlc

import (
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// Signal is one signal of a frame.
type Signal struct {
	Data    []byte  // of an AudioDataDLC element
	Samples []int32 // filled by Decode; must be Format.Samples() long
}

// Error is a fault in one of the signals given to Decode.
type Error struct {
	Signal int // its index
	Offset int // in bytes from the start of its Data
	Err    error
}

func (e *Error) Error() string { return fmt.Sprintf("byte %d of the DLC data: %v", e.Offset, e.Err) }

// Unwrap returns the fault without its place.
func (e *Error) Unwrap() error { return e.Err }

// lanes is how many signals are synthesised side by side.
const lanes = 4

// Decoder decodes signals. The zero value is ready; keep one for each goroutine.
type Decoder struct {
	scratch laneScratch
	jobs    [lanes]job
	base    [maxSamples / 2]int32
}

// job is a signal whose residuals have been read.
type job struct {
	index   int
	samples []int32
	shift   int
	regions regions
}

// regions is the predictors of a layer, each with the sample at which it ends.
type regions struct {
	count      int
	ends       [maxRegions]int
	predictors [maxRegions]predictor
}

// Decode decodes signals of one format. Pass all those of a frame in one
// call, or a multiple of four at a time: each is a serial recurrence, and
// running them side by side is faster. A fault in a signal is an *Error, and
// leaves the samples of all of them undefined.
func (d *Decoder) Decode(f bitstream.Format, signals ...Signal) error {
	if err := checkFormat(f); err != nil {
		return err
	}
	waiting := 0
	for i, s := range signals {
		j := &d.jobs[waiting]
		j.index, j.samples = i, s.Samples
		r := bitReader{data: s.Data}
		if err := d.read(j, &r, f); err != nil {
			if r.overrun() {
				err = fmt.Errorf("%w: found %d bytes, expected enough for %d samples", io.ErrUnexpectedEOF, len(s.Data), f.Samples())
			}
			return &Error{Signal: i, Offset: min(max(r.pos-1, 0)>>3, len(s.Data)), Err: err}
		}
		var err error
		if j.regions.count != 1 || j.regions.predictors[0].order == 0 {
			j.regions.synthesise(j.samples)
			err = j.scale(f.BitDepth)
		} else if waiting++; waiting == lanes {
			err, waiting = d.finish(d.jobs[:], f.BitDepth), 0
		}
		if err != nil {
			return err
		}
	}
	return d.finish(d.jobs[:waiting], f.BitDepth)
}

// finish completes jobs that have one region each.
func (d *Decoder) finish(jobs []job, depth bitstream.BitDepth) error {
	synthesiseJobs(jobs, &d.scratch)
	for i := range jobs {
		if err := jobs[i].scale(depth); err != nil {
			return err
		}
	}
	return nil
}

func synthesiseJobsGo(jobs []job) {
	for i := range jobs {
		jobs[i].regions.synthesise(jobs[i].samples)
	}
}

// read parses a payload. At 96 kHz it also synthesises and joins the layers,
// and leaves the job with no regions.
func (d *Decoder) read(j *job, r *bitReader, f bitstream.Format) error {
	if len(j.samples) != f.Samples() {
		return fmt.Errorf("found room for %d samples, expected %d", len(j.samples), f.Samples())
	}
	if rate := r.bits(sampleRateBits); rate != int(f.SampleRate) {
		return fmt.Errorf("DLCSampleRate code is %d, expected the frame's %d", rate, f.SampleRate)
	}
	j.shift = r.bits(shiftBits)
	blocks := f.FrameRate.DLCBlocks()
	if f.SampleRate == bitstream.Rate48k {
		return j.regions.readLayer(r, j.samples, blocks)
	}
	base := d.base[:len(j.samples)/2]
	for _, layer := range [...][]int32{base, j.samples} {
		if err := j.regions.readLayer(r, layer, blocks); err != nil {
			return err
		}
		j.regions.synthesise(layer)
	}
	j.regions.count = 0
	addInterpolated(j.samples, base, 1)
	return nil
}

var errHugeResidual = errors.New("a Rice code is 2^31 or more, expected a residual that fits 32 bits")

func (g *regions) readLayer(r *bitReader, residuals []int32, blocks int) error {
	size := len(residuals) / blocks
	if err := g.read(r, blocks, size); err != nil {
		return err
	}
	for ; len(residuals) > 0; residuals = residuals[size:] {
		rice, width := r.bits(1) == 1, uint(r.bits(widthBits))
		if !rice {
			r.direct(residuals[:size], width)
		} else if !r.rice(residuals[:size], width) {
			return errHugeResidual
		}
		if r.overrun() {
			return io.ErrUnexpectedEOF
		}
	}
	return nil
}

func (g *regions) read(r *bitReader, blocks, blockSize int) error {
	g.count = r.bits(regionCountBits)
	covered := 0
	for i := range g.count {
		length := r.bits(regionLengthBits)
		if length == 0 {
			return fmt.Errorf("predictor region %d has 0 blocks, expected at least 1", i)
		}
		covered += length
		g.ends[i] = covered * blockSize
		p := &g.predictors[i]
		*p = predictor{}
		for range r.bits(orderBits) {
			p.extend(uint16(r.bits(codeBits)))
		}
	}
	if g.count > 0 && covered != blocks {
		return fmt.Errorf("the predictor regions cover %d blocks, expected %d", covered, blocks)
	}
	return nil
}

func (g *regions) synthesise(y []int32) {
	from := 0
	for i, end := range g.ends[:g.count] {
		synthesise(y[:end], from, &g.predictors[i])
		from = end
	}
}

// scale applies ShiftBits. DLC has no checksum, so a sample beyond full scale
// is the one sign of damage, and to let it wrap round would play as a burst of noise.
func (j *job) scale(depth bitstream.BitDepth) error {
	room := 31 - j.shift
	if _, high := extent(j.samples); bits.Len32(high) > room {
		for i, s := range j.samples {
			if (s^s>>31)>>room != 0 {
				return &Error{Signal: j.index, Err: fmt.Errorf("sample %d decodes to %d, expected %d to %d with ShiftBits %d",
					i, s, int64(-1)<<room, int64(1)<<room-1, j.shift)}
			}
		}
	}
	if j.shift == unitShift && depth == bitstream.Depth24 {
		return nil
	}
	mask := int32(-1) << (24 - depth.Bits())
	for i, s := range j.samples {
		j.samples[i] = s << (j.shift & 31) >> unitShift & mask
	}
	return nil
}
