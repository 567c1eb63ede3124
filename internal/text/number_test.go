package text_test

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/mixbridge/mixbridge/internal/text"
)

func TestShortFloatAgreesWithStrconv(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := rapid.StringMatching(`-?[0-9]{1,5}(\.[0-9]{0,10})?`).Draw(t, "number")
		want, _ := strconv.ParseFloat(s, 64)
		if got, n := text.ShortFloat([]byte(s + "<")); got != want || n != len(s) || got == 0 && math.Signbit(got) {
			t.Fatalf("%s read as %v from %d bytes", s, got, n)
		}
	})
}

func TestAppendFixedAgreesWithStrconv(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		decimals := rapid.IntRange(0, 15).Draw(t, "decimals")
		v := float64(rapid.Int64Range(-1e14, 1e14).Draw(t, "digits")) / math.Pow10(decimals)
		if got, want := string(text.AppendFixed(nil, v, decimals)), strconv.FormatFloat(v, 'f', decimals, 64); got != want {
			t.Fatalf("found %s, expected %s", got, want)
		}
	})
}
