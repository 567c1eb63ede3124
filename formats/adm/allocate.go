package adm

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// Limits on the graph, far above any real master.
const (
	maxNesting = 64        // objects within objects, or packs within packs
	maxSignals = 8192      // in a scene, and channels in one object
	maxVisits  = 1_000_000 // steps along references, which multiply when paths are shared
)

// A slot is one channel of an object, and what feeds it.
type slot struct {
	feed
	packs []*admxml.Pack // from the object's pack down to the one that lists the channel
	fed   bool
}

// A bundle is the channels of one of an object's packs.
type bundle struct {
	pack  *admxml.Pack // nil for channels that no pack lists
	kind  admxml.Type
	slots []slot
}

// allocation pairs an object's UIDs with the channels of its packs.
type allocation struct {
	bundles []*bundle
	coded   []int // tracks of streams that are not PCM
}

func (d *decoder) allocate(o *admxml.Object) (*allocation, error) {
	a := &allocation{}
	for _, id := range o.Packs {
		b := &bundle{pack: d.packOf(id)}
		if b.pack == nil {
			d.missingFormat(o, id)
			continue
		}
		b.kind, a.bundles = b.pack.Type, append(a.bundles, b)
		if err := d.flatten(b, o, []*admxml.Pack{b.pack}); err != nil {
			return nil, err
		}
	}
	silent := 0
	for _, id := range o.UIDs {
		if admxml.Key(id) == silentUID {
			silent++
			continue
		}
		f, err := d.feedOf(id, o)
		if err == nil {
			err = d.seat(a, f, o)
		}
		if err != nil {
			return nil, err
		}
	}
	for _, b := range a.bundles {
		b.slots = slices.DeleteFunc(b.slots, func(s slot) bool {
			if !s.fed {
				silent--
			}
			if !s.fed && silent < 0 && a.coded == nil && b.kind != admxml.Matrix {
				d.repaired(ruleReference, o.Line, labelOf(o), "channels of a pack that have no track were left out")
			}
			return !s.fed && silent < 0
		})
	}
	return a, nil
}

// missingFormat notes a reference that the tracks' own references make good.
// Later editions of BS.2094 add common packs, so those are no fault.
func (d *decoder) missingFormat(o *admxml.Object, id string) {
	if commonNumber(id) == 0 {
		d.repaired(ruleReference, o.Line, labelOf(o), "%s does not exist, so channels were taken from the tracks", id)
	}
}

func (d *decoder) visit(line, steps int) error {
	if d.visits += steps; d.visits > maxVisits {
		return d.malformed(line, "following the references takes more steps than the limit of %d", maxVisits)
	}
	return nil
}

// flatten adds the channels of the last pack of path, and of those inside it.
func (d *decoder) flatten(b *bundle, o *admxml.Object, path []*admxml.Pack) error {
	p := path[len(path)-1]
	if err := d.visit(p.Line, 1+len(p.Channels)+len(p.Packs)); err != nil {
		return err
	}
	if len(b.slots)+len(p.Channels) > maxSignals {
		return d.malformed(p.Line, "%s has more channels than the limit of %d", b.pack.ID, maxSignals)
	}
	for _, id := range p.Channels {
		if ch := d.channelOf(id); ch != nil {
			b.slots = append(b.slots, slot{feed: feed{track: bridge.NoTrack, channel: ch}, packs: path})
		} else {
			d.missingFormat(o, id)
		}
	}
	for _, id := range p.Packs {
		switch inner := d.packOf(id); {
		case inner == nil:
			d.missingFormat(o, id)
		case slices.Contains(path, inner) || len(path) == maxNesting:
			return d.malformed(p.Line, "%s contains itself, or packs nest deeper than the limit of %d", id, maxNesting)
		default:
			if err := d.flatten(b, o, append(slices.Clip(path), inner)); err != nil {
				return err
			}
		}
	}
	return nil
}

// seat gives a feed its channel's slot, by identity and never by position.
func (d *decoder) seat(a *allocation, f feed, o *admxml.Object) error {
	if f.channel == nil && f.stream != nil && f.stream.Channel == "" && f.stream.Pack != "" && !isPCM(f.stream.Coding) {
		a.coded = append(a.coded, f.track)
		return nil
	}
	if f.stream != nil && !isPCM(f.stream.Coding) {
		d.log.Addf(bridge.InputAssumed, labelOf(o), "a stream with formatLabel %q and formatDefinition %q holds one channel, and was read as PCM",
			f.stream.Label, f.stream.Definition)
	}
	if f.channel == nil {
		if f.channel = a.guess(f, o); f.channel == nil {
			f.channel = d.channelByOrder(a, f, o)
		}
		if f.channel == nil {
			return d.unresolved(f, o)
		}
		d.repaired(ruleReference, o.Line, labelOf(o), "a track's reference to its channel is broken, and its pack gave the channel")
	}
	if s := a.freeSlot(f); s != nil {
		s.feed, s.fed = f, true
		return nil
	}
	if len(o.UIDs) > maxSignals {
		return d.malformed(o.Line, "%s has more tracks than the limit of %d", o.ID, maxSignals)
	}
	// The input of a Matrix pack is on the tracks, and its output in the pack.
	i := slices.IndexFunc(a.bundles, func(b *bundle) bool { return b.kind == f.channel.Type || b.kind == admxml.Matrix })
	if i < 0 {
		i, a.bundles = len(a.bundles), append(a.bundles, &bundle{kind: f.channel.Type})
	}
	b := a.bundles[i]
	if b.pack != nil && b.kind != admxml.Matrix {
		d.repaired(ruleReference, o.Line, labelOf(o), "channels that have tracks were added to a pack that does not list them")
	}
	b.slots = append(b.slots, slot{feed: f, fed: true})
	return nil
}

func (d *decoder) unresolved(f feed, o *admxml.Object) error {
	line := cmp.Or(f.uid.Line, o.Line)
	if d.doc.Format == nil && commonNumber(f.missing) == 0 {
		return d.malformed(0, "%s refers to %q, which is no common definition; expected ADM in an axml chunk, "+
			"but that is missing or empty, or has no element spelt audioFormatExtended", f.id, f.missing)
	}
	if commonNumber(f.missing) != 0 {
		return bridge.NotSupported(d.path, d.place(line), "%s of %s refers to %s, expected a common definition of ITU-R BS.2094-1", f.id, o.ID, f.missing)
	}
	return d.malformed(line, "%s of %s refers to %q, which does not exist or leads to no audioChannelFormat", f.id, o.ID, f.missing)
}

func isPCM(c admxml.Coding) bool {
	return (c.Label == "" || strings.TrimLeft(c.Label, "0") == "1") && (c.Definition == "" || strings.EqualFold(c.Definition, "PCM"))
}

// guess finds the channel of a feed whose references are broken: the only one
// there is, or the one that the broken reference is numbered after.
func (a *allocation) guess(f feed, o *admxml.Object) *channel {
	for _, b := range a.bundles {
		for _, s := range b.slots {
			only := len(o.UIDs) == 1 && len(a.bundles) == 1 && len(b.slots) == 1
			if !s.fed && (only || len(f.missing) >= 11 && strings.EqualFold(s.channel.ID, "AC"+f.missing[2:11])) {
				return s.channel
			}
		}
	}
	return nil
}

// freeSlot prefers a slot in the pack that the UID itself names.
func (a *allocation) freeSlot(f feed) (found *slot) {
	for _, b := range a.bundles {
		for i := range b.slots {
			s := &b.slots[i]
			if s.fed || s.channel != f.channel {
				continue
			}
			if slices.ContainsFunc(s.packs, func(p *admxml.Pack) bool { return strings.EqualFold(p.ID, f.pack) }) {
				return s
			}
			found = cmp.Or(found, s)
		}
	}
	return found
}
