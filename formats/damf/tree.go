package damf

import (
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
	b, guessed, err := text.ReadAll(r, maxTreeSize, "YAML")
	if err != nil {
		return nil, false, err
	}
	document, err := yamldoc.Parse(b)
	if err != nil {
		return nil, false, err
	}
	if len(document.Content) == 0 || document.Content[0].Kind != yaml.MappingNode {
		return nil, false, errors.New("line 1: found no keys, expected a YAML mapping")
	}
	budget := maxTreeNodes
	return document.Content[0], guessed, expand(document.Content[0], &budget, 0)
}

// expand links aliases to their anchors, and counts the nodes that a walk of
// the result will meet, each long text as several. That refuses alias bombs and loops.
func expand(n *yaml.Node, budget *int, depth int) error {
	if *budget -= 1 + len(n.Value)/16; *budget < 0 || depth > maxTreeDepth {
		return fmt.Errorf("line %d: found over %d values or %d levels once aliases are followed, expected fewer",
			n.Line, maxTreeNodes, maxTreeDepth)
	}
	n.Anchor, n.HeadComment, n.LineComment, n.FootComment = "", "", "", ""
	// A kept key is indented again at line feeds alone, so YAML's other line breaks must be escaped.
	if strings.ContainsAny(n.Value, "\u0085\u2028\u2029") {
		n.Style = n.Style&yaml.TaggedStyle | yaml.DoubleQuotedStyle
	}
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
