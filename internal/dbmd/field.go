package dbmd

import (
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// A field is some bits of a byte that choose among values, one of which is
// the zero value, "not indicated".
type field[T comparable] struct {
	name        string
	shift, mask byte
	values      []T // by code
}

func (f field[T]) read(b byte, lost bridge.Code, log *bridge.Log) (value T) {
	code := int(b >> f.shift & f.mask)
	if code < len(f.values) {
		return f.values[code]
	}
	log.Addf(lost, "", "dbmd gives the %s as code %d, which is not known", f.name, code)
	return value
}

// write stores a value, and tells whether it has a code. If not, it stores
// "not indicated".
func (f field[T]) write(b *byte, value T) bool {
	var none T
	code := slices.Index(f.values, value)
	known := code >= 0
	if !known {
		code = slices.Index(f.values, none)
	}
	*b = *b&^(f.mask<<f.shift) | byte(code)<<f.shift
	return known
}
