package adm

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
	"github.com/mixbridge/mixbridge/internal/text"
)

// maxStride is the most bytes between two whole elements of a damaged document.
// It bounds the memory of the search for them.
const maxStride = 4 << 20

// salvage logs a fault instead of returning it, if the caller asked for that.
func (d *decoder) salvage(err error) error {
	fault, ok := errors.AsType[*bridge.InputError](err)
	if !ok || !d.options.Salvage || d.visits > maxVisits || d.signals > maxSignals || d.replays > maxReplays {
		return err
	}
	d.log.Addf(bridge.InputDamaged, "", "%s: %v", fault.Place, fault.Err)
	d.findings.Addf(ruleDocument, fault.Place, "%v", fault.Err)
	return nil
}

// checkEnd tells a file that is cut between two chunks from one whose header
// merely overstates its size: only the first lacks a chunk that it must have.
func (d *decoder) checkEnd() error {
	if d.file.Missing == 0 {
		return nil
	}
	var lost []string
	if d.xmlID == "" {
		lost = append(lost, "any axml (names, programmes and paths)")
	}
	if _, ok := d.file.Find(chnaID); !ok {
		lost = append(lost, "chna (the order of the tracks)")
	}
	if _, ok := d.file.Find(dbmdID); !ok && d.dolby {
		lost = append(lost, "dbmd (the frame rate and playback settings)")
	}
	if lost == nil {
		return nil
	}
	const format = "the file is cut short: its last %d bytes are missing, and with them %s and any other chunk that followed"
	d.log.Addf(bridge.InputDamaged, "", format, d.file.Missing, strings.Join(lost, ", "))
	d.findings.Addf(ruleCut, "the file", format, d.file.Missing, strings.Join(lost, ", "))
	return nil
}

// pastLimit tells a hostile document, which is not worth a second reading,
// from a damaged one.
func pastLimit(fault *admxml.Error) bool {
	return strings.Contains(fault.Err.Error(), " the limit of ")
}

// channelByOrder pairs a track whose formats are lost with the channel in the
// same place of its object's only pack, as writers list them. It is nil unless
// the document is salvaged, and the pack has a channel for each track.
func (d *decoder) channelByOrder(a *allocation, f feed, o *admxml.Object) *channel {
	if !d.partial || len(a.bundles) != 1 || len(a.bundles[0].slots) != len(o.UIDs) {
		return nil
	}
	s := a.bundles[0].slots[slices.Index(o.UIDs, f.id)]
	if s.fed {
		return nil
	}
	d.log.Addf(bridge.InputDamaged, labelOf(o), "tracks whose formats are lost were taken in the order of their pack")
	return s.channel
}

// salvageDocument reads again the part of a damaged document that is whole: up
// to where it stops being XML, or failing that up to the line of the fault.
func (d *decoder) salvageDocument(line int) error {
	d.partial = true
	for _, before := range []int{math.MaxInt, line} {
		r, err := d.decodedXML()
		if err != nil {
			break
		}
		whole := findWhole(d.ctx.Err, r, before)
		if r, err = d.decodedXML(); err != nil || whole.size == 0 {
			break
		}
		// The mark overrules a declaration of the encoding that the text once had.
		err = d.parse(io.MultiReader(strings.NewReader("\ufeff"), io.LimitReader(r, whole.size), strings.NewReader(whole.endTags())))
		if err == nil && whole.inChannel {
			return d.holdLastBlock()
		}
		if _, broken := errors.AsType[*admxml.Error](err); !broken {
			return err
		}
	}
	d.doc, d.channels = &admxml.Document{}, map[*admxml.Channel]*channel{}
	return d.ctx.Err()
}

func (d *decoder) decodedXML() (io.Reader, error) {
	r, err := d.openXML()
	if err != nil {
		return nil, err
	}
	return text.NewReader(r)
}

// holdLastBlock keeps a channel whose later blocks are lost from falling silent.
func (d *decoder) holdLastBlock() error {
	held := d.block
	if d.current == nil || d.current.list.Len() == 0 || held.End == openEnd || held.End >= d.scene.Length {
		return nil
	}
	held.Start, held.End, held.Ramp = held.End, openEnd, 0
	d.log.Add(bridge.InputDamaged, bridge.Event{
		Element: d.current.label(), Detail: "a channel whose later blocks are lost keeps its last state", Start: held.Start, End: d.scene.Length,
	})
	return d.current.list.Add(&held)
}

// A wholePart is a document up to the end of a block, or of an element of
// audioFormatExtended.
type wholePart struct {
	size      int64      // in bytes of UTF-8
	open      []xml.Name // the elements that it leaves open, outermost first
	inChannel bool
}

func (w wholePart) endTags() string {
	var tags strings.Builder
	for _, name := range slices.Backward(w.open) {
		tags.WriteString("</" + strings.TrimPrefix(name.Space+":"+name.Local, ":") + ">")
	}
	return tags.String()
}

// findWhole returns the longest whole part that ends before a line. It gives
// up once stopped returns an error.
func findWhole(stopped func() error, r io.Reader, before int) (whole wholePart) {
	stride := &io.LimitedReader{R: r, N: maxStride}
	tokens := xml.NewDecoder(stride)
	tokens.Strict = false
	tokens.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	var open []xml.Name
	for len(open) <= maxNesting && stopped() == nil {
		token, err := tokens.RawToken()
		if line, _ := tokens.InputPos(); err != nil || line >= before {
			break
		}
		switch t := token.(type) {
		case xml.StartElement:
			open = append(open, t.Name)
		case xml.EndElement:
			last := len(open) - 1
			if last < 1 || open[last] != t.Name {
				return whole
			}
			open = open[:last]
			if block := t.Name.Local == "audioBlockFormat"; block || open[last-1].Local == "audioFormatExtended" {
				whole, stride.N = wholePart{tokens.InputOffset(), append(whole.open[:0], open...), block}, maxStride
			}
		}
	}
	return whole
}
