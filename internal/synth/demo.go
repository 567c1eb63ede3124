package synth

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

const demoSeconds = 10

// Demo returns ten seconds of music: a soft chord in a 7.1.2 bed, a bell that
// circles the room, wind that passes overhead, and drops in the corners.
func Demo() *bridge.Scene {
	audio := &voices{length: demoSeconds * sampleRate}
	scene := &bridge.Scene{
		SampleRate: sampleRate, Length: audio.length, FrameRate: bridge.NewRate(24, 1),
		Title: "mixbridge demo", Audio: audio,
	}
	bed := bridge.Bed{Element: bridge.Element{ID: "bed", Name: "Chord"}}
	chord := []float64{48, 55, 60, 36, 64, 67, 52, 59, 71, 74}
	for i, speaker := range bridge.LayoutSpeakers("7.1.2") {
		track := audio.add(sound(func(t float64) float64 {
			return 0.025 * (1 + 0.3*math.Sin(t*(1+float64(i)/5))) * tone(chord[i], t)
		}))
		bed.Channels = append(bed.Channels, bridge.Channel{Speaker: speaker, Signal: bridge.Signal{Track: track}})
	}
	scene.Beds = []bridge.Bed{bed}

	for _, o := range []struct {
		name  string
		sound func(t float64) float64
		state func(t float64) bridge.State
	}{{"Circling bell", bell, circle}, {"Wind overhead", wind, flyOver}, {"Corner drops", drops, corners}} {
		scene.Objects = append(scene.Objects, bridge.Object{
			Element: bridge.Element{ID: o.name, Name: o.name},
			Signal:  bridge.Signal{Track: audio.add(sound(o.sound)), Blocks: path(o.state)},
		})
	}
	return scene
}

// sound makes a voice of a function of time, faded in and out.
func sound(wave func(t float64) float64) voice {
	return func(span *bridge.Span, i int, at int64) {
		out := span.Fill(i)
		for k := range out {
			t := float64(at+int64(k)) / sampleRate
			out[k] = int32(math.Round(wave(t) * max(min(t*4, demoSeconds-t, 1), 0) * fullScale))
		}
	}
}

// path samples a movement every 512 samples, as a mixing desk would.
func path(state func(t float64) bridge.State) (blocks bridge.BlockList) {
	const step, length = 512, demoSeconds * sampleRate
	for at := int64(0); at < length; at += step {
		s := state(float64(at) / sampleRate)
		if last := len(blocks) - 1; last >= 0 && blocks[last].State == s {
			blocks[last].End = min(at+step, length)
		} else {
			blocks = append(blocks, event(at, min(at+step, length), s))
		}
	}
	return blocks
}

// tone is a sine at a MIDI note.
func tone(note, t float64) float64 { return math.Sin(2 * math.Pi * 440 * math.Exp2((note-69)/12) * t) }

// pluck plays notes in turn, so many a second, each dying away.
func pluck(notes []float64, tempo, t float64) float64 {
	beat, part := math.Modf(t * tempo)
	note := notes[int(beat)%len(notes)]
	shape := min(part*100, (1-part)*20, 1) * math.Exp(-4*part)
	return shape * (tone(note, t) + 0.3*tone(note+12, t) + 0.1*tone(note+19, t))
}

func bell(t float64) float64 { return 0.12 * pluck([]float64{72, 76, 79, 83, 84, 79, 76, 74}, 4, t) }

func drops(t float64) float64 { return 0.1 * pluck([]float64{55, 60, 57, 64}, 1, t) }

func wind(t float64) float64 {
	swell := math.Sin(math.Pi * t / demoSeconds)
	return 3 * swell * swell * float64(noise()[int(t*sampleRate)%noiseLength]) / fullScale
}

// circle goes round the walls twice, anticlockwise from the screen.
func circle(t float64) bridge.State {
	sin, cos := math.Sincos(4 * math.Pi * t / demoSeconds)
	wall := max(math.Abs(sin), math.Abs(cos))
	return bridge.PlainState(bridge.Cartesian(-sin/wall, cos/wall, 0))
}

func flyOver(t float64) bridge.State {
	s := bridge.PlainState(bridge.Cartesian(0, 1-2*t/demoSeconds, math.Sin(math.Pi*t/demoSeconds)))
	s.Size = bridge.Cube(0.2)
	return s
}

func corners(t float64) bridge.State {
	s := bridge.PlainState([]bridge.Speaker{bridge.L, bridge.Rrs, bridge.R, bridge.Lrs}[int(t)%4].Room())
	s.Snap.On = true
	return s
}
