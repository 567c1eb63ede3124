//go:build !purego

package dlc

import "golang.org/x/sys/cpu"

// Each kernel gives exactly the result of the plain version, whose name ends
// in Go and whose comment says what it does. Unless noted, lengths are
// multiples of four and not zero, as those of every frame and block are.

// Every processor with these also has LZCNT and MOVBE.
var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

//go:noescape
func extentAVX2(x []int32) (low, high uint32)

func extent(x []int32) (low, high uint32) {
	if useAVX2 {
		return extentAVX2(x)
	}
	return extentGo(x)
}

//go:noescape
func applyWindowAVX2(dst []float64, x []int32, window []float64, scale, bias float64)

func applyWindow(dst []float64, x []int32, window []float64, scale float64) {
	if useAVX2 {
		applyWindowAVX2(dst[:len(x)], x, window[:len(x)], scale, roundingBias)
	} else {
		applyWindowGo(dst, x, window, scale)
	}
}

//go:noescape
func correlateAVX2(r *[lagGroup]float64, x, y []float64)

func correlate(r *[lagGroup]float64, x, y []float64) {
	if useAVX2 {
		correlateAVX2(r, x, y[:len(x)+lagGroup-1])
	} else {
		correlateGo(r, x, y)
	}
}

// residualsAVX2 takes a multiple of 16 samples, and reads len(a) before x.
//
//go:noescape
func residualsAVX2(dst, x, a []int32)

func residuals(dst, x []int32, p *predictor) {
	done := 0
	if useAVX2 && p.order > 0 {
		done = len(dst) &^ 15
		residualsAVX2(dst[:done], x[history:][:done], p.a[:p.order])
	}
	if done < len(dst) {
		residualsGo(dst[done:], x[done:], p)
	}
}

//go:noescape
func magnitudesAVX2(e []int32) (sum uint64, union, nonZero uint32)

func magnitudes(e []int32) (sum uint64, union uint32, nonZero int) {
	if useAVX2 {
		sum, union, n := magnitudesAVX2(e)
		return sum, union, int(n)
	}
	return magnitudesGo(e)
}

//go:noescape
func quotientsAVX2(e []int32, w uint) (a, b, c uint32)

func quotients(e []int32, w uint) [3]uint32 {
	if useAVX2 {
		a, b, c := quotientsAVX2(e, w)
		return [3]uint32{a, b, c}
	}
	return quotientsGo(e, w)
}

// writeRiceAVX2 takes any length and writes eight codes at a time, stopping
// before a group with one that may exceed pairBits/2. It relies on the buffer
// having room for all of e.
//
//go:noescape
func writeRiceAVX2(b *bitWriter, e []int32, w uint) int

func writeRiceRun(b *bitWriter, e []int32, w uint) int {
	if !useAVX2 {
		return writeRiceRunGo(b, e, w)
	}
	n := writeRiceAVX2(b, e, w)
	return n + writeRiceRunGo(b, e[n:min(n+8, len(e))], w)
}

// readRiceBMI2 takes any length.
//
//go:noescape
func readRiceBMI2(r *bitReader, dst []int32, w uint) int

func readRicePairs(r *bitReader, dst []int32, w uint) int {
	if useAVX2 {
		return readRiceBMI2(r, dst, w)
	}
	return readRicePairsGo(r, dst, w)
}

// laneScratch holds one value of each signal in the low half of each 64-bit lane.
type laneScratch struct {
	samples [history + maxSamples/2][lanes]int64 // the first history rows stay zero
	taps    [maxOrder + 1][lanes]int64
}

// synthesiseAVX2 filters n samples of each signal in place, with 4*groups
// taps. Two pointers may be equal.
//
//go:noescape
func synthesiseAVX2(signals *[lanes]*int32, n int, s *laneScratch, groups int)

func synthesiseJobs(jobs []job, s *laneScratch) {
	if !useAVX2 || len(jobs) < 2 {
		synthesiseJobsGo(jobs)
		return
	}
	var signals [lanes]*int32
	order := 1
	for lane := range signals {
		j := &jobs[min(lane, len(jobs)-1)] // spare lanes repeat the last signal
		p := &j.regions.predictors[0]
		signals[lane], order = &j.samples[0], max(order, p.order)
		for i, a := range &p.a {
			s.taps[i][lane] = int64(a)
		}
	}
	synthesiseAVX2(&signals, len(s.samples[history:][:len(jobs[0].samples)]), s, (order+3)/4)
}
