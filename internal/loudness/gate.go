package loudness

import "math"

const (
	absoluteGate = -70 // LUFS
	relativeGate = -10 // LU, from the mean of the blocks above the absolute gate
	binsPerLU    = 100
	// Blocks louder than this share the last bin.
	topLUFS = 30
)

// A gate sorts blocks into narrow bins, so that its size does not grow with
// their number. Each bin keeps its exact sum; only the relative gate is rounded,
// to the width of a bin.
type gate struct {
	bins [(topLUFS - absoluteGate) * binsPerLU]bin
}

type bin struct{ power, blocks float64 }

func lufs(power float64) float64 { return -0.691 + 10*math.Log10(power) }

func (g *gate) add(power float64) {
	if level := lufs(power); level > absoluteGate {
		b := &g.bins[int(min((level-absoluteGate)*binsPerLU, float64(len(g.bins)-1)))]
		b.power += power
		b.blocks++
	}
}

func (g *gate) integrated() float64 { return g.meanAbove(g.meanAbove(absoluteGate) + relativeGate) }

func (g *gate) meanAbove(level float64) float64 {
	var sum bin
	for i := range g.bins {
		if b := g.bins[i]; b.blocks > 0 && lufs(b.power/b.blocks) > level {
			sum.power += b.power
			sum.blocks += b.blocks
		}
	}
	if sum.blocks == 0 {
		return math.Inf(-1)
	}
	return lufs(sum.power / sum.blocks)
}
