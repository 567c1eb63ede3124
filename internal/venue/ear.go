package venue

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
	"github.com/mixbridge/mixbridge/internal/yamldoc"
)

// readEAR reads the speakers file of the EBU ADM Renderer, which routes and
// adjusts the speakers of ITU-R BS.2051. Channels count from 0.
func (r *rig) readEAR(data []byte) error {
	if len(data) > maxYAMLSize {
		return bridge.NotSupported(r.path, "", "found over %d bytes of YAML, expected a list of speakers, which is smaller", maxYAMLSize)
	}
	doc, err := yamldoc.Parse(withDecimalPoints(data))
	if err != nil {
		return r.malformed("", "%w", err)
	}
	if len(doc.Content) == 0 {
		return r.unknown("no list of speakers")
	}
	list := member(doc.Content[0], "speakers")
	if list == nil || list.Kind != yaml.SequenceNode {
		return r.unknown("no list of speakers")
	}
	if member(doc.Content[0], "screen") != nil {
		r.assume("the file's screen is not used; objects follow the default screen, 58° wide")
	}
	for _, entry := range list.Content {
		if err := r.addEAR(resolve(entry)); err != nil {
			return err
		}
	}
	return nil
}

func (r *rig) addEAR(entry *yaml.Node) error {
	place := fmt.Sprintf("line %d", entry.Line)
	values := yamlRecord(entry, "channel", "names", "position", "gain_linear")
	channel := values.integer("channel")
	s := bridge.Loudspeaker{Gain: values.floatOr("gain_linear", 1)}
	names := scalars(member(entry, "names"))
	if len(names) == 0 {
		values.fail(errors.New("found no names, expected a BS.2051 label such as M+030"))
	} else {
		s.Label = names[0]
		s.Speaker = speakerNamed(s.Label)
		s.Position, s.LFE = s.Speaker.Direction(), s.Speaker.IsLFE()
	}
	if position := member(entry, "position"); position != nil {
		p := yamlRecord(position, "az", "el", "r")
		s.Position = bridge.Polar(p.float("az"), p.float("el"), p.floatOr("r", 1))
		values.fail(p.err)
	} else if s.Speaker == "" {
		values.fail(fmt.Errorf("found the name %s and no position, expected a BS.2051 label or a position", text.Quote([]byte(s.Label))))
	}
	if values.err != nil {
		return r.malformed(place, "%w", values.err)
	}
	if len(names) > 1 {
		r.assume("a speaker with several names goes by its first")
	}
	if s.Speaker == "" {
		r.assume("a speaker whose name is no BS.2051 label is placed by its position alone")
	}
	return r.add(place, channel, 0, s)
}

func speakerNamed(name string) bridge.Speaker {
	switch strings.ToUpper(name) {
	case "LFEL":
		return bridge.LFE
	case "LFER":
		return bridge.LFE2
	}
	s, _ := bridge.ParseSpeaker(name)
	return s
}

// resolve follows an alias. Nothing is expanded, so aliases cost nothing.
func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// member returns the value of a key in a mapping, or nil.
func member(n *yaml.Node, key string) *yaml.Node {
	for i := 0; n.Kind == yaml.MappingNode && i+1 < len(n.Content); i += 2 {
		if strings.EqualFold(n.Content[i].Value, key) {
			return resolve(n.Content[i+1])
		}
	}
	return nil
}

// yamlRecord reads a mapping. These files are typed by hand, so a key that is
// not known is refused: it is most likely a misspelt one.
func yamlRecord(n *yaml.Node, keys ...string) *record {
	values := &record{}
	if n.Kind != yaml.MappingNode {
		values.fail(fmt.Errorf("found a plain value or a list, expected a mapping of %s", strings.Join(keys, ", ")))
	}
	for i := 0; values.err == nil && i+1 < len(n.Content); i += 2 {
		key := n.Content[i].Value
		if !slices.Contains(keys, strings.ToLower(key)) {
			values.fail(fmt.Errorf("found the key %s, expected one of %s", text.Quote([]byte(key)), strings.Join(keys, ", ")))
		}
		values.set(key, resolve(n.Content[i+1]).Value)
	}
	return values
}

// scalars returns one value, or each of a list.
func scalars(n *yaml.Node) (values []string) {
	if n == nil {
		return nil
	}
	for _, item := range append([]*yaml.Node{n}, n.Content...) {
		if v := strings.TrimSpace(resolve(item).Value); v != "" && n.Kind != yaml.MappingNode {
			values = append(values, v)
		}
	}
	return values
}
