package damf

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
)

var (
	plainText = regexp.MustCompile(`^[A-Za-z_][\w.-]*( \w[\w.-]*)*$`)
	// yamlWords are not text to YAML 1.1.
	yamlWords = []string{"y", "n", "yes", "no", "on", "off", "true", "false", "null"}
)

// quote returns text as a YAML scalar. Go's escapes are among YAML's.
func quote(s string) string {
	if plainText.MatchString(s) && !slices.Contains(yamlWords, strings.ToLower(s)) {
		return s
	}
	return strconv.Quote(strings.ToValidUTF8(s, "\uFFFD"))
}

// A manifestWriter lays the manifest out by hand, since Dolby's tools are
// reported to depend on the layout as well as the content.
type manifestWriter struct {
	bytes.Buffer
	scene *bridge.Scene
	log   *bridge.Log
	kept  map[string]string // the YAML of the source's own keys, by kind
	item  bool              // the next key starts an item of a list
}

// key writes a key at a depth; an empty value opens a block.
func (w *manifestWriter) key(depth int, key, value string) {
	w.lines(depth, strings.TrimSuffix(key+": "+value, " ")+"\n")
}

// optional writes a key of the presentation, if it has a value.
func (w *manifestWriter) optional(key, value string) {
	if value != "" {
		w.key(2, key, value)
	}
}

func (w *manifestWriter) lines(depth int, yaml string) {
	for line := range strings.Lines(yaml) {
		indent := strings.Repeat("  ", depth)
		if w.item {
			indent, w.item = indent[2:]+"- ", false
		}
		w.WriteString(indent + line)
	}
}

// usual writes one of usualKeys, with the source's value if it had another.
func (w *manifestWriter) usual(key string) {
	for _, u := range usualKeys {
		if u.key == key {
			w.lines(2, cmp.Or(w.kept[keyKind+key], key+": "+u.value+"\n"))
			delete(w.kept, keyKind+key)
		}
	}
}

func marshalManifest(scene *bridge.Scene, options bridge.EncodeOptions, log *bridge.Log) ([]byte, error) {
	if len(scene.Beds) == 0 || len(scene.Fields) > 0 {
		return nil, bridge.DoesNotFit("a master file set starts with a bed, and holds no sound fields")
	}
	w := &manifestWriter{scene: scene, log: log, kept: map[string]string{}}
	for _, x := range scene.Extras {
		if strings.HasPrefix(x.Kind, keyKind) {
			b, err := io.ReadAll(x.Reader())
			if err != nil {
				return nil, err
			}
			w.kept[x.Kind] = string(b)
		}
	}
	w.key(0, "version", version)
	w.key(0, "presentations", "")
	w.item = true
	w.usual("type")
	w.usual("simplified")
	w.key(2, "metadata", quote(options.Name+metadataSuffix))
	w.key(2, "audio", quote(options.Name+audioSuffix))
	w.times()
	w.usual("scBedConfiguration")
	w.key(2, "creationTool", "mixbridge")
	w.key(2, "creationToolVersion", quote(cmp.Or(options.Version, "devel")))
	w.playback()
	for _, x := range scene.Extras {
		w.lines(2, w.kept[x.Kind])
		delete(w.kept, x.Kind)
	}
	err := w.elements()
	return w.Bytes(), err
}

func (w *manifestWriter) times() {
	s := w.scene
	seconds := func(samples int64) string {
		const decimals = 6 // enough to name a sample at 96 kHz
		b := text.AppendSeconds(nil, samples, s.SampleRate, decimals)
		return string(b[:max(len(bytes.TrimRight(b, "0")), len(b)-decimals+1)])
	}
	start := max(s.Start, 0)
	if start != s.Start {
		w.log.Addf(bridge.StartLost, "", "an offset cannot be negative, so it is 0")
	}
	w.key(2, "offset", seconds(start))
	switch {
	case s.FFOA == nil:
	case start+*s.FFOA < 0:
		w.log.Addf(bridge.FFOALost, "", "it lies before 00:00:00:00")
	default:
		w.key(2, "ffoa", seconds(start+*s.FFOA))
	}
	fps := frameRates.of(timecodeRate{s.FrameRate, s.DropFrame})
	if w.optional("fps", fps); fps == "" && s.FrameRate.Known() {
		w.log.Addf(bridge.FrameRateLost, "", "a manifest cannot state %s frames a second", s.FrameRate.Decimal())
	}
}

func (w *manifestWriter) playback() {
	p := w.scene.Playback
	w.optional("downmixType_5to2", downmixes.of(p.Downmix))
	w.optional("51-to-20_LsRs90degPhaseShift", toggles.of(p.PhaseShift))
	w.optional("warpMode", warps.of(p.Warp))
	w.optional("bedDistribution", toggles.of(p.BedDistribution))
	if slices.ContainsFunc(p.Trims[:], func(t bridge.Trim) bool { return t.Manual }) {
		w.key(2, "trimMode", "")
	}
	for i, trim := range p.Trims {
		if trim.Manual {
			w.key(3, trimKey(i), "")
			for _, f := range trimFields(&trim) {
				w.key(4, f.key, string(appendNumber(nil, *f.value)))
			}
		}
	}
}

// elements numbers the signals from 0, in the order of Scene.Signals.
func (w *manifestWriter) elements() error {
	id := 0
	w.key(2, "bedInstances", "")
	for _, bed := range w.scene.Beds {
		w.describe(bed.Element)
		w.key(4, "channels", "")
		for _, c := range bed.Channels {
			label := speakers.of(c.Speaker)
			if label == "" {
				return bridge.DoesNotFit("the beds of a master file set have no channel %s", c.Label())
			}
			w.item = true
			w.key(6, "channel", label)
			w.key(6, "ID", fmt.Sprint(id))
			id++
		}
	}
	if len(w.scene.Objects) == 0 {
		w.key(2, "objects", "[]")
		return nil
	}
	w.key(2, "objects", "")
	for i, o := range w.scene.Objects {
		w.describe(o.Element)
		w.key(4, "ID", fmt.Sprint(id+i))
	}
	return nil
}

// describe starts the item for a bed or an object.
func (w *manifestWriter) describe(e bridge.Element) {
	w.item = true
	if e.Name != "" {
		w.key(4, "description", quote(e.Name))
	}
	if e.Group != "" {
		w.key(4, "groupName", quote(e.Group))
	}
}
