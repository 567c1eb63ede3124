// Package suggest helps with mistyped words.
package suggest

import (
	"fmt"
	"strings"

	"github.com/xrash/smetrics"
)

var unpunctuated = strings.NewReplacer(".", "", "-", "", "_", "", " ", "")

// Nearest returns the word among known that word was most likely meant to be,
// or "" if none is close.
func Nearest(word string, known []string) string {
	word = strings.ToLower(word)
	best, least := "", max(len(word)/2, 2)+1
	for _, candidate := range known {
		lower := strings.ToLower(candidate)
		d := smetrics.WagnerFischer(word, lower, 1, 1, 1)
		switch {
		case unpunctuated.Replace(word) == unpunctuated.Replace(lower):
			d = -1
		case strings.HasPrefix(lower, word+"-"):
			d = 0
		}
		if d < least && d < len(candidate) {
			best, least = candidate, d
		}
	}
	return best
}

// Unknown words the complaint about a word that is not among known, such as
// `"iba" is not a format; did you mean "iab"? Expected one of adm, iab`.
func Unknown(word, what string, known []string) string {
	list := strings.Join(known, ", ")
	if near := Nearest(word, known); near != "" {
		return fmt.Sprintf("%q is not %s; did you mean %q? Expected one of %s", word, what, near, list)
	}
	return fmt.Sprintf("%q is not %s: expected one of %s", word, what, list)
}
