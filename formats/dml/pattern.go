package dml

import (
	"fmt"
	"path"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/mixbridge/mixbridge/internal/locate"
)

// banned holds the characters that no path may have (AFDI 1.0, path).
const banned = `?%*:|"<>`

// verb also matches %05, which is how DML Creator writes %05d.
var verb = regexp.MustCompile(`%(?:(?:0([1-9]\d?))?d|0([1-9]\d?))`)

// A pattern is the path of numbered files: folder/before, the number, after.
type pattern struct {
	folder, before, after string
	width                 int  // the least number of digits
	mended                bool // its verb lacked the d
}

func parsePattern(s string) (pattern, error) {
	found := verb.FindAllStringSubmatchIndex(s, 2)
	if len(found) != 1 || len(s) > locate.MaxPath {
		return pattern{}, fmt.Errorf("found %.200q, expected a path with one %%d or %%05d for the frame number", s)
	}
	m := found[0]
	folder, before := path.Split(s[:m[0]])
	p := pattern{folder: path.Clean(folder), before: before, after: s[m[1]:], mended: m[4] >= 0}
	p.width, _ = strconv.Atoi(strings.Trim(s[m[0]:m[1]], "%d")) // %d has none
	return p, nil
}

func (p pattern) String() string {
	v := "%d"
	if p.width > 0 {
		v = fmt.Sprintf("%%0%dd", p.width)
	}
	return path.Join(p.folder, p.before+v+p.after)
}

// base returns the path of a frame from the pattern's folder.
func (p pattern) base(n int64) string { return fmt.Sprintf("%s%0*d%s", p.before, p.width, n, p.after) }

func (p pattern) name(n int64) string { return path.Join(p.folder, p.base(n)) }

// number reads digits, if they are as the pattern would write them.
func (p pattern) number(digits string) (int64, bool) {
	n, err := strconv.ParseUint(digits, 10, 63)
	padded := len(digits) == p.width || len(digits) > p.width && (len(digits) == 1 || digits[0] != '0')
	return int64(n), err == nil && padded && n <= maxFrameNumber
}

// legal replaces the characters that a path may not have, or that XML or a
// checksum list would not keep.
func legal(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(banned+`\`, r) || unicode.IsControl(r) || r == unicode.ReplacementChar {
			return '_'
		}
		return r
	}, name)
}

// ranges gathers rising frame numbers.
type ranges [][2]int64

func (r *ranges) add(first, last int64) {
	if n := len(*r); n > 0 && (*r)[n-1][1] == first-1 {
		(*r)[n-1][1] = last
	} else if first <= last {
		*r = append(*r, [2]int64{first, last})
	}
}

// String returns a form such as "frames 4, 7-9".
func (r ranges) String() string {
	parts := make([]string, len(r))
	for i, run := range r {
		if parts[i] = strconv.FormatInt(run[0], 10); run[1] > run[0] {
			parts[i] += "-" + strconv.FormatInt(run[1], 10)
		}
	}
	if len(r) == 1 && r[0][0] == r[0][1] {
		return "frame " + parts[0]
	}
	return "frames " + strings.Join(parts, ", ")
}
