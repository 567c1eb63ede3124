package adm

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
	"github.com/mixbridge/mixbridge/internal/riff"
)

const (
	strictNamespace = "urn:ebu:metadata-schema:ebuCore_2017"
	dolbyNamespace  = "urn:ebu:metadata-schema:ebuCore_2016"
	maxDolbyName    = 64 // characters
	lastID          = 0xffff
)

// buildDocument makes everything of the document but its blocks.
func (e *encoder) buildDocument() error {
	s := e.scene
	if e.dolby && !withinDolby(s, dolbyLimits(s)) {
		return bridge.DoesNotFit("the scene has not been fitted to the Dolby profile")
	}
	if s.Audio.Tracks() > riff.MaxChannels {
		return bridge.DoesNotFit("there are %d tracks, and a WAV file is written with at most %d", s.Audio.Tracks(), riff.MaxChannels)
	}
	for _, u := range s.Unsupported {
		e.log.Addf(bridge.ContentUnsupported, u.Label(), "%s", u.Kind)
	}
	e.doc = &admxml.Document{Namespaces: map[string]string{}}
	e.signals, e.numbers = map[*admxml.Channel]*signalPlan{}, map[string]int{}
	e.numberObjects()
	programmes := e.programmes()
	for i := range s.Beds {
		e.addBed(&s.Beds[i], i)
	}
	for i := range s.Objects {
		e.addObject(&s.Objects[i], i)
	}
	for i := range s.Fields {
		e.addField(&s.Fields[i])
	}
	e.addProgrammes(programmes)
	for kind, last := range e.numbers {
		if last > lastID {
			return bridge.DoesNotFit("the scene needs more %s IDs than ADM has", kind)
		}
	}
	e.wrap()
	return e.declareVersion()
}

// number returns the next free number of a kind of ID.
func (e *encoder) number(kind string) int {
	e.numbers[kind] = max(e.numbers[kind]+1, firstID)
	return e.numbers[kind]
}

// ownNumber returns the number of an ID such as AO_1001, or 0 if it is not one.
func ownNumber(id, prefix string) int {
	digits, ok := strings.CutPrefix(id, prefix)
	n, err := strconv.ParseUint(digits, 16, 16)
	if !ok || err != nil || len(digits) != 4 || n < firstID {
		return 0
	}
	return int(n)
}

// rising reports whether ids are valid and in order, so that they can be kept.
func rising(ids []string, prefix string) bool {
	last := 0
	for _, id := range ids {
		n := ownNumber(id, prefix)
		if n <= last {
			return false
		}
		last = n
	}
	return true
}

// numberObjects gives each element the ID of its audioObject. The Dolby
// profile numbers an object after its first track. Otherwise IDs are kept if
// they all can be.
func (e *encoder) numberObjects() {
	var kinds [3][]string
	s := e.scene
	for _, bed := range s.Beds {
		kinds[0] = append(kinds[0], bed.ID)
	}
	for _, o := range s.Objects {
		kinds[1] = append(kinds[1], o.ID)
	}
	for _, f := range s.Fields {
		kinds[2] = append(kinds[2], f.ID)
	}
	keep := !e.dolby && rising(kinds[0], "AO_") && rising(kinds[1], "AO_") && rising(kinds[2], "AO_")
	e.objectIDs = map[string]string{}
	for i, id := range slices.Concat(kinds[:]...) {
		if keep {
			e.objectIDs[id], e.numbers[objectKind] = id, max(e.numbers[objectKind], ownNumber(id, "AO_"))
		} else {
			e.objectIDs[id] = objectID(e.number(objectKind))
		}
		if e.dolby && i < len(s.Beds) {
			e.numbers[objectKind] += max(len(s.Beds[i].Channels)-1, 0)
		}
		e.shelf.sameIDs[admxml.Key(id)] = strings.EqualFold(id, e.objectIDs[id])
	}
}

// name returns a name that the document can hold. The Dolby profile needs one,
// and gets the fallback.
func (e *encoder) name(name, fallback, label string) string {
	fit := strings.Map(func(r rune) rune {
		if !admxml.CanHold(r) {
			return utf8.RuneError
		}
		return r
	}, name)
	fit = strings.TrimSpace(fit)
	if e.dolby && utf8.RuneCountInString(fit) > maxDolbyName {
		fit = strings.TrimSpace(string([]rune(fit)[:maxDolbyName]))
	}
	if fit != name {
		e.log.Addf(bridge.NameChanged, label, "%q became %q", name, fit)
	}
	if fit != "" || !e.dolby {
		return fit
	}
	if fallback != dolbyContent && fallback != "" {
		e.log.Addf(bridge.OutputNote, label, "the usual names, where the source has none")
	}
	return fallback
}

// wrap puts the ADM inside the source's own document, or a new one.
func (e *encoder) wrap() {
	doc, namespace := e.doc, dolbyNamespace
	if !e.dolby {
		namespace = strictNamespace
	}
	if doc.Root, doc.Format = e.shelf.takeDocument(); doc.Root == nil {
		doc.Root = etree.NewElement("ebuCoreMain")
		doc.Format = doc.Root.CreateElement("coreMetadata").CreateElement("format").CreateElement("audioFormatExtended")
		if e.dolby {
			doc.Root.CreateAttr("xsi:schemaLocation", dolbyNamespace+" ebucore.xsd")
			doc.Namespaces["xsi"] = "http://www.w3.org/2001/XMLSchema-instance"
		}
		doc.Root.CreateAttr("xml:lang", "en")
	}
	if doc.Root.SelectAttr("xmlns") == nil {
		doc.Root.CreateAttr("xmlns", namespace)
	}
	maps.Copy(doc.Namespaces, e.shelf.namespaces)
	if r := e.shelf.take(remarksKind, "", ""); r != nil {
		doc.Remarks.Outside = r.origin.doc.Remarks.Outside
	}
}

// ticks is the number of the last digit of a five-digit time in one second.
const ticks = 100_000

// time returns a programme's start or end: in five digits if the profile
// demands it or they are exact, and else in nine. MediaInfo 23.04 never
// returns from a file that has dbmd and gives these as counts of samples.
func (e *encoder) time(sample int64) admxml.Time {
	rate := int64(e.scene.SampleRate)
	if e.dolby || sample%rate*ticks%rate == 0 {
		return admxml.Decimal(bridge.Scale(sample, ticks, rate))
	}
	return admxml.Fine(0, sample, e.scene.SampleRate)
}

// span returns a start and a duration. They are found from rounded ends, so
// that they add up exactly.
func (e *encoder) span(start, end int64) (from, duration admxml.Time) {
	rate := e.scene.SampleRate
	if !e.dolby {
		return admxml.Fine(0, start, rate), admxml.Fine(start, end, rate)
	}
	first := bridge.Scale(start, ticks, int64(rate))
	return admxml.Decimal(first), admxml.Decimal(bridge.Scale(end, ticks, int64(rate)) - first)
}
