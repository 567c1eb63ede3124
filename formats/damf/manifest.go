package damf

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
)

const (
	// maxSignals is the most bed channels and objects that a manifest is read with.
	maxSignals = 1024
	// maxKeptKeys is the most keys of a presentation that become extras.
	maxKeptKeys = 256
)

// usualKeys are written with these values unless the source had others.
var usualKeys = []struct{ key, value string }{{"type", "home"}, {"simplified", "false"}, {"scBedConfiguration", "[3]"}}

// A manifest reads the first presentation of a .atmos file into a scene.
type manifest struct {
	mapping
	scene *bridge.Scene
	log   *bridge.Log
	// ids holds the number of each signal, in the order of Scene.Signals.
	ids []int64
}

func newManifest(root *yaml.Node, scene *bridge.Scene, log *bridge.Log) (*manifest, error) {
	top := mapping{root, map[int]bool{}, new(error)}
	m := &manifest{scene: scene, log: log}
	if v := top.text("version"); !slices.Contains([]string{"0.3", "0.4", "0.5", version}, v) {
		log.Addf(bridge.InputAssumed, "", "the manifest's version %.20q was read as %s", v, version)
	}
	presentations := top.list("presentations", maxSignals)
	if len(presentations) == 0 {
		top.fail(root, "found no presentation, expected one")
		return nil, *top.err
	}
	if len(presentations) > 1 {
		log.Add(bridge.ContentUnsupported, bridge.Event{Detail: "the presentations after the first", Count: int64(len(presentations) - 1)})
	}
	m.mapping = presentations[0]
	m.reportRest(top, "the manifest")
	for _, key := range []string{"salt", "audioCipherIV", "metadataCipherIV"} {
		if n := m.take(key); !isNull(n) && flatten(n) != "" {
			m.fail(n, "found %s, the mark of an encrypted master, expected a plain one: %w", key, errors.ErrUnsupported)
		}
	}
	return m, *m.err
}

func (m *manifest) reportRest(of mapping, what string) {
	for _, pair := range of.rest() {
		m.log.Addf(bridge.ExtraLost, "", "the unknown key %.60s of %s", pair[0].Value, what)
	}
}

// read takes all but the names of the files. The scene has its sample rate.
func (m *manifest) read() error {
	m.scene.Origin.Tool = strings.TrimSpace(m.text("creationTool") + " " + m.text("creationToolVersion"))
	m.readTimes()
	m.readPlayback()
	m.readElements()
	m.keepRest()
	return *m.err
}

func (m *manifest) readTimes() {
	s := m.scene
	m.parse("offset", func(v []byte) (err error) {
		if s.Start, err = text.Samples(v, s.SampleRate); err == nil && (s.Start < 0 || s.Start > maxSample) {
			return fmt.Errorf("found %s, expected a time of day in seconds", text.Quote(v))
		}
		return err
	})
	m.parse("ffoa", func(v []byte) error {
		at, err := text.Samples(v, s.SampleRate)
		s.FFOA = new(max(at, -maxSample) - s.Start)
		return err
	})
	m.parse("fps", func(v []byte) (err error) {
		rate, drop := strings.CutSuffix(strings.ToLower(string(v)), "df")
		s.FrameRate, err = bridge.ParseRate(strings.Replace(rate, ",", ".", 1))
		if s.DropFrame = drop; drop && (s.FrameRate.Den != 1001 || s.FrameRate.Num%30000 != 0) {
			return fmt.Errorf("found %s, expected drop frame only as 29.97df", text.Quote(v))
		}
		return err
	})
}

func (m *manifest) readPlayback() {
	p := &m.scene.Playback
	m.parse("downmixType_5to2", func(v []byte) (err error) { p.Downmix, err = downmixes.read(v); return err })
	m.parse("warpMode", func(v []byte) (err error) { p.Warp, err = warps.read(v); return err })
	m.readToggle("51-to-20_LsRs90degPhaseShift", &p.PhaseShift)
	m.readToggle("bedDistribution", &p.BedDistribution)
	trims := m.child(m.take("trimMode"))
	for i := range p.Trims {
		n := trims.take(trimKey(i))
		if p.Trims[i].Manual = n != nil; n == nil {
			continue
		}
		trim := m.child(n)
		for _, f := range trimFields(&p.Trims[i]) {
			trim.parse(f.key, func(v []byte) (err error) { *f.value, err = text.Float(v); return err })
		}
		m.reportRest(trim, "a trim")
	}
	m.reportRest(trims, "trimMode")
}

func (m *manifest) readToggle(key string, toggle *bridge.Toggle) {
	m.parse(key, func(v []byte) error {
		on, err := text.Bool(v)
		if *toggle = bridge.Off; on {
			*toggle = bridge.On
		}
		return err
	})
}

func (m *manifest) readElements() {
	objects := m.list("objects", maxSignals)
	for _, bed := range m.list("bedInstances", maxSignals) {
		m.addBed(m.element(bed), bed.list("channels", maxSignals), func(c mapping) string { return c.text("channel") })
		m.reportRest(bed, "a bed")
	}
	// Version 0.3 has one list, in which "bed" marks a channel or names its speaker.
	var flat []mapping
	for _, c := range m.list("channels", maxSignals) {
		if flatLabel(c) != "" {
			flat = append(flat, c)
		} else {
			objects = append(objects, c)
		}
	}
	m.addBed(bridge.Element{}, flat, flatLabel)
	for _, o := range objects {
		element := m.element(o)
		element.ID = strconv.FormatInt(m.number(o), 10)
		m.scene.Objects = append(m.scene.Objects, bridge.Object{Element: element})
		m.reportRest(o, "an object")
	}
}

func flatLabel(c mapping) string {
	bed, name := c.text("bed"), c.text("name")
	switch isBed, err := text.Bool([]byte(bed)); {
	case err != nil:
		return bed
	case isBed:
		return cmp.Or(name, bed)
	}
	return ""
}

func (*manifest) element(e mapping) bridge.Element {
	return bridge.Element{Name: cmp.Or(e.text("description"), e.text("name")), Group: e.text("groupName")}
}

func (m *manifest) addBed(element bridge.Element, channels []mapping, labelOf func(mapping) string) {
	bed := bridge.Bed{Element: element}
	bed.ID = fmt.Sprint("bed", len(m.scene.Beds)+1)
	for _, c := range channels {
		label := strings.TrimSpace(labelOf(c))
		speaker, err := speakers.read([]byte(label))
		if err != nil {
			m.fail(c.node, "channel: %w", err)
		}
		m.number(c)
		bed.Channels = append(bed.Channels, bridge.Channel{Speaker: speaker, SourceLabel: label})
		m.reportRest(c, "a bed channel")
	}
	if settle(bed.Channels); len(bed.Channels) > 0 {
		m.scene.Beds = append(m.scene.Beds, bed)
	}
}

// number reads and records the ID of the next signal.
func (m *manifest) number(signal mapping) int64 {
	id := int64(-1)
	signal.parse("ID", func(v []byte) (err error) { id, err = text.Int(v); return err })
	switch {
	case id < 0:
		m.fail(signal.node, "found no ID of zero or more, expected one")
	case len(m.ids) == maxSignals:
		m.fail(signal.node, "found over %d bed channels and objects, expected fewer", maxSignals)
	case slices.Contains(m.ids, id):
		m.fail(signal.node, "found the ID %d a second time, expected each once", id)
	default:
		m.ids = append(m.ids, id)
	}
	return id
}

// keepRest makes an extra of each key of the presentation that the scene does
// not model, unless it has the value that would be written anyway.
func (m *manifest) keepRest() {
	for _, usual := range usualKeys {
		n := m.take(usual.key)
		switch {
		case isNull(n) || strings.EqualFold(flatten(n), usual.value):
		case usual.key == "simplified", usual.key == "type" && flatten(n) != "cinema":
			// The version that is written has no such value.
			m.log.Addf(bridge.ExtraLost, "", "%s: %.60s in the manifest", usual.key, flatten(n))
		default:
			m.keep([]*yaml.Node{{Kind: yaml.ScalarNode, Value: usual.key}, n})
		}
	}
	for i, pair := range m.rest() {
		if i == maxKeptKeys {
			m.fail(pair[0], "found over %d unknown keys, expected fewer", maxKeptKeys)
			return
		}
		m.keep(pair)
	}
}

func (m *manifest) keep(pair []*yaml.Node) {
	if pair[0].Kind != yaml.ScalarNode { // extras are told apart by name
		m.log.Addf(bridge.ExtraLost, "", "the key %.60s of the presentation, which is no name", flatten(pair[0]))
		return
	}
	kind := keyKind + pair[0].Value
	m.scene.Extras = slices.DeleteFunc(m.scene.Extras, func(x bridge.Extra) bool { return x.Kind == kind })
	var b bytes.Buffer
	encoder := yaml.NewEncoder(&b)
	encoder.SetIndent(2)
	if err := errors.Join(encoder.Encode(&yaml.Node{Kind: yaml.MappingNode, Content: pair}), encoder.Close()); err != nil {
		m.fail(pair[1], "%s: %w", pair[0].Value, err)
	}
	m.scene.Extras = append(m.scene.Extras, bridge.Extra{
		Format: name, Kind: kind, Description: fmt.Sprintf("%.60s in the manifest", pair[0].Value), Data: bytes.NewReader(b.Bytes()),
	})
}
