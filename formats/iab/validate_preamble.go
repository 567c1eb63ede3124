package iab

import (
	"bytes"
	"hash/crc32"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// preambleMark is never 0.
func preambleMark(preamble []byte) uint32 { return crc32.ChecksumIEEE(preamble) | 1 }

// checkPreamble checks the form of the frame's preamble, and notes it for
// comparison with the audio where Dolby's rule is known: at 48 kHz and 24 or
// 24000/1001 frames a second, with every gain at unity.
func (a *audit) checkPreamble() {
	r := a.frame
	if r.SampleRate != bitstream.Rate48k {
		return // what Dolby writes is unknown
	}
	if a.silence == nil {
		a.silence = bitstream.AppendPreamble(nil, r.Format, nil)
	}
	known := r.FrameRate == bitstream.FPS24 || r.FrameRate == bitstream.FPS23976
	switch {
	case !bytes.HasPrefix(r.Preamble, []byte(dolbyPreamble)) || known && len(r.Preamble) != len(a.silence):
		a.broke(rulePreamble, nil, "found a preamble of %d bytes, expected %d in Dolby's form", len(r.Preamble), len(a.silence))
	case known && !slices.ContainsFunc(r.parts, isWeighted):
		a.preambles[r.index] = preambleMark(r.Preamble)
	}
}

// isWeighted reports whether a part might not enter the mix plainly.
func isWeighted(p part) bool {
	return p.above >= 0 ||
		slices.ContainsFunc(p.element.Bed.Channels, func(c bitstream.Channel) bool { return c.Gain.Value() != 1 }) ||
		slices.ContainsFunc(p.element.Object.Pans, func(pan bitstream.Pan) bool { return pan.Gain.Value() != 1 })
}

// A preambleCheck compares preambles with the audio as that is read, so that it
// is decoded only once. A bitstream has no checksum; this is the nearest thing.
type preambleCheck struct {
	bridge.Audio
	audit *audit
}

func (c *preambleCheck) Reader(start int64) (bridge.AudioReader, error) {
	reader, err := c.Audio.Reader(start)
	if err != nil {
		return nil, err
	}
	return &preambleReader{AudioReader: reader, audit: c.audit, start: start, at: start, sum: make([]int32, c.audit.in.format.Samples())}, nil
}

type preambleReader struct {
	bridge.AudioReader
	audit     *audit
	start, at int64
	sum       []int32 // of the frame that holds at
	preamble  []byte
}

func (r *preambleReader) Read(span *bridge.Span, n int) error {
	if err := r.AudioReader.Read(span, n); err != nil {
		return err
	}
	length := int64(len(r.sum))
	for done := 0; done < n; {
		offset := int(r.at % length)
		count := min(n-done, len(r.sum)-offset)
		for track := range span.Tracks() {
			if samples := span.Track(track); samples != nil {
				bitstream.Mix(r.sum[offset:], samples[done:done+count])
			}
		}
		if done, r.at = done+count, r.at+int64(count); r.at%length == 0 {
			if r.at-length >= r.start {
				r.compare(int(r.at/length) - 1)
			}
			clear(r.sum)
		}
	}
	return nil
}

func (r *preambleReader) compare(frame int) {
	a := r.audit
	if frame >= len(a.preambles) || a.preambles[frame] == 0 {
		return
	}
	if r.preamble = bitstream.AppendPreamble(r.preamble[:0], a.in.format, r.sum); preambleMark(r.preamble) != a.preambles[frame] {
		a.findings.Addf(rulePreamble, place(frame, a.in.frames[frame].Offset), "found a mix of other audio, expected that of this frame")
	}
}
