package dbmd

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
)

// Offsets in segment 9. The origin text comes before the tool's name.
const (
	toolAt        = 32
	toolVersionAt = 96 // major, minor, micro
	rateAt        = 111
	ffoaAt        = 112 // signed hours, minutes, then 32 bits of ticks
	downmixAt     = 139
	warpAt        = 152
	atmosSize     = 248

	noFFOA         = 0xFF // as the hours
	ticksPerSecond = 100_000
	ticksPerMinute = 60 * ticksPerSecond
)

// atmosDefaults holds the bytes of unknown meaning on which real files agree.
var atmosDefaults = [atmosSize]byte{
	103: 0x03, 118: 0x03, 134: 0xF0, 135: 0x08,
	168: 0xF0, 170: 0x08, 184: 0xF0, 186: 0x08, 200: 0xF0, 202: 0x08,
}

type timecodeRate struct {
	rate bridge.Rate
	drop bool
}

var (
	rateField = field[timecodeRate]{"frame rate", 0, 0xF, []timecodeRate{
		{}, {rate: bridge.NewRate(24000, 1001)}, {rate: bridge.NewRate(24, 1)}, {rate: bridge.NewRate(25, 1)},
		{bridge.NewRate(30000, 1001), true}, {rate: bridge.NewRate(30000, 1001)}, {rate: bridge.NewRate(30, 1)},
	}}
	downmixField = field[bridge.Downmix]{"stereo downmix", 4, 7, []bridge.Downmix{
		"", bridge.DownmixLoRo, bridge.DownmixProLogic, bridge.DownmixProLogicII, bridge.DownmixDirect,
	}}
	phaseField        = field[bridge.Toggle]{"phase shift", 0, 3, []bridge.Toggle{bridge.Off, bridge.On, "", ""}}
	distributionField = field[bridge.Toggle]{"bed distribution", 6, 3, []bridge.Toggle{bridge.Off, bridge.On, "", ""}}
	warpField         = field[bridge.Warp]{"warp mode", 0, 7, []bridge.Warp{
		bridge.WarpNormal, bridge.WarpWarping, bridge.WarpProLogicIIx, bridge.WarpLoRo, "",
	}}
)

// FrameRates returns the rates that a chunk can state, 24 first.
func FrameRates() []bridge.Rate {
	v := rateField.values
	return []bridge.Rate{v[2].rate, v[1].rate, v[3].rate, v[5].rate, v[6].rate}
}

// Tool returns the name and version of the program that wrote the chunk, by
// its own account, or nothing.
func (c *Chunk) Tool() string {
	b := c.find(atmosID)
	if b == nil || b[toolAt] == 0 {
		return ""
	}
	v := b[toolVersionAt:]
	return fmt.Sprintf("%s %d.%d.%d", text.Field(b[toolAt:toolVersionAt]), v[0], v[1], v[2])
}

func readAtmos(b []byte, scene *bridge.Scene, log *bridge.Log) {
	if r := rateField.read(b[rateAt], bridge.FrameRateLost, log); r.rate.Known() {
		scene.FrameRate, scene.DropFrame = r.rate, r.drop
	}
	if b[ffoaAt] != noFFOA {
		minutes := int64(int8(b[ffoaAt]))*60 + int64(b[ffoaAt+1])
		ticks := minutes*ticksPerMinute + int64(binary.LittleEndian.Uint32(b[ffoaAt+2:]))
		scene.FFOA = new(bridge.Scale(ticks, int64(scene.SampleRate), ticksPerSecond))
	}
	p := &scene.Playback
	p.Downmix = downmixField.read(b[downmixAt], bridge.PlaybackLost, log)
	p.PhaseShift = phaseField.read(b[downmixAt], bridge.PlaybackLost, log)
	p.BedDistribution = distributionField.read(b[warpAt], bridge.PlaybackLost, log)
	p.Warp = warpField.read(b[warpAt], bridge.PlaybackLost, log)
}

// writeAtmos returns segment 9, over the bytes of an old one if there is one.
func writeAtmos(old []byte, scene *bridge.Scene, version string, log *bridge.Log) []byte {
	if old == nil {
		old = atmosDefaults[:]
	}
	b := bytes.Clone(old)
	text.PutField(b[toolAt:toolVersionAt], "mixbridge")
	v := b[toolVersionAt:][:3]
	clear(v)
	// A development build has no number, and is written as 0.0.0.
	_, _ = fmt.Sscanf(strings.TrimPrefix(version, "v"), "%d.%d.%d", &v[0], &v[1], &v[2])

	// Real files pair the upper bits with the presence of a first frame of action.
	if b[rateAt] = 0x20; writeFFOA(b[ffoaAt:][:6], scene, log) {
		b[rateAt] = 0x10
	}
	if !rateField.write(&b[rateAt], timecodeRate{scene.FrameRate, scene.DropFrame}) {
		log.Addf(bridge.FrameRateLost, "", "dbmd has no code for %s frames a second", scene.FrameRate.Decimal())
	}
	p := &scene.Playback
	downmixField.write(&b[downmixAt], p.Downmix)
	distributionField.write(&b[warpAt], p.BedDistribution)
	warpField.write(&b[warpAt], p.Warp)
	if phaseField.write(&b[downmixAt], p.PhaseShift); p.PhaseShift == "" {
		b[downmixAt] |= phaseField.mask // of the two open codes, the one that real files use
	}
	return b
}

// writeFFOA tells whether it stored one.
func writeFFOA(b []byte, scene *bridge.Scene, log *bridge.Log) bool {
	clear(b)
	b[0] = noFFOA
	if scene.FFOA == nil {
		return false
	}
	ticks := bridge.Scale(*scene.FFOA, ticksPerSecond, int64(scene.SampleRate))
	minutes := ticks / ticksPerMinute
	if *scene.FFOA < 0 || minutes/60 > math.MaxInt8 {
		log.Addf(bridge.FFOALost, "", "dbmd holds one only from the first sample to %d hours after it", math.MaxInt8)
		return false
	}
	if off := bridge.Scale(ticks, int64(scene.SampleRate), ticksPerSecond) - *scene.FFOA; off != 0 {
		log.Add(bridge.FFOARounded, bridge.Event{Error: math.Abs(float64(off))})
	}
	b[0], b[1] = byte(minutes/60), byte(minutes%60)
	binary.LittleEndian.PutUint32(b[2:], uint32(ticks%ticksPerMinute))
	return true
}
