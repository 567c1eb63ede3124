package text_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/mixbridge/mixbridge/internal/text"
)

func TestReader(t *testing.T) {
	const latin = `<?xml version="1.0" encoding="ISO-8859-2"?>`
	const wide = `<?xml version="1.0" encoding="UTF-16"?>`
	long := strings.Repeat("語é\r\n", 20000)
	for name, c := range map[string]struct {
		in, want string
		guessed  bool
	}{
		"empty":           {},
		"mark":            {in: "\xef\xbb\xbfé", want: "é"},
		"UTF-16LE":        {in: "\xff\xfea\x00\xe9\x00\r\x00\n\x00", want: "aé\n"},
		"UTF-16BE":        {in: "\xfe\xff\x00a\x00\xe9", want: "aé"},
		"UTF-16 unmarked": {in: "a\x00b\x00", want: "ab"},
		"UTF-32":          {in: "\xff\xfe\x00\x00a\x00\x00\x00", want: "a"},
		"Windows-1252":    {in: "\x80 caf\xe9", want: "€ café", guessed: true},
		"declared":        {in: latin + "\xb3", want: latin + "ł"},
		"declared amiss":  {in: wide + "é", want: wide + "é"},
		"line ends":       {in: "a\r\nb\rc\n\r\r\nd\r", want: "a\nb\nc\n\n\nd\n"},
		"many buffers":    {in: long, want: strings.ReplaceAll(long, "\r", "")},
	} {
		for _, source := range []io.Reader{strings.NewReader(c.in), iotest.OneByteReader(strings.NewReader(c.in))} {
			r, err := text.NewReader(source)
			if err != nil {
				t.Fatal(name, err)
			}
			got, err := io.ReadAll(r)
			if err != nil || string(got) != c.want || r.Guessed() != c.guessed {
				t.Errorf("%s: got %.60q, guessed %v, %v", name, got, r.Guessed(), err)
			}
		}
	}
	if _, err := text.NewReader(strings.NewReader(`<?xml encoding="runes"?>`)); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("unknown encoding: %v", err)
	}
}

func TestLongLine(t *testing.T) {
	lines, err := text.NewLines(strings.NewReader("a\r" + strings.Repeat("b", text.MaxLine+1)))
	if err != nil {
		t.Fatal(err)
	}
	if line, _ := lines.Next(); string(line) != "a" {
		t.Errorf("first line is %q", line)
	}
	if _, ok := lines.Next(); ok || !errors.Is(lines.Err(), text.ErrLongLine) || lines.Number() != 2 {
		t.Errorf("line %d: %v", lines.Number(), lines.Err())
	}
}

func TestField(t *testing.T) {
	field := []byte("xxxx")
	text.PutField(field, "abcé")
	if string(field) != "abc\x00" || text.Field([]byte("\xe9\x00z")) != "é" {
		t.Errorf("field is %q", field)
	}
}

func TestNumbers(t *testing.T) {
	for in, want := range map[string]float64{
		"\t0,5\t": 0.5, "+1.": 1, "-.25": -0.25, "5E-1": 0.5, "−2": -2, "\u00a01": 1,
		"0.2257999778": 0.2257999778, "0.12345678901234567890": 0.12345678901234567890,
	} {
		if got, err := text.Float([]byte(in)); got != want || err != nil {
			t.Errorf("Float(%q) = %v, %v", in, got, err)
		}
	}
	for _, in := range []string{"", ".", "NaN", "inf", "0x10", "1_0", "1,000.5", "1e", "1e309", "1 2"} {
		if got, err := text.Float([]byte(in)); err == nil {
			t.Errorf("Float(%q) = %v", in, got)
		}
	}
	for in, want := range map[string]int64{"81": 81, "1.000": 1, "-4.8e4": -48000, "9223372036854775807": math.MaxInt64} {
		if got, err := text.Int([]byte(in)); got != want || err != nil {
			t.Errorf("Int(%q) = %v, %v", in, got, err)
		}
	}
	for _, in := range []string{"1.5", "5e-2", "9223372036854775808"} {
		if got, err := text.Int([]byte(in)); err == nil {
			t.Errorf("Int(%q) = %v", in, got)
		}
	}
	for in, want := range map[string]bool{"1.000000": true, "\tTRUE": true, "0": false, "No": false} {
		if got, err := text.Bool([]byte(in)); got != want || err != nil {
			t.Errorf("Bool(%q) = %v, %v", in, got, err)
		}
	}
	for want, v := range map[string]float64{"0.000": -0.0001, "-0.330": -0.3296, "1.000": 0.9999, "10000000000000000.000": 1e16} {
		if got := text.AppendFixed(nil, v, 3); string(got) != want {
			t.Errorf("AppendFixed(%v) = %s", v, got)
		}
	}
}

func TestSamples(t *testing.T) {
	for in, want := range map[string]int64{
		"3597.95833": 172702000, "0,005333": 256, "3.6e3": 172800000, "-1": -48000, "2e-5": 1,
		"0.00003125": 2, "0.0000104166666666666666666666667": 1, "0.0000104166666666666666666666666": 0,
	} {
		if got, err := text.Samples([]byte(in), 48000); got != want || err != nil {
			t.Errorf("Samples(%q) = %v, %v", in, got, err)
		}
	}
	if got, err := text.Samples([]byte("1e17"), 48000); err == nil {
		t.Errorf("overflow gave %d", got)
	}
	rapid.Check(t, func(t *rapid.T) {
		n, rate := rapid.Int64Range(-1<<50, 1<<50).Draw(t, "n"), rapid.IntRange(1, 999999).Draw(t, "rate")
		seconds := text.AppendSeconds(nil, n, rate, 6)
		if got, err := text.Samples(seconds, rate); got != n || err != nil {
			t.Fatalf("%s read as %d, %v", seconds, got, err)
		}
	})
}

func TestNumbersDoNotAllocate(t *testing.T) {
	short, long := "0.329787", "-3.2978712345678901e-1"
	if n := testing.AllocsPerRun(10, func() {
		_, _ = text.Float([]byte(short))
		_, _ = text.Float([]byte(long))
		_, _ = text.Samples([]byte(short), 48000)
		_, _ = text.Bool([]byte("true"))
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{"-1.5e3", "0,25", "\xff\xfea\x00", "a\r\n\xe9", `<?xml encoding="sjis"?>`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		if head := text.Head(b); !utf8.Valid(head) || bytes.ContainsRune(head, '\r') {
			t.Errorf("decoded as %q", head)
		}
		got, err := text.Float(b)
		if want, wantErr := strconv.ParseFloat(string(b), 64); err == nil && wantErr == nil && got != want {
			t.Errorf("Float = %v, strconv gives %v", got, want)
		}
		if n, err := text.Samples(b, 48000); err == nil && math.Abs(got) < 1e6 && math.Abs(float64(n)-got*48000) > 0.501 {
			t.Errorf("Samples = %d for %v s", n, got)
		}
	})
}
