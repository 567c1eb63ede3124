// Package yamldoc parses small YAML documents as people save them: indented
// with tabs, which YAML forbids, or declared as version 1.2, which the parser
// refuses though nothing read here differs in it. Aliases are not expanded,
// tags mean nothing, and nothing is ever fetched. Callers decode the text and
// bound its size.
package yamldoc

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"
)

// maxMarks bounds the keys and items of a document. The parser builds a large
// node for each before any can be counted, but each needs some punctuation.
const maxMarks = 100_000

// maxTypedMarks is the same for one with tabs, which is parsed up to four times.
const maxTypedMarks = maxMarks / 4

var indentation = regexp.MustCompile(`(?m)^[ \t]+`)

// Parse returns the document node of UTF-8 text.
func Parse(b []byte) (*yaml.Node, error) {
	marks := 0
	for _, mark := range []string{",", ":", "-", "?"} {
		marks += bytes.Count(b, []byte(mark))
	}
	if marks > maxMarks {
		return nil, fmt.Errorf("found over %d keys and items of YAML, expected fewer", maxMarks)
	}
	if before, after, ok := bytes.Cut(b, []byte("%YAML 1.2")); ok && (len(before) == 0 || before[len(before)-1] == '\n') {
		b = bytes.Join([][]byte{before, after}, []byte("%YAML 1.1"))
	}
	var document yaml.Node
	first := yaml.Unmarshal(b, &document)
	err := first
	for width := 2; err != nil && width <= 8 && marks <= maxTypedMarks && bytes.ContainsRune(b, '\t'); width *= 2 {
		err = yaml.Unmarshal(indentation.ReplaceAllFunc(b, func(blanks []byte) []byte {
			return bytes.ReplaceAll(blanks, []byte("\t"), bytes.Repeat([]byte(" "), width))
		}), &document)
	}
	if err != nil {
		fault := strings.TrimPrefix(first.Error(), "yaml: ")
		if strings.HasPrefix(fault, "found ") || strings.HasPrefix(fault, "did not find ") {
			fault = "line 1: " + fault // the parser names any other
		}
		return nil, fmt.Errorf("%s, expected well-formed YAML", fault)
	}
	return &document, nil
}
