package mapping

import "github.com/mixbridge/mixbridge/bridge"

// negligible is a difference that only the arithmetic of float64 can cause.
const negligible = 1e-12

// A tally gathers the losses of one element, block by block, so that the log
// is told once.
type tally struct{ events []tallied }

type tallied struct {
	code   bridge.Code
	detail string
	event  bridge.Event
}

// add records a loss over the time of a block.
func (t *tally) add(code bridge.Code, detail string, b *bridge.Block, size float64) {
	for i := range t.events {
		if e := &t.events[i]; e.code == code && e.detail == detail {
			e.event.Observe(b.Start, b.End, size)
			return
		}
	}
	t.events = append(t.events, tallied{code: code, detail: detail})
	t.events[len(t.events)-1].event.Observe(b.Start, b.End, size)
}

// measure records a loss unless its size is nothing.
func (t *tally) measure(code bridge.Code, detail string, b *bridge.Block, size float64) {
	if size > negligible {
		t.add(code, detail, b, size)
	}
}

// flush logs the losses against the elements that the blocks belong to.
func (t *tally) flush(log *bridge.Log, labels ...string) {
	for _, e := range t.events {
		for _, label := range labels {
			e.event.Element, e.event.Detail = label, e.detail
			log.Add(e.code, e.event)
			e.event.Count = bridge.Uncounted
		}
	}
}
