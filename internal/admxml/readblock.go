package admxml

import (
	"bytes"
	"errors"
	"slices"
)

// maxBlockItems bounds the zones, and the labels, of one block.
const maxBlockItems = 256

var (
	errEdge  = errors.New("left, right, top or bottom")
	errTwice = errors.New("one value, but the block already has another")
)

// blockReader parses blocks into one reused Block. The first fault sticks,
// which keeps the code for each parameter to a line or two.
type blockReader struct {
	*scanner
	block      Block
	key, value []byte // the current attribute
	body       []byte
	names      map[string]string // labels and zone names, so that repeats cost nothing
	err        error
}

func (r *blockReader) anyBlock() (*Block, error) {
	b := &r.block
	b.Reset()
	b.Line = r.currentLine()
	for r.nextAttr() {
		switch string(r.key) {
		case "audioBlockFormatID":
		case "rtime":
			b.Start = r.timeAttr()
		case "duration":
			b.Duration = r.timeAttr()
		default:
			r.keepAttr(blockElement)
		}
	}
	for r.nextChild() {
		r.child(b)
	}
	return b, r.err
}

func (r *blockReader) child(b *Block) {
	switch string(r.name) {
	case "position":
		r.position(b)
	case "cartesian":
		r.set(&b.Cartesian, "cartesian", parseFlag)
	case "jumpPosition":
		for r.nextAttr() {
			if string(r.key) == "interpolationLength" {
				b.Interpolation = r.timeAttr()
			} else {
				r.keepAttr("jumpPosition")
			}
		}
		r.set(&b.Jump, "jumpPosition", parseFlag)
	case "width":
		r.set(&b.Width, "width", parseNumber)
	case "height":
		r.set(&b.Height, "height", parseNumber)
	case "depth":
		r.set(&b.Depth, "depth", parseNumber)
	case "diffuse":
		r.set(&b.Diffuse, "diffuse", parseAmount)
	case "gain":
		r.gain(b)
	case "importance":
		r.set(&b.Importance, "importance", parseNumber)
	case "channelLock":
		r.numberAttrs("channelLock", "maxDistance", &b.MaxDistance, "", nil)
		r.set(&b.ChannelLock, "channelLock", parseFlag)
	case "objectDivergence":
		r.numberAttrs("objectDivergence", "azimuthRange", &b.AzimuthRange, "positionRange", &b.PositionRange)
		r.set(&b.Divergence, "objectDivergence", parseNumber)
	case "headLocked":
		r.set(&b.HeadLocked, "headLocked", parseFlag)
	case "screenRef":
		r.set(&b.ScreenRef, "screenRef", parseFlag)
	case "zoneExclusion":
		r.zones(b)
	case "speakerLabel":
		if label := r.word("speakerLabel"); label != "" {
			b.Labels = append(b.Labels, label)
		}
		r.checkCount("speakerLabel", len(b.Labels))
	case "order":
		r.set(&b.Order, "order", parseNumber)
	case "degree":
		r.set(&b.Degree, "degree", parseNumber)
	case "normalization":
		b.Normalization = r.word("normalization")
	case "nfcRefDist":
		r.set(&b.NFCDistance, "nfcRefDist", parseNumber)
	default:
		b.Unknown.Elements, r.err = r.copyElement(b.Unknown.Elements)
	}
}

// parseAmount reads diffuse, which the standard calls both a flag and a ratio.
func parseAmount(b []byte) (float64, error) {
	v, err := parseNumber(b)
	if flag, notFlag := parseFlag(b); err != nil && notFlag == nil {
		return flag, nil
	}
	return v, err
}

func (r *blockReader) position(b *Block) {
	axis, edge, attrs := Axis(-1), Edge(0), r.attrs
	others := false
	for r.nextAttr() {
		switch string(r.key) {
		case "coordinate":
			var err error
			axis, err = parseAxis(r.value)
			r.check(err, "coordinate", r.value)
		case "screenEdgeLock":
			i := slices.IndexFunc(edgeNames[:], func(name string) bool { return is(r.value, name) })
			if edge = Edge(max(i, 0)); i < 0 {
				r.check(errEdge, "screenEdgeLock", r.value)
			}
		case "bound":
			r.attrs = attrs
			b.Unknown.Elements, r.err = r.copyElement(b.Unknown.Elements)
			return
		default:
			others = true
		}
	}
	if axis < 0 {
		r.check(errAxis, "position", attrs)
	}
	if r.err != nil {
		return
	}
	for r.attrs = attrs; others && r.nextAttr(); {
		if key := string(r.key); key != "coordinate" && key != "screenEdgeLock" {
			r.keepAttr(axis.String())
		}
	}
	r.attrs = nil
	b.EdgeLock[axis] = edge
	r.set(&b.Position[axis], axis.String(), parseNumber)
}

func (r *blockReader) gain(b *Block) {
	decibels := false
	for r.nextAttr() {
		if string(r.key) != "gainUnit" {
			r.keepAttr("gain")
			continue
		}
		var err error
		decibels, err = parseUnit(r.value)
		r.check(err, "gainUnit", r.value)
	}
	r.set(&b.Gain, "gain", func(text []byte) (float64, error) { return parseGain(text, decibels) })
}

func (r *blockReader) zones(b *Block) {
	for r.nextAttr() {
		r.keepAttr("zoneExclusion")
	}
	for r.nextChild() {
		if string(r.name) != "zone" {
			b.Unknown.Elements, r.err = r.copyElement(b.Unknown.Elements)
			continue
		}
		var z Zone
		for r.nextAttr() {
			if i := indexOf(&zoneMinNames, r.key); i >= 0 {
				z.Min[i] = r.numberAttr()
			} else if i := indexOf(&zoneMaxNames, r.key); i >= 0 {
				z.Max[i] = r.numberAttr()
			} else {
				r.keepAttr("zone")
			}
		}
		z.Name = r.word("zone")
		b.Zones = append(b.Zones, z)
		r.checkCount("zone", len(b.Zones))
	}
}

func indexOf(names *[6]string, key []byte) int {
	for i, name := range names {
		if name == string(key) {
			return i
		}
	}
	return -1
}

func (r *blockReader) nextAttr() bool {
	if r.err != nil || len(r.attrs) == 0 {
		return false
	}
	r.key, r.value, r.err = r.attr()
	return r.key != nil
}

// nextChild moves to the next start tag, or past the parent's end tag.
func (r *blockReader) nextChild() bool {
	for r.err == nil {
		var t token
		if t, r.err = r.next(); t != charData {
			return t == startTag && r.err == nil
		}
	}
	return false
}

func (r *blockReader) keepAttr(owner string) {
	u := &r.block.Unknown
	if bytes.HasPrefix(r.key, []byte("xmlns:")) {
		r.err = r.declare(r.key, r.value)
		return
	}
	u.Attrs = append(appendAttr(append(u.Attrs, owner...), r.key, r.value), '\n')
	if len(u.Attrs) > maxToken {
		r.err = r.errorf("the unknown attributes of a block pass the limit of %d bytes", maxToken)
	}
}

func (r *blockReader) check(err error, what string, found []byte) {
	if err != nil && r.err == nil {
		r.err = r.errorf("%s: found %.40q, expected %w", what, trim(found), err)
	}
}

func (r *blockReader) checkCount(what string, n int) {
	if n > maxBlockItems && r.err == nil {
		r.err = r.errorf("a block has more %s elements than the limit of %d", what, maxBlockItems)
	}
}

func (r *blockReader) timeAttr() Time {
	t, err := parseTime(r.value)
	if err != nil {
		r.check(err, string(r.key), r.value)
	}
	return t
}

func (r *blockReader) numberAttr() Number {
	v, err := parseNumber(r.value)
	if err != nil {
		r.check(err, string(r.key), r.value)
	}
	return Given(v)
}

// numberAttrs reads the one or two numeric attributes that an element may have.
func (r *blockReader) numberAttrs(owner, name1 string, dst1 *Number, name2 string, dst2 *Number) {
	for r.nextAttr() {
		switch string(r.key) {
		case name1:
			*dst1 = r.numberAttr()
		case name2:
			*dst2 = r.numberAttr()
		default:
			r.keepAttr(owner)
		}
	}
}

// finish keeps the element's remaining attributes and returns its text.
func (r *blockReader) finish(owner string) []byte {
	for r.nextAttr() {
		r.keepAttr(owner)
	}
	if r.err == nil {
		r.body, r.err = r.content(r.body[:0])
	}
	return r.body
}

func (r *blockReader) set(dst *Number, owner string, parse func([]byte) (float64, error)) {
	text := r.finish(owner)
	v, err := parse(text)
	if err == nil && dst.Given && dst.Value != v {
		err = errTwice
	}
	r.check(err, owner, text)
	*dst = Given(v)
}

func (r *blockReader) word(owner string) string {
	text := trim(r.finish(owner))
	name, ok := r.names[string(text)]
	if !ok {
		if name = string(text); len(r.names) < 1024 && len(name) < 256 {
			r.names[name] = name
		}
	}
	return name
}
