package rpl

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/text"
)

// profile names the one set of rules.
const profile = "rdd28"

// The limits of section 5.4.4 on a path.
const (
	maxPathLength    = 1024
	maxSegments      = 10
	maxSegmentLength = 128
)

var (
	pathForm       = regexp.MustCompile(`^[A-Za-z0-9_.\-][A-Za-z0-9_.\-/]*$`)
	playlistIDForm = regexp.MustCompile(`^urn:uuid:[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}$`)
	decimalForm    = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)$`)
)

func validate(ctx context.Context, path string, options bridge.ValidateOptions, findings *bridge.Findings) (bridge.Checked, error) {
	checked := bridge.Checked{Profile: profile, Source: standard + ", sections 4 to 6", Decoded: true}
	path, err := locate.Playlist(path, extension)
	if err != nil {
		return checked, err
	}
	options.Salvage = true
	d := newDecoder(path, options.DecodeOptions, nil)
	d.findings = findings
	if err := d.read(ctx); err != nil {
		return checked, errors.Join(findings.Blame(rulePlaylist, err), d.scene.Close())
	}
	checked.Scene = d.scene
	checked.Limits = func(*bridge.Scene) (bridge.Limits, error) {
		l := standardLimits()
		l.Objects.Timing.Gaps = true // a parked object, which has a rule of its own
		// Section 4 sets no word length, though only 24 bits are written.
		l.Encodings = []bridge.Encoding{bridge.Int32, bridge.Float32}
		return l, nil
	}
	return checked, nil
}

func (d *decoder) placeOf(f field) string { return filepath.Base(d.path) + ", " + f.place }

// checkPlaylist checks the values that the reader takes in looser forms.
func (d *decoder) checkPlaylist(p *playlist) {
	where := filepath.Base(d.path)
	if p.id != "" && !playlistIDForm.MatchString(p.id) {
		d.findings.Addf(rulePlaylist, where+", <playlistId>", "found %.60q, expected urn:uuid: and a UUID", p.id)
	}
	if _, err := text.Samples([]byte(p.offset.text), sampleRate); p.offset.text == "" {
		d.findings.Addf(rulePlaylist, where, "found no offset, expected the start in seconds")
	} else if err == nil && !decimalForm.MatchString(p.offset.text) {
		d.findings.Addf(rulePlaylist, d.placeOf(p.offset), "found %.60q, expected a plain decimal number", p.offset.text)
	}
}

// checkPath takes a path as it is written, and the file that it led to, if any.
func (d *decoder) checkPath(f field, found string) {
	segments := strings.Split(f.text, "/")
	switch {
	case !pathForm.MatchString(f.text):
		d.findings.Addf(rulePath, d.placeOf(f), "found %.200q, expected a relative path of letters, digits and - _ . /", f.text)
	case len(f.text) > maxPathLength || len(segments) > maxSegments ||
		slices.ContainsFunc(segments, func(s string) bool { return len(s) > maxSegmentLength }):
		d.findings.Addf(rulePath, d.placeOf(f), "found %.200q, expected at most %d segments of %d characters, and %d in all",
			f.text, maxSegments, maxSegmentLength, maxPathLength)
	case found != "" && !listedAs(filepath.Dir(d.path), segments):
		d.findings.Addf(rulePath, d.placeOf(f), "found %q, expected the same case as on the disk", f.text)
	}
}

// listedAs goes by the folders' listings, since a file system may ignore case.
func listedAs(folder string, segments []string) bool {
	for _, s := range segments {
		entries, err := os.ReadDir(folder)
		if s != "" && s != "." && s != ".." && err == nil && !slices.ContainsFunc(entries, func(e os.DirEntry) bool { return e.Name() == s }) {
			return false
		}
		folder = filepath.Join(folder, s)
	}
	return true
}

// checkAudio compares the files with each other and with the offset.
func (d *decoder) checkAudio(files []*pcm.WAV) {
	for _, w := range files {
		if w == nil {
			continue
		}
		where := filepath.Base(w.Region.Path)
		if w.Sound.Frames != d.scene.Length {
			d.findings.Addf(ruleWave, where, "found %d samples, expected the %d of the longest file", w.Sound.Frames, d.scene.Length)
		}
		if w.Bext == nil {
			d.findings.Addf(ruleWave, where, "found no bext chunk that can be read, expected one")
		} else if w.Bext.TimeReference != d.scene.Start {
			d.findings.Addf(ruleStamp, where, "found sample %d, expected the offset's %d", w.Bext.TimeReference, d.scene.Start)
		}
	}
}

// dropStrayRates reports and leaves out the files whose sample rate is not that
// of the rest, so that those can still be read.
func (d *decoder) dropStrayRates(files []*pcm.WAV) {
	rate := 0
	for _, w := range files {
		if w != nil && (rate == 0 || w.Sound.SampleRate == sampleRate) {
			rate = w.Sound.SampleRate
		}
	}
	for i, w := range files {
		if w != nil && w.Sound.SampleRate != rate {
			d.findings.Addf(ruleFile, filepath.Base(w.Region.Path), "found %d Hz, expected %d Hz like the others", w.Sound.SampleRate, rate)
			files[i] = nil
		}
	}
}

// checkLine checks a line that could be understood.
func (r *prmReader) checkLine(number int, b []byte, fields *[fieldCount][]byte, l *line) {
	broke := func(rule bridge.Rule, expected string) {
		r.findings.Addf(rule, fmt.Sprintf("%s, line %d", filepath.Base(r.path), number), "found %s, expected %s", text.Quote(b), expected)
	}
	length := fieldCount - 1
	for _, f := range fields {
		length += len(f)
	}
	if l.surplus || len(b) != length || bytes.Count(b, []byte(" ")) != fieldCount-1 {
		broke(ruleLayout, "eight fields between single spaces, the seventh 0")
	}
	switch {
	case l.inactive:
		broke(ruleSpan, "a position from 0 to 1; the object was taken to be silent")
	case !r.started && l.at != 0:
		broke(ruleSpan, "a first line at time 0")
	case l.at > r.length && r.audio != nil:
		broke(ruleSpan, "a time within the audio")
	}
}
