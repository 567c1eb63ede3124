package admxml

import (
	"bytes"
	"unicode/utf8"

	"github.com/orisano/gosax"
)

// attr returns the next attribute of the start tag, or a nil key after the
// last. The value is unescaped, and valid until the scanner is next used.
func (s *scanner) attr() (key, value []byte, err error) {
	b := skipSpace(s.attrs)
	if len(b) == 0 {
		return nil, nil, nil
	}
	n, _ := splitName(b)
	rest := skipSpace(b[n:])
	if n > 0 && len(rest) > 0 && rest[0] == '=' {
		if rest = skipSpace(rest[1:]); len(rest) > 0 && (rest[0] == '"' || rest[0] == '\'') {
			if end := bytes.IndexByte(rest[1:], rest[0]); end >= 0 {
				s.attrs = rest[end+2:]
				if value, err = s.unescape(rest[1 : end+1]); err != nil {
					return nil, nil, err
				}
				return b[:n], value, nil
			}
		}
	}
	return nil, nil, s.errorf(`found %.40q in <%.60s>, expected name="value"`, b, s.innermost())
}

func skipSpace(b []byte) []byte {
	for len(b) > 0 && b[0] <= ' ' {
		b = b[1:]
	}
	return b
}

// unescape expands the references that XML itself defines, and no others.
func (s *scanner) unescape(b []byte) ([]byte, error) {
	if bytes.IndexByte(b, '&') < 0 {
		return b, nil
	}
	s.scratch = append(s.scratch[:0], b...)
	out, err := gosax.Unescape(s.scratch)
	if err != nil {
		return nil, s.errorf("found %.20q, expected &amp;, &lt;, &gt;, &quot;, &apos; or a character's number", b[bytes.IndexByte(b, '&'):])
	}
	return out, nil
}

// characters returns the current character data, unescaped.
func (s *scanner) characters() ([]byte, error) {
	if s.literal {
		return s.text, nil
	}
	return s.unescape(s.text)
}

// content appends the text of the element just started, and passes its end tag.
func (s *scanner) content(dst []byte) ([]byte, error) {
	for {
		t, err := s.next()
		if err != nil || t == endTag {
			return dst, err
		}
		if t != charData {
			return dst, s.errorf("found <%.60s>, expected a value", s.name)
		}
		text, err := s.characters()
		if err != nil {
			return dst, err
		}
		if dst = append(dst, text...); len(dst) > maxToken {
			return dst, s.errorf("a value is longer than the limit of %d bytes", maxToken)
		}
	}
}

// copyElement appends the element just started, as XML, and passes its end tag.
func (s *scanner) copyElement(dst []byte) ([]byte, error) {
	name := len(dst) + 1
	dst = append(append(dst, '<'), s.name...)
	nameEnd := len(dst)
	err := s.declareAll()
	for err == nil {
		var key, value []byte
		if key, value, err = s.attr(); key == nil {
			break
		}
		dst = appendAttr(dst, key, value)
	}
	dst = append(dst, '>')
	for err == nil {
		var t token
		switch t, err = s.next(); {
		case err != nil:
		case len(dst) > maxToken:
			err = s.errorf("the unknown elements of a block pass the limit of %d bytes", maxToken)
		case t == startTag:
			dst, err = s.copyElement(dst)
		case t == charData:
			var text []byte
			if text, err = s.characters(); len(trim(text)) > 0 {
				dst = appendEscaped(dst, text)
			}
		default:
			return append(append(append(dst, "</"...), dst[name:nameEnd]...), '>'), nil
		}
	}
	return dst, err
}

func appendAttr(dst, key, value []byte) []byte {
	dst = append(append(append(dst, ' '), key...), `="`...)
	return append(appendEscaped(dst, value), '"')
}

// appendEscaped writes text that is safe between tags or double quotes. What
// XML cannot hold at all becomes U+FFFD.
func appendEscaped(dst, text []byte) []byte {
	for _, r := range string(text) {
		switch {
		case r == '&':
			dst = append(dst, "&amp;"...)
		case r == '<':
			dst = append(dst, "&lt;"...)
		case r == '>':
			dst = append(dst, "&gt;"...)
		case r == '"':
			dst = append(dst, "&quot;"...)
		case r == '\t':
			dst = append(dst, "&#9;"...)
		case r == '\n':
			dst = append(dst, "&#10;"...)
		case r == '\r':
			dst = append(dst, "&#13;"...)
		case !CanHold(r):
			dst = utf8.AppendRune(dst, utf8.RuneError)
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}

// CanHold reports whether XML 1.0 has any way to write r.
func CanHold(r rune) bool {
	return r >= ' ' && r != 0xFFFE && r != 0xFFFF || r == '\t' || r == '\n' || r == '\r'
}
