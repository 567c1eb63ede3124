package dbmd

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"

	"github.com/mixbridge/mixbridge/bridge"
)

// MaxTracks is the greatest number of tracks that a chunk is written for.
const MaxTracks = 128

// The layout of segment 10: a header, nine trims, a byte of trim bypass for
// each track, and a byte of headphone settings for each track.
const (
	trimsSync = "\xBD\x6F\x72\xF8"
	countAt   = 4
	trimsAt   = 7
	trimSize  = 15 // a flag, three float32 levels, two balances
	tracksAt  = trimsAt + 9*trimSize

	automatic    = 1
	balanceSign  = 0x80
	balanceSteps = 127
)

var (
	bypassField = field[bool]{"trim bypass", 0, 3, []bool{false, true}}
	modeField   = field[bridge.BinauralMode]{"binaural mode", 0, 7, []bridge.BinauralMode{
		bridge.BinauralOff, bridge.BinauralNear, bridge.BinauralFar, bridge.BinauralMid, "",
	}}
	// Only code 2 is known for certain. Dolby's files have 0 where a binaural
	// mode is set, and so it is taken as the usual mode, scene relative.
	trackingField = field[bridge.HeadTracking]{"head tracking", 6, 3, []bridge.HeadTracking{
		bridge.SceneRelative, bridge.HeadRelative, "",
	}}
)

func trackCount(b []byte) int { return int(binary.LittleEndian.Uint16(b[countAt:])) }

func checkTrims(b []byte) error {
	switch {
	case len(b) < tracksAt:
		return fmt.Errorf("found %d bytes, expected at least %d", len(b), tracksAt)
	case string(b[:countAt]) != trimsSync:
		return fmt.Errorf("found % x at its start, expected % x", b[:countAt], trimsSync)
	case len(b) < tracksAt+2*trackCount(b):
		return fmt.Errorf("found %d bytes, expected %d for %d tracks", len(b), tracksAt+2*trackCount(b), trackCount(b))
	}
	return nil
}

// Tracks returns the entry for each track, and logs the codes that it does not
// know. The mode of an LFE channel is given as stored, usually off.
func (c *Chunk) Tracks(log *bridge.Log) []Track {
	b := c.find(trimsID)
	if b == nil {
		return nil
	}
	tracks := make([]Track, trackCount(b))
	for i := range tracks {
		headphones := b[tracksAt+len(tracks)+i]
		tracks[i] = Track{
			TrimBypass: bypassField.read(b[tracksAt+i], bridge.PlaybackLost, log),
			Headphones: bridge.Headphones{
				Mode:     modeField.read(headphones, bridge.HeadphonesLost, log),
				Tracking: trackingField.read(headphones, bridge.HeadphonesLost, log),
			},
		}
	}
	if extra := len(b) - tracksAt - 2*len(tracks); extra > 0 {
		log.Addf(bridge.ExtraLost, "", "%d bytes after the entries for tracks in dbmd", extra)
	}
	return tracks
}

func levels(t *bridge.Trim) [3]*float64 { return [...]*float64{&t.Centre, &t.Surround, &t.Height} }

func balances(t *bridge.Trim) [2]*float64 {
	return [...]*float64{&t.OverheadBalance, &t.ListenerBalance}
}

func readTrims(b []byte, p *bridge.Playback, log *bridge.Log) {
	for i := range p.Trims {
		row, t := b[trimsAt+i*trimSize:][:trimSize], &p.Trims[i]
		if *t = (bridge.Trim{Manual: row[0]&automatic == 0}); !t.Manual {
			continue
		}
		for j, level := range levels(t) {
			*level = shortest(math.Float32frombits(binary.LittleEndian.Uint32(row[1+4*j:])))
			if math.IsNaN(*level) || math.IsInf(*level, 0) {
				log.Addf(bridge.PlaybackLost, "", "a trim in dbmd is not a finite number, and was read as 0 dB")
				*level = 0
			}
		}
		for j, balance := range balances(t) {
			steps := int(row[13+j] &^ balanceSign)
			if row[13+j]&balanceSign != 0 {
				steps = -steps
			}
			*balance = float64(steps) / balanceSteps
		}
	}
}

// shortest returns the decimal that a person typed: -0.1, not -0.10000000149.
func shortest(v float32) float64 {
	decimal, _ := strconv.ParseFloat(strconv.FormatFloat(float64(v), 'g', -1, 32), 64)
	return decimal
}

// writeTrims returns segment 10. Of an old one, only the header is kept.
func writeTrims(old []byte, p *bridge.Playback, tracks []Track, log *bridge.Log) []byte {
	b := make([]byte, tracksAt+2*len(tracks))
	copy(b[:trimsAt], old)
	copy(b, trimsSync)
	binary.LittleEndian.PutUint16(b[countAt:], uint16(len(tracks)))
	for i := range p.Trims {
		writeTrim(b[trimsAt+i*trimSize:][:trimSize], &p.Trims[i], log)
	}
	for i, t := range tracks {
		if t.LFE && t.Headphones.Mode == "" {
			t.Headphones.Mode = bridge.BinauralOff
		}
		bypassField.write(&b[tracksAt+i], t.TrimBypass)
		modeField.write(&b[tracksAt+len(tracks)+i], t.Headphones.Mode)
		trackingField.write(&b[tracksAt+len(tracks)+i], t.Headphones.Tracking)
	}
	return b
}

func writeTrim(row []byte, t *bridge.Trim, log *bridge.Log) {
	if !t.Manual {
		row[0] = automatic
		return
	}
	rounded := func(what string, wanted, stored float64) {
		if stored != wanted {
			log.Add(bridge.ParameterRounded, bridge.Event{Detail: what, Error: math.Abs(stored - wanted)})
		}
	}
	for j, level := range levels(t) {
		binary.LittleEndian.PutUint32(row[1+4*j:], math.Float32bits(float32(*level)))
		rounded("trim levels", *level, shortest(float32(*level)))
	}
	for j, balance := range balances(t) {
		steps := math.Round(max(-1, min(*balance, 1)) * balanceSteps)
		if row[13+j] = byte(math.Abs(steps)); steps <= 0 { // Dolby's tools set the sign on zero
			row[13+j] |= balanceSign
		}
		rounded("front-to-back balances", *balance, steps/balanceSteps)
	}
}
