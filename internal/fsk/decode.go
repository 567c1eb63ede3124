package fsk

import (
	"encoding/binary"
	"fmt"

	"github.com/google/uuid"
)

// A Decoder reads a signal whose packets are aligned with the frames, as they
// are in a track file. Level and polarity do not matter.
type Decoder struct {
	shape
	waves [2][]int32
	id    uuid.UUID
	seen  byte // a bit for each quarter of id
}

// NewDecoder returns a decoder for one sound file.
func NewDecoder(editRate, sampleRate int) (*Decoder, error) {
	s, err := shapeOf(editRate, sampleRate)
	return &Decoder{shape: s, waves: symbols[s.bitSamples]}, err
}

// ID returns the UUID that the signal carries, once all of it has been read.
// That takes at most four frames.
func (d *Decoder) ID() (id uuid.UUID, whole bool) { return d.id, d.seen == 0b1111 }

// Next reads one frame of samples, and returns the frame number in it.
func (d *Decoder) Next(samples []int32) (frame int, err error) {
	size := d.packetBits * d.bitSamples
	if len(samples) != d.packets*size {
		return 0, fmt.Errorf("found %d samples, expected a frame of %d", len(samples), d.packets*size)
	}
	for i := range d.packets {
		packet := d.demodulate(samples[i*size:])
		if err := d.take(&packet); err != nil {
			return 0, err
		}
		number := int(binary.BigEndian.Uint32(packet[6:]) % maxFrames)
		if i > 0 && number != frame {
			return 0, fmt.Errorf("found packets for frames %d and %d in one frame, expected one number", frame, number)
		}
		frame = number
	}
	return frame, nil
}

// demodulate takes each bit for the symbol that it is more like.
func (d *Decoder) demodulate(samples []int32) (packet [packetBytes]byte) {
	for i := range 8 * packetBytes {
		var zero, one int64
		for k, v := range samples[i*d.bitSamples:][:d.bitSamples] {
			zero += int64(v) * int64(d.waves[0][k])
			one += int64(v) * int64(d.waves[1][k])
		}
		if max(one, -one) > max(zero, -zero) {
			packet[i/8] |= 0x80 >> (i % 8)
		}
	}
	return packet
}

func (d *Decoder) take(packet *[packetBytes]byte) error {
	if word := binary.BigEndian.Uint16(packet[:]); word != syncWord {
		return fmt.Errorf("found the bits %04x, expected the sync word %04x", word, syncWord)
	}
	if found, want := binary.BigEndian.Uint16(packet[10:]), crc(packet); found != want {
		return fmt.Errorf("found a packet with the CRC %04x, expected %04x", found, want)
	}
	if code := packet[2] >> 4; code != d.code {
		return fmt.Errorf("found the rate code %d, expected %d for %d frames a second", code, d.code, editRates[d.code])
	}
	q := packet[2] & 3
	quarter, found := d.id[4*q:][:4], [4]byte(packet[3:7])
	if d.seen>>q&1 == 1 && [4]byte(quarter) != found {
		return fmt.Errorf("found %x as quarter %d of the UUID, expected %x as before", found, q, quarter)
	}
	copy(quarter, found[:])
	d.seen |= 1 << q
	return nil
}
