package iab

import (
	"errors"
	"runtime"
	"slices"
	"sync"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/formats/iab/dlc"
)

// maxDecoders bounds the frames that one reader decodes ahead. Each takes up
// to 2 MB.
const maxDecoders = 8

// audio is the sound of a stream, decoded as it is asked for.
type audio struct {
	*stream
	members map[identity]*member
	tracks  int
}

func (a *audio) Tracks() int               { return a.tracks }
func (a *audio) Encoding() bridge.Encoding { return bridge.Int24 }

func (a *audio) Reader(start int64) (bridge.AudioReader, error) {
	n := int64(a.format.Samples())
	r := &audioReader{audio: a, frame: int(min(start/n, int64(len(a.frames)))), offset: int(start % n)}
	for i := range min(runtime.GOMAXPROCS(0)+1, maxDecoders) {
		d := &frameDecoder{audio: a, reader: newFrameReader(a.stream), todo: make(chan int, 1), done: make(chan error, 1)}
		r.decoders = append(r.decoders, d)
		r.running.Go(d.work)
		r.request(d, r.frame+i)
	}
	return r, nil
}

// An audioReader hands out frames in order, from decoders that take turns.
type audioReader struct {
	*audio
	decoders []*frameDecoder
	running  sync.WaitGroup
	turn     int  // the decoder that has the current frame
	ready    bool // and has finished it
	frame    int
	offset   int // samples into the frame
	err      error
}

func (r *audioReader) request(d *frameDecoder, frame int) {
	if frame < len(r.frames) {
		d.todo <- frame
	}
}

func (r *audioReader) Read(span *bridge.Span, n int) error {
	span.Reset(r.tracks, n)
	for at := 0; at < n && r.frame < len(r.frames) && r.err == nil; {
		d := r.decoders[r.turn]
		if !r.ready {
			if r.ready, r.err = true, <-d.done; r.err != nil {
				break
			}
		}
		count := min(n-at, r.format.Samples()-r.offset)
		for _, s := range d.sounding {
			out := span.Track(s.track)
			if out == nil {
				out = span.Fill(s.track)
				clear(out[:at])
				clear(out[at+count:])
			}
			copy(out[at:at+count], s.samples[r.offset:])
		}
		at += count
		if r.offset += count; r.offset == r.format.Samples() {
			r.request(d, r.frame+len(r.decoders))
			r.frame, r.offset, r.ready, r.turn = r.frame+1, 0, false, (r.turn+1)%len(r.decoders)
		}
	}
	return r.err
}

var errClosed = errors.New("iab: the audio reader is closed")

func (r *audioReader) Close() error {
	for _, d := range r.decoders {
		close(d.todo)
	}
	r.running.Wait()
	r.decoders, r.err = nil, errClosed
	return nil
}

// A frameDecoder decodes one frame at a time, on a goroutine of its own.
type frameDecoder struct {
	*audio
	reader *frameReader
	todo   chan int
	done   chan error

	sounding []decoded
	buffers  [][]int32 // one for each of sounding
	dlc      dlc.Decoder
	coded    []dlc.Signal
	elements []*bitstream.Element // goes with coded
}

type decoded struct {
	track   int
	samples []int32
}

func (d *frameDecoder) work() {
	for frame := range d.todo {
		d.done <- d.decode(frame)
	}
}

func (d *frameDecoder) decode(frame int) error {
	d.sounding, d.coded, d.elements = d.sounding[:0], d.coded[:0], d.elements[:0]
	if !d.holds(frame) {
		return nil
	}
	if err := d.reader.load(frame); err != nil {
		if d.forgives(err) { // and was logged when the metadata was read
			return nil
		}
		return err
	}
	for _, p := range d.reader.parts {
		if err := d.addPart(p); err != nil {
			return err
		}
	}
	if len(d.coded) == 0 {
		return nil
	}
	err := d.dlc.Decode(d.reader.Format, d.coded...)
	if fault, ok := errors.AsType[*dlc.Error](err); ok {
		e := d.elements[fault.Signal]
		err = d.reader.malformed(e.DataOffset+fault.Offset, "in the DLC audio with AudioDataID %d: %w", e.AudioID, fault.Err)
	}
	if d.forgives(err) {
		d.silenced(frame, err)
		d.sounding, err = d.sounding[:0], nil
	}
	return err
}

func (d *frameDecoder) addPart(p part) error {
	m := d.members[p.identity]
	if m == nil {
		return d.changed(p)
	}
	if p.kind == bitstream.ObjectDefinition {
		return d.add(m.signals[0].track, p.element.Object.AudioID)
	}
	for _, c := range p.element.Bed.Channels {
		i := slices.Index(m.channels, c.ID)
		if i < 0 {
			return d.changed(p)
		}
		if err := d.add(m.signals[i].track, c.AudioID); err != nil {
			return err
		}
	}
	return nil
}

func (d *frameDecoder) changed(p part) error {
	return d.reader.malformed(p.element.Offset, "found a %v that was not there when the file was opened, expected the file not to change", p.kind)
}

// add decodes PCM at once. DLC waits, to be decoded with the rest of the frame's.
func (d *frameDecoder) add(track int, audioID uint32) error {
	e := d.reader.audio[audioID]
	if e == nil || e.ID == bitstream.AudioDataPCM && isZero(e.Data) {
		return nil
	}
	if len(d.sounding) == len(d.buffers) {
		d.buffers = append(d.buffers, make([]int32, d.format.Samples()))
	}
	samples := d.buffers[len(d.sounding)]
	d.sounding = append(d.sounding, decoded{track, samples})
	if e.ID == bitstream.AudioDataPCM {
		return bitstream.DecodePCM(samples, e.Data, d.reader.BitDepth)
	}
	d.coded, d.elements = append(d.coded, dlc.Signal{Data: e.Data, Samples: samples}), append(d.elements, e)
	return nil
}
