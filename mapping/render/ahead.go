package render

import "github.com/mixbridge/mixbridge/bridge"

// A lookout reads each chunk of the source on a goroutine of its own, while the
// chunk before is mixed.
type lookout struct {
	in      bridge.AudioReader
	left    int64 // samples not yet asked for
	spans   [2]bridge.Span
	turn    int // the span that is being filled
	pending bool
	lengths chan int // nil until the first chunk is wanted
	done    chan error
}

// next returns the next chunk, which lasts until the next call. There must be one.
func (l *lookout) next() (*bridge.Span, error) {
	if l.lengths == nil {
		l.lengths, l.done = make(chan int, 1), make(chan error, 1)
		go l.work(l.lengths)
		l.ask()
	}
	err := <-l.done
	span := &l.spans[l.turn]
	if l.turn, l.pending = 1-l.turn, false; err == nil && l.left > 0 {
		l.ask()
	}
	return span, err
}

func (l *lookout) ask() {
	n := min(l.left, chunk)
	l.left, l.pending = l.left-n, true
	l.lengths <- int(n)
}

func (l *lookout) work(lengths <-chan int) {
	for n := range lengths {
		l.done <- l.in.Read(&l.spans[l.turn], n)
	}
}

func (l *lookout) close() error {
	if l.pending {
		<-l.done //nolint:errcheck // a fault in a chunk that nobody wanted is no fault of the render
	}
	if l.lengths != nil {
		close(l.lengths)
	}
	l.lengths, l.pending = nil, false
	return l.in.Close()
}
