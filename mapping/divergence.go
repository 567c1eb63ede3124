package mapping

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

var divergentSides = [3]string{"", "left", "right"}

// splitDivergence makes three objects of each one that diverges, for as long
// as the target has room. The shaper widens any others.
// It takes a survey of each object, and returns them brought up to date.
func (f *fitter) splitDivergence(surveys []survey) ([]survey, error) {
	if f.limits.Objects.Divergence {
		return surveys, nil
	}
	for i := range len(f.scene.Objects) {
		whole := f.scene.Objects[i]
		if !surveys[i].diverges || len(f.scene.Objects) > f.objectRoom()-2 {
			continue
		}
		f.log.Add(bridge.DivergenceSplit, bridge.Event{Element: whole.Label()})
		for side, suffix := range divergentSides {
			blocks, err := f.keep(read(whole.Blocks).each(func(b *bridge.Block) { diverge(&b.State, side) }))
			if err != nil {
				return nil, err
			}
			found, err := surveyBlocks(blocks, f.audible, f.limits.Objects.Gain)
			if err != nil {
				return nil, err
			}
			source := whole
			if source.Blocks = blocks; side == 0 {
				f.scene.Objects[i], surveys[i] = source, found
			} else {
				echo := f.recipes[whole.Track][0]
				echo.echo = true
				source.Element, source.Track = f.offspring(whole.Element, suffix), f.addRecipe(recipe{echo})
				f.scene.Objects, surveys = append(f.scene.Objects, source), append(surveys, found)
			}
		}
	}
	return surveys, nil
}

// diverge turns a state into that of its centre, left or right source.
//
// ITU-R BS.2127 adds the three sources in power, but three objects with one
// signal add in amplitude wherever they share a speaker, up to 4.8 dB louder.
// So the gains are scaled to keep the power on a plain ring of speakers.
func diverge(s *bridge.State, side int) {
	amount := s.Divergence.Amount
	if s.Divergence.Range == 0 {
		amount = 0
	}
	positions := [3]bridge.Position{s.Position}
	positions[1], positions[2] = coords.Diverge(s.Position, s.Divergence.Range)
	outer := math.Sqrt(amount / (1 + amount))
	gains := [3]float64{math.Sqrt(max(1-amount, 0) / (1 + amount)), outer, outer}
	if amount > 0 {
		gains[side] /= math.Sqrt(coherentPower(positions, gains))
	}
	s.Position, s.Gain, s.Divergence = positions[side], s.Gain*gains[side], bridge.Divergence{}
}

// coherentPower pans one signal from three places onto a three by three floor
// plan, and returns the power of the sum.
func coherentPower(positions [3]bridge.Position, gains [3]float64) (power float64) {
	balance := func(v, speaker float64) float64 {
		return math.Cos(min(math.Abs(min(max(v, -1), 1)-speaker), 1) * math.Pi / 2)
	}
	for i := range positions {
		positions[i] = coords.ToCartesian(positions[i])
	}
	for x := -1.0; x <= 1; x++ {
		for y := -1.0; y <= 1; y++ {
			var sum float64
			for i, p := range positions {
				sum += gains[i] * balance(p.Coordinates[0], x) * balance(p.Coordinates[1], y)
			}
			power += sum * sum
		}
	}
	return power
}
