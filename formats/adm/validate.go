package adm

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// An audit is what a decoder keeps when it validates.
type audit struct {
	findings *bridge.Findings // nil when it only decodes
	profile  string           // the one asked for, if any
	// Blocks stream past before the profile can be told, so what only one
	// profile minds in them is kept apart until then.
	ifStrict, ifDolby *bridge.Findings
	lastEnd           int64 // of the block before, in nanoseconds
}

func validate(ctx context.Context, path string, options bridge.ValidateOptions, findings *bridge.Findings) (bridge.Checked, error) {
	checked := bridge.Checked{Profile: options.Profile, Decoded: true}
	f, size, err := open(path)
	if err != nil {
		return checked, err
	}
	options.Salvage = true
	d := newDecoder(ctx, path, options.DecodeOptions, nil)
	d.audit = audit{findings: findings, profile: options.Profile, ifStrict: new(bridge.Findings), ifDolby: new(bridge.Findings)}
	d.scene.OnClose(f)
	if err := d.readContainer(f, size); err != nil {
		return checked, errors.Join(findings.Blame(ruleCut, err), d.scene.Close())
	}
	fault := d.readMetadata()
	if err := findings.Blame(ruleDocument, fault); err != nil {
		return checked, errors.Join(err, d.scene.Close())
	}
	checked.Scene, checked.Profile = d.scene, cmp.Or(options.Profile, d.scene.Origin.Profile)
	// BS.2076 itself allows all that a scene can hold.
	if d.dolby && fault == nil {
		d.checkDolbyBeds()
		checked.Source = dolbySource
		checked.Limits = func(*bridge.Scene) (bridge.Limits, error) { return dolbyProfileLimits(), nil }
	}
	return checked, nil
}

// repaired logs a repair, and the rule that made it necessary.
func (d *decoder) repaired(rule bridge.Rule, line int, element, format string, args ...any) {
	d.log.Addf(bridge.InputRepaired, element, format, args...)
	if d.findings != nil {
		d.findings.Addf(rule, d.placeOf(line, element), format, args...)
	}
}

func (d *decoder) placeOf(line int, element string) string {
	if element == "" {
		return d.place(line)
	}
	return d.place(line) + ", " + element
}

func (d *decoder) broke(rule bridge.Rule, h *admxml.Header, format string, args ...any) {
	d.findings.Addf(rule, d.placeOf(h.Line, h.ID), format, args...)
}

const nanoseconds = 1_000_000_000

// checkBlock looks at a block as it is written, before any rounding.
func (d *decoder) checkBlock(c *admxml.Channel, b *admxml.Block, first bool) {
	if d.profile != dolbyProfile {
		miss := b.Start.Samples(nanoseconds) - d.lastEnd
		// One nanosecond is only the rounding that is done here.
		if size := max(miss, -miss); !first && size > 1 && size < nanoseconds/int64(d.scene.SampleRate) {
			d.ifStrict.Addf(ruleSlip, d.placeOf(b.Line, c.ID), "found a start %+d ns from the end of the block before, expected 0", miss)
		}
		d.lastEnd = b.Duration.SamplesAfter(b.Start, nanoseconds)
	}
	if d.profile == dolbyProfile || d.profile == "" && !d.sawPolar {
		d.checkDolbyBlock(c, b, first)
	}
}

// checkDocument checks what the walk from programmes to tracks does not.
func (d *decoder) checkDocument() error {
	if d.findings == nil {
		return nil
	}
	d.checkCHNA()
	d.checkIDs()
	d.checkFormats()
	if d.dolby {
		d.findings.Include(d.ifDolby)
		d.checkDolbyFile()
		d.checkDolbyDocument()
		return nil
	}
	d.findings.Include(d.ifStrict)
	for _, s := range d.doc.Streams {
		if s.Pack != "" && s.Channel != "" {
			d.broke(ruleStream, &s.Header, "found %s and %s, expected one of them", s.Pack, s.Channel)
		}
	}
	for _, p := range d.doc.Programmes {
		if length, ok := d.misstatedLength(p); ok {
			d.broke(ruleLength, &p.Header, "found %d samples, expected the audio's %d", length, d.scene.Length)
		}
	}
	return nil
}

func (d *decoder) checkCHNA() {
	chunk, _ := d.file.Find(chnaID)
	rows, _ := readCHNA(d.file) // its error stops the next step
	var counts struct{ Tracks, UIDs uint16 }
	if len(rows) == 0 || binary.Read(d.file.Section(chunk), binary.LittleEndian, &counts) != nil {
		return
	}
	if int(counts.UIDs) != len(rows) {
		d.findings.Addf(ruleCHNA, fmt.Sprintf("chna at byte %d", chunk.Offset), "found %d rows in use, expected the %d that it states", len(rows), counts.UIDs)
	}
}

var idForm = regexp.MustCompile(`^(?:(APR|ACO|AO)_[[:xdigit:]]{4}|(AP|AC|AS|ATU)_[[:xdigit:]]{8}|(AT)_[[:xdigit:]]{8}_[[:xdigit:]]{2})$`)

func heads[E interface{ Head() *admxml.Header }](list []E) []*admxml.Header {
	all := make([]*admxml.Header, len(list))
	for i, e := range list {
		all[i] = e.Head()
	}
	return all
}

// An elementKind is all the elements of a document whose IDs have one form.
type elementKind struct {
	prefix, digits string
	all            []*admxml.Header
}

func (d *decoder) kinds() []elementKind {
	doc := d.doc
	return []elementKind{
		{"APR", "1001", heads(doc.Programmes)}, {"ACO", "1001", heads(doc.Contents)}, {"AO", "1001", heads(doc.Objects)},
		{"AP", "00031001", heads(doc.Packs)}, {"AC", "00031001", heads(doc.Channels)}, {"AS", "00031001", heads(doc.Streams)},
		{"AT", "00031001_01", heads(doc.Tracks)}, {"ATU", "00000001", heads(doc.UIDs)},
	}
}

func (d *decoder) checkIDs() {
	for _, kind := range d.kinds() {
		for _, h := range kind.all {
			if m := idForm.FindStringSubmatch(h.ID); m == nil || cmp.Or(m[1:]...) != kind.prefix {
				d.broke(ruleID, h, "found %q, expected an ID like %s_%s", h.ID, kind.prefix, kind.digits)
			}
		}
	}
}

// checkFormats follows the references of streams and track formats, which the
// walk passes over when another way leads to the channel.
func (d *decoder) checkFormats() {
	known := map[string]bool{"": true}
	for _, kind := range d.kinds() {
		for _, h := range kind.all {
			known[admxml.Key(h.ID)] = true
		}
	}
	follow := func(from *admxml.Header, ids ...string) {
		for _, id := range ids {
			if !known[admxml.Key(id)] && commonNumber(id) == 0 {
				d.broke(ruleReference, from, "found a reference to %s, expected an element with that ID", id)
			}
		}
	}
	for _, s := range d.doc.Streams {
		follow(&s.Header, s.Pack, s.Channel)
		follow(&s.Header, s.Tracks...)
	}
	for _, t := range d.doc.Tracks {
		follow(&t.Header, t.Stream)
	}
	for _, u := range d.doc.UIDs {
		follow(&u.Header, u.Pack)
		if bits := d.scene.Origin.BitDepth; u.BitDepth.Given && u.BitDepth.Value > float64(bits) {
			d.broke(ruleCHNA, &u.Header, "found bitDepth %v, expected the audio's %d", u.BitDepth.Value, bits)
		}
	}
}

// checkTimes reports what a pass over an object's blocks had to mend.
func (d *decoder) checkTimes(ch *channel, faults *timeFaults) {
	add := func(rule bridge.Rule, e bridge.Event, what string) {
		if e.Count > 0 {
			where := fmt.Sprintf("%s, %s to %s", d.placeOf(ch.Line, ch.ID), d.scene.Clock(e.Start), d.scene.Clock(e.End))
			d.findings.AddMany(rule, e.Count, where, "found %s", what)
		}
	}
	if !d.dolby {
		add(ruleSlip, faults.missed, "times that round to neighbouring samples, expected the same")
	}
	add(ruleTime, faults.overlapped, "blocks that overlap, expected each to end before the next")
	add(ruleTime, faults.longRamp, "an interpolationLength over the duration, expected one within it")
	add(ruleTime, faults.overran, "blocks past the end of their object or of the audio, expected them within it")
}
