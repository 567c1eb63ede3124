//go:build !amd64 || purego

package dlc

// On this processor every kernel is its plain Go version.

type laneScratch struct{}

func extent(x []int32) (low, high uint32) { return extentGo(x) }

func applyWindow(dst []float64, x []int32, window []float64, scale float64) {
	applyWindowGo(dst, x, window, scale)
}

func correlate(r *[lagGroup]float64, x, y []float64) { correlateGo(r, x, y) }

func residuals(dst, x []int32, p *predictor) { residualsGo(dst, x, p) }

func magnitudes(e []int32) (sum uint64, union uint32, nonZero int) { return magnitudesGo(e) }

func quotients(e []int32, w uint) [3]uint32 { return quotientsGo(e, w) }

func writeRiceRun(b *bitWriter, e []int32, w uint) int { return writeRiceRunGo(b, e, w) }

func readRicePairs(r *bitReader, dst []int32, w uint) int { return readRicePairsGo(r, dst, w) }

func synthesiseJobs(jobs []job, _ *laneScratch) { synthesiseJobsGo(jobs) }
