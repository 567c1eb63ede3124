package admxml

import (
	"testing"

	"pgregory.net/rapid"
)

func TestUsualTimesAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := []byte(rapid.StringMatching(`([0-9]|[0-9]{2}:[0-7][0-9]:[0-7][0-9]|[0-9:.x]{8})\.[0-9]{0,20}`).Draw(t, "time") + `" duration`)
		var got Time
		if n := got.setUsual(b); n > 0 {
			if want, err := parseTime(b[:n]); got != want || err != nil {
				t.Fatalf("%s is %v by the short cut, and otherwise %v, %v", b[:n], got, want, err)
			}
		}
	})
}

func TestTicksScaleLikeOtherFractions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ticks, rate := Decimal(rapid.Int64Range(0, 1<<40).Draw(t, "ticks")), rapid.IntRange(1, 1<<30).Draw(t, "rate")
		whole, part := ticks.scale(rate)
		if w, p := (Time{ticks.seconds, 10 * ticks.num, 10 * ticks.den, clockDecimal}).scale(rate); w != whole || p != part {
			t.Fatalf("%v scales to %d, %d, expected %d, %d", ticks, whole, part, w, p)
		}
	})
}

func TestShortDivisionAgrees(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		den := rapid.Uint64Range(1, 1e6).Draw(t, "den")
		time, rate := Time{3, rapid.Uint64Range(0, den-1).Draw(t, "num"), den, clockCounted}, rapid.IntRange(1, 96000).Draw(t, "rate")
		if got, want := time.Samples(rate), time.SamplesAfter(Time{}, rate); got != want {
			t.Fatalf("%v is sample %d, expected %d", time, got, want)
		}
	})
}
