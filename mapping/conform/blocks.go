package conform

import (
	"context"
	"fmt"
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// slack forgives the last digit of a number that was stored as text or as a code.
const slack = 1e-6

// A breach is all the blocks of one signal that break a rule in one way.
type breach struct {
	rule       *bridge.Rule
	expected   string
	found      string // in the first of them
	count      int64
	start, end int64
}

// A follower goes through the blocks of one signal.
type follower struct {
	*bridge.Limits
	start, end int64 // of the block in hand
	breaches   []breach
}

// breaks counts a breach. Only the first of its kind is put into words, since a
// signal may have a million.
func (f *follower) breaks(rule *bridge.Rule, expected string, found func() string) {
	for i := range f.breaches {
		if b := &f.breaches[i]; b.rule == rule && b.expected == expected {
			b.count, b.end = b.count+1, f.end
			return
		}
	}
	f.breaches = append(f.breaches, breach{rule, expected, found(), 1, f.start, f.end})
}

func (f *follower) number(rule *bridge.Rule, name string, v float64, expected string) {
	f.breaks(rule, expected, func() string { return fmt.Sprintf("%s %.6g", name, v) })
}

func (c *checker) follow(ctx context.Context, name string, blocks bridge.Blocks, object bool) error {
	if blocks == nil {
		return nil
	}
	f := follower{Limits: &c.limits}
	gaps := c.limits.Beds.Timed
	if object {
		gaps = c.limits.Objects.Timing.Gaps
	}
	reach := func(at int64) {
		if f.start, f.end = f.end, at; !gaps && f.start < at {
			f.breaks(&ruleTiming, "blocks from the start to the end", func() string { return fmt.Sprintf("a gap of %d samples", at-f.start) })
		}
	}
	count := 0
	err := bridge.EachBlock(blocks, func(b *bridge.Block) error {
		reach(b.Start)
		if f.start, f.end = b.Start, b.End; object {
			f.checkObject(&b.State)
		} else {
			f.checkChannel(&b.State, count)
		}
		if count++; count%4096 == 1 {
			return ctx.Err()
		}
		return nil
	})
	if err != nil {
		return err
	}
	reach(c.scene.Length)
	for _, b := range f.breaches {
		where := fmt.Sprintf("%s, %s to %s", name, c.scene.Clock(b.start), c.scene.Clock(b.end))
		if b.count > 1 {
			where += fmt.Sprintf(", the first of %d", b.count)
		}
		c.findings.AddMany(c.cite(*b.rule), b.count, where, "found %s, expected %s", b.found, b.expected)
	}
	return nil
}

func (f *follower) checkChannel(s *bridge.State, index int) {
	l := &f.Beds
	if index > 0 && !l.Timed {
		f.breaks(&ruleTiming, "one block", func() string { return "another block" })
	}
	f.checkLevels(s, l.Gain, l.Diffuse, l.Importance, l.HeadLock)
}

func (f *follower) checkLevels(s *bridge.State, gain bridge.GainLimits, diffuse, importance bridge.Steps, headLock bool) {
	switch g := s.Gain; {
	case g == 1, g == 0 && gain.Mute, g != 0 && g >= gain.Min-slack && g <= gain.Max*(1+slack):
	case gain.Max > 0:
		f.breaks(&ruleGain, "one within that range", func() string { return fmt.Sprintf("gain %.6g, outside %.3g to %.5g", g, gain.Min, gain.Max) })
	case gain.Mute:
		f.number(&ruleGain, "gain", g, "1 or 0")
	default:
		f.number(&ruleGain, "gain", g, "1")
	}
	if !holds(diffuse, s.Diffuse) {
		f.number(&ruleDiffuse, "diffuseness", s.Diffuse, coarse[int(diffuse)])
	}
	if !holds(importance, 1-s.Importance) {
		f.number(&ruleParameter, "importance", s.Importance, "full importance")
	}
	if s.HeadLocked && !headLock {
		f.breaks(&ruleParameter, "no head lock", func() string { return "a head lock" })
	}
}

// coarse names the values that a resolution of 0 or 1 holds.
var coarse = [2]string{"0", "0 or 1"}

// holds reports whether a quantity from 0 to 1 has a place. Any resolution
// finer than a flag is a matter of syntax, which a decoded value has met.
func holds(steps bridge.Steps, v float64) bool {
	return steps != 0 && steps != 1 || math.Abs(steps.Round(v)-v) <= slack
}

func (f *follower) checkObject(s *bridge.State) {
	l := &f.Objects
	f.checkLevels(s, l.Gain, l.Diffuse, l.Importance, l.HeadLock)
	f.checkPlace(s)
	f.checkZones(s.Zones)
	if s.Divergence.Amount != 0 && !l.Divergence {
		f.number(&ruleParameter, "divergence", s.Divergence.Amount, "no divergence")
	}
	if s.Screen != (bridge.ScreenLink{}) && !l.Screen {
		f.breaks(&ruleParameter, "no link to the screen", func() string { return "a position that follows the screen" })
	}
	if s.Snap.On && s.Snap.Limited && l.SnapDistance == 0 {
		f.number(&ruleParameter, "snap distance", s.Snap.Distance, "a snap with no limit")
	}
}

func (f *follower) checkPlace(s *bridge.State) {
	l, at, size := &f.Objects, s.Position.Coordinates, s.Size
	position := func() string { return fmt.Sprintf("the position %.6g", at) }
	sizes := func() string {
		return fmt.Sprintf("width %.6g, depth %.6g and height %.6g", size.Width, size.Depth, size.Height)
	}
	if s.Position.Polar {
		if !l.Polar {
			f.breaks(&rulePosition, "a Cartesian one", func() string { return "a polar position" })
		}
		return
	}
	if !l.Unbounded && max(math.Abs(at[0]), math.Abs(at[1]), math.Abs(at[2])) > 1+slack {
		f.breaks(&rulePosition, "X, Y and Z within the room, -1 to 1", position)
	}
	if !l.BelowFloor && at[2] < -slack {
		f.breaks(&rulePosition, "Z of 0 or more", position)
	}
	largest, smallest := max(size.Width, size.Depth, size.Height), min(size.Width, size.Depth, size.Height)
	switch {
	case l.Size == 0 && largest > 0:
		f.breaks(&ruleSize, "a point", sizes)
	case !l.Unbounded && largest > 1+slack:
		f.breaks(&ruleSize, "0 to 1", sizes)
	case !l.SizePerAxis && largest-smallest > slack:
		f.breaks(&ruleSize, "one size for all axes", sizes)
	}
}

func (f *follower) checkZones(zones bridge.Zones) {
	if _, preset := zones.Preset(); preset {
		return
	}
	l := &f.Objects
	gains, ok := zones.Gains()
	if !ok {
		if !l.ZoneRegions {
			f.breaks(&ruleZones, "the regions of one of the twelve presets", func() string { return "other excluded regions" })
		}
		return
	}
	if _, fine := zones.FineGains(); fine && !l.FineZones {
		f.breaks(&ruleZones, "nine", func() string { return "nineteen zones" })
	}
	found := func() string { return fmt.Sprintf("the zone gains %.3g", gains) }
	if l.ZoneGains == 0 {
		if _, preset := bridge.ZoneGains(gains).Preset(); !preset {
			f.breaks(&ruleZones, "one of the twelve presets", found)
		}
		return
	}
	for _, gain := range gains {
		if !holds(l.ZoneGains, gain) {
			f.breaks(&ruleZones, "each to be 0 or 1", found)
			return
		}
	}
}
