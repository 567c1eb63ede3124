package admxml

import (
	"bytes"
	"unicode/utf8"
)

// maxRemarkBytes bounds the remarks that are kept.
const maxRemarkBytes = 64 << 10

// Remarks are a document's comments and processing instructions.
type Remarks struct {
	// Outside holds those before and after the root element, as XML, each on a
	// new line. They are about the whole document, and are written at its head.
	Outside []byte
	// Others counts the rest, whose places do not outlast a rewrite, and
	// FirstLine is where the first of them ends.
	Others, FirstLine int
}

// remark notes a comment or a processing instruction, given with its marks.
func (s *scanner) remark(xml []byte) error {
	// The tokenizer may take the opening marks for the closing ones, and would
	// then read as XML what is commented out.
	for _, start := range []string{"<!-->", "<!--->", "<?>"} {
		if bytes.HasPrefix(xml, []byte(start)) {
			return s.errorf("found %s, expected some text before the >", start)
		}
	}
	r := &s.remarks
	switch {
	case isDeclaration(xml):
	case len(s.starts) == 0 && len(r.Outside)+len(xml) < maxRemarkBytes && wellFormed(xml):
		r.Outside = append(append(r.Outside, '\n'), xml...)
	default:
		if r.Others++; r.Others == 1 {
			r.FirstLine = s.currentLine()
		}
	}
	return nil
}

func isDeclaration(xml []byte) bool {
	n, _ := splitName(xml[len("<?"):])
	return xml[1] == '?' && is(xml[len("<?"):][:n], "xml")
}

// wellFormed checks what the tokenizer does not, so that a remark which is
// written back cannot break the document.
func wellFormed(xml []byte) bool {
	if !utf8.Valid(xml) || bytes.ContainsFunc(xml, func(r rune) bool { return !CanHold(r) }) {
		return false
	}
	if text, ok := bytes.CutPrefix(xml, []byte("<!--")); ok {
		return len(text) >= len("-->") && bytes.Index(text, []byte("--")) == len(text)-len("-->")
	}
	text, ok := bytes.CutPrefix(xml, []byte("<?"))
	n, prefix := splitName(text)
	return ok && n > 0 && prefix == 0 && (text[n] <= ' ' || string(text[n:]) == "?>")
}
