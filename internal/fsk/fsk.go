// Package fsk makes and reads the synchronisation signal of SMPTE ST 430-12,
// by which an immersive audio processor follows a cinema server.
//
// The signal is 12,000 bits a second: half a cycle of 6 kHz for a 0 and a whole
// cycle of 12 kHz for a 1, with no jump in phase. Every frame of picture holds
// one, two or four packets. A packet gives the frame rate, the number of the
// frame in its sound file and one quarter of that file's UUID, under a CRC. So
// the signal belongs to one file, and is made anew whenever sound is cut,
// joined or given another identifier.
package fsk

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/google/uuid"
)

const (
	bitsPerSecond = 12000
	syncWord      = 0x4d56
	packetBytes   = 12 // before the padding
	// maxFrames is how many frames the signal can count.
	maxFrames = 1 << 24
)

// editRates lists the frame rates in the order of their codes.
var editRates = []int{24, 25, 30, 48, 50, 60, 96, 100, 120}

// A shape is how packets fill a frame.
type shape struct {
	code                            byte
	packets, packetBits, bitSamples int
}

func shapeOf(editRate, sampleRate int) (shape, error) {
	code := slices.Index(editRates, editRate)
	if code < 0 || sampleRate != 48000 && sampleRate != 96000 {
		return shape{}, fmt.Errorf("found %d frames a second at %d Hz, expected one of %v at 48000 or 96000 Hz for a sync signal",
			editRate, sampleRate, editRates)
	}
	packets := 4 >> (code / 3)
	return shape{byte(code), packets, bitsPerSecond / editRate / packets, sampleRate / bitsPerSecond}, nil
}

// crc is CRC-16/XMODEM. It covers a packet from its rate code to its frame number.
func crc(packet *[packetBytes]byte) (sum uint16) {
	for _, b := range packet[2:10] {
		sum ^= uint16(b) << 8
		for range 8 {
			sum = sum<<1 ^ 0x1021*(sum>>15)
		}
	}
	return sum
}

// symbols holds the 24-bit samples of a 0 and of a 1 by the samples in a bit:
// sines at -20 dBFS, rounded to four decimals as in the files that cinemas play.
var symbols = map[int][2][]int32{
	4: {{321031, 775023, 775023, 321031}, {593158, 593158, -593158, -593158}},
	8: {
		{163661, 466071, 697512, 822754, 822754, 697512, 466071, 163661},
		{321031, 775023, 775023, 321031, -321032, -775023, -775023, -321032},
	},
}

// invert turns a symbol over. One level rounds differently below zero.
func invert(symbol []int32) []int32 {
	out := make([]int32, len(symbol))
	for i, v := range symbol {
		if out[i] = -v; v == 321031 || v == -321032 {
			out[i]--
		}
	}
	return out
}

// An Encoder makes the signal of one sound file, from its first frame.
type Encoder struct {
	shape
	id             uuid.UUID
	waves          [2][2][]int32 // by polarity, then by bit
	polarity       byte
	frame, quarter int
}

// NewEncoder starts the signal for the sound file that has the identifier.
func NewEncoder(id uuid.UUID, editRate, sampleRate int) (*Encoder, error) {
	s, err := shapeOf(editRate, sampleRate)
	if err != nil {
		return nil, err
	}
	up := symbols[s.bitSamples]
	return &Encoder{shape: s, id: id, waves: [2][2][]int32{up, {invert(up[0]), invert(up[1])}}}, nil
}

// Next fills samples, which is one frame long, with the next frame.
func (e *Encoder) Next(samples []int32) {
	for range e.packets {
		var packet [packetBytes]byte
		binary.BigEndian.PutUint16(packet[:], syncWord)
		packet[2] = e.code<<4 | byte(e.quarter)
		binary.BigEndian.PutUint32(packet[6:], uint32(e.frame))
		copy(packet[3:7], e.id[4*e.quarter:])
		binary.BigEndian.PutUint16(packet[10:], crc(&packet))
		for i := range e.packetBits {
			var bit byte
			if i < 8*packetBytes {
				bit = packet[i/8] >> (7 - i%8) & 1
			}
			samples = samples[copy(samples, e.waves[e.polarity][bit]):]
			e.polarity ^= 1 - bit
		}
		e.quarter = (e.quarter + 1) % 4
	}
	e.frame++
}
