// Package survey reduces a master to what a page can draw: how loud each
// signal is in each of a few hundred steps of time, and where each object goes
// while it sounds. It reads audio and blocks once, side by side, and its memory
// does not grow with the length.
package survey

import (
	"context"
	"errors"
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// Floor is the level in dBFS at or under which a signal counts as silent. It
// lies just above the dither of 16-bit audio.
const Floor = -90

var floor = math.Pow(10, Floor/20.0)

// A Grid is the resolution of a survey.
type Grid struct {
	// Span is the number of samples that the steps cover, at least the length
	// of the scene.
	Span int64
	// Steps is the number of equal parts of the span.
	Steps int
	// Points bounds the points of one path. It is at least LeastPoints.
	Points int
}

// Start returns the first sample of a step.
func (g Grid) Start(step int) int64 { return bridge.Scale(int64(step), g.Span, int64(g.Steps)) }

// A Place is X, Y and Z in the room.
type Place [3]float32

// Nowhere is the place of an object while no block is in force.
var Nowhere = Place{math.MaxFloat32}

// A Lane is what was found of one signal.
type Lane struct {
	// Peaks holds the largest sample of each step, after gains and gaps, with
	// full scale at 1.
	Peaks []float32
	// Sounding counts the samples in the stretches that peak above Floor.
	Sounding int64
	// Places holds the exact place at the start of each step. It is nil unless
	// the signal is an object.
	Places []Place
	Path   Path
}

// Scene returns a lane for each signal, in the order of Scene.Signals.
func Scene(ctx context.Context, scene *bridge.Scene, grid Grid) ([]*Lane, error) {
	lanes, followers := prepare(scene, grid)
	step := 0
	err := bridge.EachSpan(ctx, scene.Audio, 0, scene.Length, func(at int64, span *bridge.Span) error {
		for from, end := at, at+int64(span.Len()); from < end; {
			for step+1 < grid.Steps && grid.Start(step+1) <= from {
				step++
			}
			to, opens := end, grid.Start(step) == from
			if step+1 < grid.Steps {
				to = min(end, grid.Start(step+1))
			}
			for _, f := range followers {
				if opens {
					f.mark(step, from)
				}
				if samples := span.Track(f.track); samples != nil {
					f.follow(step, from, samples[from-at:to-at])
				}
			}
			from = to
		}
		return nil
	})
	for _, f := range followers {
		f.Path.thin()
		err = errors.Join(err, f.cursor.Err())
	}
	return lanes, err
}

func prepare(scene *bridge.Scene, grid Grid) (lanes []*Lane, followers []*follower) {
	objects := map[*bridge.Signal]bool{}
	for i := range scene.Objects {
		objects[&scene.Objects[i].Signal] = true
	}
	always := bridge.BlockList{{End: scene.Length, State: bridge.PlainState(bridge.Position{})}}
	for _, signal := range scene.Signals() {
		lane := &Lane{Peaks: make([]float32, grid.Steps)}
		if objects[signal] {
			lane.Path = Path{most: grid.Points, quick: int64(scene.SampleRate) / jumpsPerSecond}
			lane.Places = make([]Place, grid.Steps)
			for i := range lane.Places {
				lane.Places[i] = Nowhere
			}
		}
		f := &follower{Lane: lane, track: signal.Track, encoding: scene.Audio.Encoding(), cursor: always.Cursor(), heardTo: -1}
		if signal.Blocks != nil {
			f.cursor = signal.Blocks.Cursor()
		}
		f.live = f.cursor.Next(&f.block)
		lanes, followers = append(lanes, lane), append(followers, f)
	}
	return lanes, followers
}

// A follower fills the lane of one signal.
type follower struct {
	*Lane
	track    int
	encoding bridge.Encoding

	cursor  bridge.Cursor
	live    bool // block has not ended
	block   bridge.Block
	from    bridge.State // where the block's ramp starts
	rampEnd int64
	heardTo int64 // the end of the last stretch that sounded
}

// reach moves to the first block that ends after a time.
func (f *follower) reach(at int64) {
	for f.live && f.block.End <= at {
		end := f.block.End
		f.from, f.rampEnd = f.block.State, 0
		if f.live = f.cursor.Next(&f.block); f.block.Start == end {
			f.rampEnd = end + f.block.Ramp
		}
	}
}

func (f *follower) state(at int64) (bridge.Position, float64) {
	if at >= f.rampEnd || f.block.Ramp == 0 {
		return f.block.Position, f.block.Gain
	}
	s := f.from.Toward(f.block.State, float64(at-f.block.Start)/float64(f.block.Ramp))
	return s.Position, s.Gain
}

func (f *follower) mark(step int, at int64) {
	if f.reach(at); f.Places != nil && f.live && f.block.Start <= at {
		position, _ := f.state(at)
		f.Places[step] = InRoom(position)
	}
}

// blink is the length in samples under which a quiet stretch is taken for a
// zero crossing and not for silence.
const blink = 64

// follow takes samples that lie within one step.
func (f *follower) follow(step int, start int64, samples []int32) {
	for at, end := start, start+int64(len(samples)); at < end; {
		if f.reach(at); !f.live || f.block.Start >= end {
			return
		}
		at = max(at, f.block.Start)
		to := min(end, f.block.End)
		if at < f.rampEnd {
			to = min(to, f.rampEnd)
		}
		first, firstGain := f.state(at)
		last, lastGain := f.state(to)
		gain := max(math.Abs(firstGain), math.Abs(lastGain))
		level := gain * peak(f.encoding, samples[at-start:to-start])
		f.Peaks[step] = max(f.Peaks[step], float32(min(level, math.MaxFloat32)))
		if level > floor {
			f.Sounding += to - at
			if f.Places != nil {
				f.Path.add(at, InRoom(first), f.heardTo != at)
				f.Path.add(to, InRoom(last), false)
			}
			f.heardTo = to
		} else if f.heardTo == at && to-at < blink && gain > 0 {
			f.heardTo = to
		}
		at = to
	}
}

func peak(encoding bridge.Encoding, samples []int32) float64 {
	var low, high int32
	if encoding == bridge.Float32 {
		for _, s := range samples {
			high = max(high, s&math.MaxInt32) // magnitudes sort as their bits do
		}
		return float64(math.Float32frombits(uint32(high)))
	}
	for _, s := range samples {
		low, high = min(low, s), max(high, s)
	}
	scale := float64(1 << 23)
	if encoding == bridge.Int32 {
		scale = 1 << 31
	}
	return max(-float64(low), float64(high)) / scale
}

// Reach bounds each coordinate of a Place.
const Reach = 2

// InRoom returns the place of a position, by ITU-R BS.2127 if it is polar. One
// that is beyond Reach keeps its direction.
func InRoom(p bridge.Position) Place {
	if p.Polar {
		p = coords.ToCartesian(p)
	}
	v := coords.Vector(p.Coordinates)
	if far := v.Reach(); far > Reach {
		v = v.Scale(Reach / far)
	}
	return Place{float32(v[0]), float32(v[1]), float32(v[2])}
}
