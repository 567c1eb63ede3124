package venue

import (
	"fmt"
	"strings"

	"github.com/mixbridge/mixbridge/internal/text"
)

// A record is the named values that describe one speaker, in any of the
// formats. Names match in any case. It keeps its first fault, so that a reader
// can take several values and then check once.
type record struct {
	values map[string]string
	err    error
}

func (r *record) set(name, value string) {
	if r.values == nil {
		r.values = map[string]string{}
	}
	if r.has(name) {
		r.fail(fmt.Errorf("found %s twice, expected it once", text.Quote([]byte(name))))
	}
	r.values[strings.ToLower(name)] = value
}

func (r *record) has(name string) bool {
	_, ok := r.values[strings.ToLower(name)]
	return ok
}

func (r *record) text(name string) string { return strings.TrimSpace(r.values[strings.ToLower(name)]) }

func (r *record) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func required[T float64 | int64 | bool](r *record, name string, parse func([]byte) (T, error)) T {
	v, err := parse([]byte(r.text(name)))
	if !r.has(name) {
		r.fail(fmt.Errorf("found no %s, expected one", name))
	} else if err != nil {
		r.fail(fmt.Errorf("%s: %w", name, err))
	}
	return v
}

func (r *record) float(name string) float64 { return required(r, name, text.Float) }

func (r *record) integer(name string) int64 { return required(r, name, text.Int) }

func (r *record) floatOr(name string, absent float64) float64 {
	if !r.has(name) {
		return absent
	}
	return r.float(name)
}

// flag is false when absent.
func (r *record) flag(name string) bool { return r.has(name) && required(r, name, text.Bool) }
