package admxml

import (
	"slices"

	"github.com/beevik/etree"
)

// Bounds returns the limits that a DirectSpeakers block sets on the place of
// its speaker. They stay in Unknown, from where they are written back; one
// that cannot be read is no limit.
func (b *Block) Bounds() (low, high Coordinates) {
	doc := etree.NewDocument()
	if doc.ReadFromBytes(slices.Concat([]byte("<block>"), b.Unknown.Elements, []byte("</block>"))) != nil {
		return low, high
	}
	for _, e := range doc.Root().SelectElements("position") {
		axis, axisErr := parseAxis([]byte(e.SelectAttrValue("coordinate", "")))
		value, valueErr := parseNumber([]byte(e.Text()))
		side := map[string]*Coordinates{"min": &low, "max": &high}[e.SelectAttrValue("bound", "")]
		if axisErr == nil && valueErr == nil && side != nil {
			side[axis] = Given(value)
		}
	}
	return low, high
}
