package bridge

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
)

// An Event is one or more occurrences of a loss.
type Event struct {
	// Element is the label of the element touched, if any.
	Element string
	// Detail adds to the code's summary: a phrase with no full stop. Equal
	// details are shown once, so leave out what differs from block to block.
	Detail string
	// Hint replaces the code's own. That of the largest Error is shown.
	Hint string
	// Count is the number of occurrences, or Uncounted; 0 counts as 1.
	Count int64
	// Start and End are the samples touched. With End 0 there is no place in
	// time.
	Start, End int64
	// Error is the size, in the code's unit. A code with a unit needs one.
	Error float64
	// Accepted says that the user asked for this.
	Accepted bool
}

// Uncounted is the Count of an event that names one more element for
// occurrences that were logged already.
const Uncounted = -1

// Observe adds an occurrence to an event that started with Count 0. A hot
// loop gathers its occurrences so, and logs the event once if Count is not 0.
func (e *Event) Observe(start, end int64, size float64) {
	e.merge(Event{Count: 1, Start: start, End: max(end, start+1), Error: size})
}

func (e *Event) merge(other Event) {
	if e.Count == 0 || other.Error > e.Error {
		e.Error = other.Error
		e.Hint = cmp.Or(other.Hint, e.Hint)
	}
	if other.End > 0 && (e.End == 0 || other.Start < e.Start) {
		e.Start = other.Start
	}
	e.End = max(e.End, other.End)
	if other.Count != Uncounted {
		e.Count += max(other.Count, 1)
	}
}

// maxDetails bounds the details kept for one code.
const maxDetails = 24

// A Log gathers losses and groups them by code. It is safe for concurrent
// use. The zero Log is empty, and a nil *Log forgets what it is told.
type Log struct {
	mu     sync.Mutex
	groups map[Code]*group
}

type group struct {
	total    Event
	elements map[string]struct{}
	details  []string
	more     bool
}

// Add records an event.
func (l *Log) Add(code Code, event Event) {
	if l == nil {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	g := l.groups[code]
	if g == nil {
		if l.groups == nil {
			l.groups = map[Code]*group{}
		}
		g = &group{total: Event{Accepted: true}, elements: map[string]struct{}{}}
		l.groups[code] = g
	}
	g.total.merge(event)
	g.total.Accepted = g.total.Accepted && event.Accepted
	if event.Element != "" {
		g.elements[event.Element] = struct{}{}
	}
	if event.Detail != "" && !slices.Contains(g.details, event.Detail) {
		if g.more = len(g.details) == maxDetails; !g.more {
			g.details = append(g.details, event.Detail)
		}
	}
}

// Addf records one occurrence with a detail, and with no place or size.
func (l *Log) Addf(code Code, element, format string, args ...any) {
	l.Add(code, Event{Element: element, Detail: fmt.Sprintf(format, args...)})
}

// Losses returns what has been recorded so far, the worst first.
func (l *Log) Losses() []Loss {
	losses := []Loss{}
	if l == nil {
		return losses
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	for code, g := range l.groups {
		losses = append(losses, g.loss(code))
	}
	slices.SortFunc(losses, func(a, b Loss) int {
		return cmp.Or(cmp.Compare(b.Severity, a.Severity), cmp.Compare(a.Code, b.Code))
	})
	return losses
}

func (g *group) loss(code Code) Loss {
	kind, total := code.Kind(), g.total
	loss := Loss{
		Code: code, Severity: kind.Severity, Count: total.Count, Unit: kind.Unit,
		Elements: append([]string{}, slices.Sorted(maps.Keys(g.elements))...),
		Message:  kind.Summary, Hint: cmp.Or(total.Hint, kind.Hint), Accepted: total.Accepted,
	}
	if len(g.details) > 0 {
		details := slices.Sorted(slices.Values(g.details))
		if g.more {
			details = append(details, "and more")
		}
		loss.Message = strings.TrimSuffix(kind.Summary, ".") + ": " + strings.Join(details, "; ") + "."
	}
	if total.End > 0 {
		loss.FirstSample, loss.LastSample = new(total.Start), new(total.End-1)
	}
	// JSON has no word for a size without bound, such as that of a mute in dB.
	if kind.Unit != "" && !math.IsInf(total.Error, 0) && !math.IsNaN(total.Error) {
		loss.MaxError = new(total.Error)
	}
	return loss
}
