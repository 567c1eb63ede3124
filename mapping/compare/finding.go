package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// A finding is a difference, with whether the report accounts for it.
type finding struct {
	Difference
	explained bool
	// topic is shared by findings that one line can stand for.
	topic string
}

func (f *finding) troubling(verifying bool) bool {
	if verifying {
		return !f.explained
	}
	return f.Heard
}

// add records a finding that is not heard and not explained. The result is for
// saying more, and is valid until the next call.
func (o *outcome) add(kind Kind, format string, args ...any) *finding {
	message := fmt.Sprintf(format, args...)
	if first := message[0]; first >= 'a' && first <= 'z' {
		message = strings.ToUpper(message[:1]) + message[1:]
	}
	o.findings = append(o.findings, finding{
		Difference: Difference{Kind: kind, Elements: []string{}, Message: message + "."}, topic: format,
	})
	return &o.findings[len(o.findings)-1]
}

func (f *finding) about(voices ...*voice) *finding {
	for _, v := range voices {
		if !slices.Contains(f.Elements, v.Label()) {
			f.Elements = append(f.Elements, v.Label())
		}
	}
	return f
}

func (f *finding) sized(size float64, unit bridge.Unit) *finding {
	if unit != "" && !math.IsInf(size, 0) && !math.IsNaN(size) {
		f.Size, f.Unit = &size, unit
	}
	return f
}

func (f *finding) when(sample int64) *finding {
	f.Sample = &sample
	return f
}

func (f *finding) heard(heard bool) *finding {
	f.Heard = heard
	return f
}

func (f *finding) explainedIf(explained bool) *finding {
	f.explained = explained
	return f
}

// summarise lists each difference that is heard, and of the rest the largest
// on each topic, with all the elements that the topic touches.
func summarise(findings []finding) []Difference {
	list := []Difference{}
	places, more := map[string]int{}, map[int]int{}
	for _, f := range findings {
		key := string(f.Kind) + f.topic
		i, seen := places[key]
		if f.Heard || len(f.Elements) == 0 || !seen {
			if !f.Heard && len(f.Elements) > 0 {
				places[key] = len(list)
			}
			list = append(list, f.Difference)
			continue
		}
		elements := append(list[i].Elements, f.Elements...) //nolint:gocritic // list[i] may be replaced first
		if f.Size != nil && list[i].Size != nil && *f.Size > *list[i].Size {
			list[i] = f.Difference
		}
		list[i].Elements = elements
		more[i]++
	}
	for i, n := range more {
		list[i].Elements = slices.Compact(slices.Sorted(slices.Values(list[i].Elements)))
		list[i].Message += fmt.Sprintf(" So with %d more, none larger.", n)
		if list[i].Size == nil {
			list[i].Message = strings.TrimSuffix(list[i].Message, ", none larger.") + "."
		}
	}
	return list
}

// A peak is the largest of some sizes, with its time.
type peak struct {
	size float64
	at   int64
}

func (p *peak) see(size float64, at int64) {
	if size > p.size {
		*p = peak{size, at}
	}
}

func decibels(ratio float64) float64 { return 20 * math.Log10(ratio) }

func fromDecibels(level float64) float64 { return math.Pow(10, level/20) }
