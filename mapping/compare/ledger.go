package compare

import (
	"math"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// slack is the difference that the arithmetic of float64 alone can cause.
const slack = 1e-9

// A ledger looks things up in a loss report. A nil ledger holds nothing.
type ledger struct{ entries map[bridge.Code][]entry }

type entry struct {
	elements map[string]bool
	// size is the entry's maxError: linear for dBFS, and infinite if it has none.
	size float64
}

func newLedger(losses []bridge.Loss) *ledger {
	l := &ledger{entries: map[bridge.Code][]entry{}}
	for _, loss := range losses {
		e := entry{elements: map[string]bool{}, size: math.Inf(1)}
		for _, label := range loss.Elements {
			e.elements[label] = true
			// An encoder knows a shared slot by its name, which lists its objects.
			for part := range strings.SplitSeq(label, " + ") {
				e.elements[part] = true
			}
		}
		if loss.MaxError != nil {
			if e.size = *loss.MaxError; loss.Code.Kind().Unit == bridge.UnitDBFS {
				e.size = fromDecibels(e.size)
			}
		}
		l.entries[loss.Code] = append(l.entries[loss.Code], e)
	}
	return l
}

// lookUp adds up the sizes of the entries that have one of the codes and name
// one of the labels. With nil labels, the question is about the whole scene.
func (l *ledger) lookUp(labels []string, codes ...bridge.Code) (size float64, found bool) {
	if l == nil {
		return 0, false
	}
	for _, code := range codes {
		for _, e := range l.entries[code] {
			named := labels == nil
			for _, label := range labels {
				named = named || e.elements[label]
			}
			if named {
				size, found = size+e.size, true
			}
		}
	}
	return size, found
}

func (l *ledger) has(labels []string, codes ...bridge.Code) bool {
	_, found := l.lookUp(labels, codes...)
	return found
}

func (l *ledger) size(labels []string, codes ...bridge.Code) float64 {
	size, _ := l.lookUp(labels, codes...)
	return size
}

// covers reports whether the entries admit to at least a size.
func (l *ledger) covers(size float64, labels []string, codes ...bridge.Code) bool {
	stated, found := l.lookUp(labels, codes...)
	return found && size <= stated+math.Abs(stated)*1e-6+1e-12
}

// levels returns the gains that the whole mix may have had. The report gives
// the size of the change and not its direction.
func (l *ledger) levels() []float64 {
	change := math.Abs(l.size(nil, bridge.GainChanged))
	if change == 0 || math.IsInf(change, 0) {
		return []float64{1}
	}
	return []float64{fromDecibels(-change), fromDecibels(change)}
}
