package synth

import (
	"cmp"
	"fmt"
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// A Workload is a master with a 7.1.2 bed and 118 objects, each with noise of
// its own and a path of its own.
type Workload struct {
	Length int64 // samples
	// Burst and Period say that an object sounds for Burst samples in every
	// Period. The bed always sounds.
	Burst, Period int64
	// Step is the length of a block while an object sounds. It divides Burst
	// and Period.
	Step int64
	// Objects, unless 0, replaces the 118.
	Objects int64
}

const workloadObjects = 118

// Dense has every track sounding throughout, with 24 blocks a second.
func Dense(seconds int64) Workload {
	return Workload{Length: seconds * sampleRate, Burst: 2000, Period: 2000, Step: 2000}
}

// Film has each object sounding 15% of the time, with 94 blocks a second.
func Film(seconds int64) Workload {
	return Workload{Length: seconds * sampleRate, Burst: 141 * 512, Period: 940 * 512, Step: 512}
}

// ManyBlocks has at least so many blocks in all, over as little audio as will
// hold them.
func ManyBlocks(blocks int64) Workload {
	const step = 4
	each := (blocks + workloadObjects - 1) / workloadObjects
	return Workload{Length: each * step, Burst: step, Period: step, Step: step}
}

// OnePath has so many blocks on a single object.
func OnePath(blocks int64) Workload {
	const step = 4
	return Workload{Length: blocks * step, Burst: step, Period: step, Step: step, Objects: 1}
}

// Scene returns the master.
func (w Workload) Scene() *bridge.Scene {
	audio := &voices{length: w.Length}
	scene := &bridge.Scene{SampleRate: sampleRate, Length: w.Length, FrameRate: bridge.NewRate(24, 1), Audio: audio}
	bed := bridge.Bed{Element: bridge.Element{ID: "bed", Name: "Bed"}}
	for _, speaker := range bridge.LayoutSpeakers("7.1.2") {
		track := audio.add(func(span *bridge.Span, i int, at int64) { copyNoise(span.Fill(i), i, at) })
		bed.Channels = append(bed.Channels, bridge.Channel{Speaker: speaker, Signal: bridge.Signal{Track: track}})
	}
	scene.Beds = []bridge.Bed{bed}
	for n := range cmp.Or(w.Objects, workloadObjects) {
		m := mover{w, n}
		scene.Objects = append(scene.Objects, bridge.Object{
			Element: bridge.Element{ID: fmt.Sprint(n + 1), Name: fmt.Sprintf("Object %d", n+1)},
			Signal:  bridge.Signal{Track: audio.add(m.play), Blocks: m},
		})
	}
	return scene
}

// A mover is the audio and the blocks of one object of a workload.
type mover struct {
	Workload
	number int64
}

// phase returns how far into its period the object is.
func (m mover) phase(at int64) int64 { return (at + m.number*37*m.Step) % m.Period }

func (m mover) play(span *bridge.Span, i int, at int64) {
	for done := int64(0); done < int64(span.Len()); {
		phase := m.phase(at + done)
		if phase >= m.Burst {
			done += m.Period - phase
			continue
		}
		if span.Track(i) == nil {
			clear(span.Fill(i))
		}
		end := min(done+m.Burst-phase, int64(span.Len()))
		copyNoise(span.Track(i)[done:end], i, at+done)
		done = end
	}
}

// end returns the end of the block that starts at a time. A rest is one block.
func (m mover) end(start int64) int64 {
	if phase := m.phase(start); phase >= m.Burst {
		return min(start+m.Period-phase, m.Length)
	}
	return min(start+m.Step, m.Length)
}

func (m mover) Len() (n int64) {
	for at := int64(0); at < m.Length; at = m.end(at) {
		n++
	}
	return n
}

func (m mover) Cursor() bridge.Cursor { return &moverCursor{mover: m} }

type moverCursor struct {
	mover
	at int64
}

func (c *moverCursor) Next(b *bridge.Block) bool {
	if c.at >= c.Length {
		return false
	}
	angle := float64(c.at/c.Step)*0.02*(1+float64(c.number%7)/4) + float64(c.number)
	sin, cos := math.Sincos(angle)
	*b = event(c.at, c.end(c.at), bridge.PlainState(bridge.Cartesian(sin, cos, 0.5+0.5*math.Sin(angle/3))))
	c.at = b.End
	return true
}

func (c *moverCursor) Err() error { return nil }

// event returns a block with the short glide that Dolby's tools give each one.
func event(start, end int64, state bridge.State) bridge.Block {
	const glide = 250
	b := bridge.Block{Start: start, End: end, State: state}
	if start > 0 {
		b.Ramp = min(glide, end-start)
	}
	return b
}
