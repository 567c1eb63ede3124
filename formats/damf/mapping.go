package damf

import (
	"cmp"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mixbridge/mixbridge/internal/text"
)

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
