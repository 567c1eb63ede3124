package damf

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mixbridge/mixbridge/internal/text"
	"github.com/mixbridge/mixbridge/internal/yamldoc"
)

// Limits on a YAML document that is read whole.
const (
	maxTreeSize  = 1 << 20 // bytes, once decoded
	maxTreeNodes = 200_000 // with every alias expanded
	maxTreeDepth = 32
)

// readTree parses a small YAML document whose root is a mapping, and replaces
// its aliases by what they stand for. It tells whether the encoding was guessed.
func readTree(r io.Reader) (root *yaml.Node, guessed bool, err error) {
	decoded, err := text.NewReader(r)
	if err != nil {
		return nil, false, err
	}
	b, err := io.ReadAll(io.LimitReader(decoded, maxTreeSize+1))
	if err != nil {
		return nil, false, err
	}
	if len(b) > maxTreeSize {
		return nil, false, fmt.Errorf("found over %d bytes of YAML, expected fewer", maxTreeSize)
	}
	document, err := yamldoc.Parse(b)
	if err != nil {
		return nil, false, err
	}
	if len(document.Content) == 0 || document.Content[0].Kind != yaml.MappingNode {
		return nil, false, errors.New("line 1: found no keys, expected a YAML mapping")
	}
	budget := maxTreeNodes
	return document.Content[0], decoded.Guessed(), expand(document.Content[0], &budget, 0)
}

// expand links aliases to their anchors, and counts the nodes that a walk of
// the result will meet, each long text as several. That refuses alias bombs and loops.
func expand(n *yaml.Node, budget *int, depth int) error {
	if *budget -= 1 + len(n.Value)/16; *budget < 0 || depth > maxTreeDepth {
		return fmt.Errorf("line %d: found over %d values or %d levels once aliases are followed, expected fewer",
			n.Line, maxTreeNodes, maxTreeDepth)
	}
	n.Anchor, n.HeadComment, n.LineComment, n.FootComment = "", "", "", ""
	for i, child := range n.Content {
		if child.Kind == yaml.AliasNode {
			n.Content[i] = child.Alias
		}
		if n.Content[i].Tag == "!!merge" {
			return fmt.Errorf("line %d: found a merge key, expected plain keys: %w", child.Line, errors.ErrUnsupported)
		}
		if err := expand(n.Content[i], budget, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func isNull(n *yaml.Node) bool { return n == nil || n.Tag == "!!null" }

// A mapping hands out the values of a YAML mapping, and knows which keys were
// never asked for. The first fault in any mapping of a document sticks.
type mapping struct {
	node  *yaml.Node
	taken map[int]bool
	err   *error
}

// child returns the mapping n, which may be absent.
func (m mapping) child(n *yaml.Node) mapping {
	if isNull(n) || !m.expect(n, yaml.MappingNode, "keys with values") {
		n = &yaml.Node{Line: cmp.Or(n, m.node).Line}
	}
	return mapping{n, map[int]bool{}, m.err}
}

func (m mapping) fail(n *yaml.Node, format string, args ...any) {
	if *m.err == nil {
		*m.err = fmt.Errorf("line %d: %w", n.Line, fmt.Errorf(format, args...))
	}
}

func (m mapping) expect(n *yaml.Node, kind yaml.Kind, what string) bool {
	if n.Kind != kind {
		found := map[yaml.Kind]string{yaml.SequenceNode: "a list", yaml.MappingNode: "keys"}[n.Kind]
		m.fail(n, "found %s, expected %s", cmp.Or(found, text.Quote([]byte(n.Value))), what)
	}
	return n.Kind == kind
}

// take returns the last value of a key, in any case, or nil.
func (m mapping) take(key string) (value *yaml.Node) {
	for i := 0; i < len(m.node.Content); i += 2 {
		if strings.EqualFold(m.node.Content[i].Value, key) {
			m.taken[i], value = true, m.node.Content[i+1]
		}
	}
	return value
}

// text returns the value of a key as written, or nothing.
func (m mapping) text(key string) string {
	if n := m.take(key); !isNull(n) && m.expect(n, yaml.ScalarNode, "a single value for "+key) {
		return n.Value
	}
	return ""
}

// parse calls read with the value of a key, if it has one.
func (m mapping) parse(key string, read func(value []byte) error) {
	if value := strings.TrimSpace(m.text(key)); value != "" {
		if err := read([]byte(value)); err != nil {
			m.fail(m.take(key), "%s: %w", key, err)
		}
	}
}

// list returns the mappings in the list under a key, or none after a fault.
func (m mapping) list(key string, limit int) []mapping {
	n := m.take(key)
	if isNull(n) || !m.expect(n, yaml.SequenceNode, "a list of "+key) {
		return nil
	}
	if len(n.Content) > limit {
		m.fail(n, "found %d %s, expected at most %d", len(n.Content), key, limit)
	}
	if *m.err != nil {
		return nil
	}
	items := make([]mapping, len(n.Content))
	for i, item := range n.Content {
		items[i] = m.child(item)
	}
	return items
}

// rest returns the keys that were not taken and have a value, each with that value.
func (m mapping) rest() (pairs [][]*yaml.Node) {
	for i := 0; i < len(m.node.Content); i += 2 {
		if !m.taken[i] && !isNull(m.node.Content[i+1]) {
			pairs = append(pairs, m.node.Content[i:i+2])
		}
	}
	return pairs
}

// flatten gives a value as one line, in the style of [x, y, z].
func flatten(n *yaml.Node) string {
	if n.Kind == yaml.ScalarNode {
		return strings.TrimSpace(n.Value)
	}
	items := make([]string, len(n.Content))
	for i, item := range n.Content {
		items[i] = flatten(item)
	}
	if n.Kind == yaml.MappingNode {
		return "{" + strings.Join(items, ", ") + "}"
	}
	return "[" + strings.Join(items, ", ") + "]"
}
