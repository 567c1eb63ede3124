package rpl

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/text"
)

// unplaced is the state of an object that is given none: the centre of the screen.
var unplaced = bridge.PlainState(bridge.Cartesian(0, 1, 0))

// A prmReader turns the lines of one PRM file into blocks.
type prmReader struct {
	path, element string
	audio         *pcm.WAV // nil if it was lost
	rate          int
	length        int64
	salvage       bool
	log           *bridge.Log
	findings      *bridge.Findings // nil unless the file is being validated
	add           func(*bridge.Block) error

	started bool
	open    bridge.Block // from the last line, whose end is not yet known
	silent  bool         // the last line parks the object
	latest  int64        // the time of the last line, as written

	damaged, surplus, inactive, late bridge.Event
}

func (r *prmReader) read(ctx context.Context, file io.Reader) error {
	lines, err := text.NewLines(file)
	if err != nil {
		return locate.Fault(r.path, err)
	}
	var fields [fieldCount][]byte
	var l line
	for b, ok := lines.Next(); ok; b, ok = lines.Next() {
		if lines.Number()%4096 == 1 && ctx.Err() != nil {
			return ctx.Err()
		}
		count := split(b, &fields)
		if count == 0 {
			continue
		}
		fault := l.parse(&fields, count, r.rate)
		if fault == nil && r.started && l.at < r.latest {
			fault = fmt.Errorf("found the time %s, expected none earlier than the line before, at %s",
				text.Quote(fields[timeField]), text.AppendSeconds(nil, r.latest, r.rate, decimals))
		}
		if fault != nil {
			err = r.forgive(lines.Number(), fault)
		} else {
			if r.findings != nil {
				r.checkLine(lines.Number(), b, &fields, &l)
			}
			err = r.take(&l)
		}
		if err != nil {
			return err
		}
	}
	if fault := lines.Err(); fault != nil {
		if err := r.forgive(lines.Number(), fault); err != nil {
			return err
		}
	}
	return r.finish()
}

func (r *prmReader) forgive(number int, fault error) error {
	if r.findings != nil {
		return r.findings.Blame(ruleLine, bridge.Malformed(r.path, fmt.Sprint("line ", number), "%w", fault))
	}
	if r.damaged.Count == 0 {
		err := bridge.Malformed(r.path, fmt.Sprint("line ", number), "%w", fault)
		if !r.salvage {
			return err
		}
		r.damaged.Detail = err.Error()
	}
	r.damaged.Observe(r.open.Start, r.open.Start, 0)
	return nil
}

func (r *prmReader) take(l *line) error {
	at := max(l.at, 0)
	if l.surplus {
		r.surplus.Observe(at, at, 0)
	}
	r.latest = l.at
	switch {
	case !r.started && l.at != 0:
		r.log.Addf(bridge.InputAssumed, r.element, "the first line of a PRM file is not at time 0, and was taken to hold from there")
		at = 0
	case r.started && at >= r.length:
		r.late.Count++
		return nil
	}
	if err := r.close(at); err != nil {
		return err
	}
	r.started, r.open.State, r.silent = true, l.state, l.inactive
	return nil
}

// close ends the open block, and starts the next there. Of lines with the same
// time, only the last makes a block.
func (r *prmReader) close(at int64) (err error) {
	switch r.open.End = at; {
	case at == r.open.Start:
	case r.silent:
		r.inactive.Observe(r.open.Start, at, 0)
	default:
		err = r.add(&r.open)
	}
	r.open.Start = at
	return err
}

// holdUnplaced stands in for a file that is lost. With no block at all, the
// object's audio would be lost too.
func (r *prmReader) holdUnplaced() error {
	r.open.State = unplaced
	return r.close(r.length)
}

func (r *prmReader) finish() error {
	if !r.started {
		// An unused object needs no place. For any other, the file is a failed export.
		if r.audio == nil || r.audio.Silent() {
			r.log.Addf(bridge.InputAssumed, r.element, "silent objects with empty PRM files were put at the centre of the screen")
		} else if err := r.forgive(1, errors.New("found no position, expected one since the object has sound")); err != nil {
			return err
		}
		r.open.State = unplaced
	}
	err := r.close(r.length)
	report := func(code bridge.Code, e bridge.Event, detail string) {
		if e.Count > 0 {
			e.Element, e.Detail = r.element, detail
			r.log.Add(code, e)
		}
	}
	report(bridge.InputDamaged, r.damaged, r.damaged.Detail)
	report(bridge.ExtraLost, r.surplus, "PRM fields that RDD 28 reserves or does not define")
	report(bridge.InputAssumed, r.inactive, "objects placed far outside the room were taken to be inactive, and silent")
	report(bridge.InputRepaired, r.late, "PRM lines from the end of the audio onwards were passed over")
	return err
}

// writePRM writes a line for each block, and always one at time 0.
func writePRM(ctx context.Context, w io.Writer, blocks bridge.Blocks, buffer []byte) error {
	const room = 256 // more than a line
	b := buffer[:0]
	if blocks.Len() == 0 {
		b = appendLine(b, 0, &unplaced)
	}
	flush := func() error {
		if _, err := w.Write(b); err != nil {
			return err
		}
		b = b[:0]
		return ctx.Err()
	}
	err := bridge.EachBlock(blocks, func(block *bridge.Block) error {
		if b = appendLine(b, block.Start, &block.State); len(b)+room > cap(b) {
			return flush()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}
