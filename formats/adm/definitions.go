package adm

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// This file holds the common definitions of ITU-R BS.2094, which files refer
// to without including them.

const labelPrefix = "urn:itu:bs:2051:0:speaker:"

// commonLabels gives the label of channel AC_0001nnnn, from 1.
var commonLabels = [...]string{
	1: "M+030", "M-030", "M+000", "LFE", "M+110", "M-110", "M+022", "M-022",
	"M+180", "M+090", "M-090", "T+000", "U+030", "U+000", "U-030", "U+110",
	"U+180", "U-110", "U+090", "U-090", "B+000", "B+045", "B-045", "M+060",
	"M-060", "M+135_Diff", "M-135_Diff", "M+135", "M-135", "U+135", "U-135", "LFEL",
	"LFER", "U+045", "U-045", "M+SC", "M-SC", "M+045", "M-045", "UH+180",
}

const (
	surround51 = "\x01\x02\x03\x04\x05\x06"
	surround71 = "\x01\x02\x03\x04\x0a\x0b\x1c\x1d"
)

// commonBeds gives the channels of pack AP_0001nnnn, a byte for each.
var commonBeds = [...]string{
	0x01: "\x03",
	0x02: "\x01\x02",
	0x03: surround51,
	0x04: surround51 + "\x0d\x0f",
	0x05: surround51 + "\x0d\x0f\x10\x12",
	0x07: "\x03\x01\x02\x22\x23\x0a\x0b\x1c\x1d\x28\x20\x21",
	0x08: surround71 + "\x22\x23\x1e\x1f\x24\x25",
	0x09: "\x18\x19\x03\x20\x1c\x1d\x01\x02\x09\x21\x0a\x0b\x22\x23\x0e\x0c\x1e\x1f\x13\x14\x11\x15\x16\x17",
	0x0a: "\x01\x02\x03",
	0x0b: "\x01\x02\x03\x09",
	0x0c: "\x01\x02\x03\x05\x06",
	0x0d: surround51 + "\x09",
	0x0e: surround51 + "\x26\x27",
	0x0f: surround71,
	0x10: surround51 + "\x0d\x0f\x10\x12\x15",
	0x11: surround51 + "\x0a\x0b\x1a\x1b\x0d\x0f\x0e\x10\x12\x13\x14\x1e\x1f",
	0x12: surround51 + "\x24\x25",
	0x13: surround51 + "\x13\x14",
	0x14: surround51 + "\x13\x14\x24\x25",
	0x15: surround51 + "\x0d\x0f\x10\x12\x24\x25",
	0x16: surround71 + "\x13\x14",
	0x17: surround71 + "\x22\x23\x1e\x1f",
}

// commonFields lists the normalisations in the order of their IDs.
var commonFields = [...]struct {
	normalization           bridge.Normalization
	channelOrder, packOrder int // the highest that is defined
}{{bridge.SN3D, 10, 6}, {bridge.N3D, 10, 6}, {bridge.FuMa, 3, 3}}

// commonSubsets gives the ACNs of the N3D packs that are not whole orders.
var commonSubsets = map[int][]int{
	0x111: {0, 1, 3}, 0x112: {0, 1, 3, 4, 8}, 0x210: {0, 1, 2, 3, 4, 8},
	0x211: {0, 1, 2, 3, 4, 8, 9, 15}, 0x310: {0, 1, 2, 3, 4, 5, 7, 8},
}

func formatID(prefix string, t admxml.Type, number int) string {
	return fmt.Sprintf("%s_%s%04x", prefix, t.Label(), number)
}

// commonNumber returns the number in the ID of a common definition, or 0.
func commonNumber(id string) int {
	if len(id) < 11 {
		return 0
	}
	n, err := strconv.ParseUint(id[7:11], 16, 16)
	if err != nil || n >= firstID-1 {
		return 0
	}
	return int(n)
}

// commonChannel returns the definition that has the ID, or nil.
func commonChannel(id string) *channel {
	n, t := commonNumber(id), admxml.TypeOfID(id)
	if n == 0 || !strings.EqualFold(id, formatID("AC", t, n)) {
		return nil
	}
	b := &admxml.Block{}
	switch acn := n&0xff - 1; {
	case t == admxml.DirectSpeakers && n < len(commonLabels):
		b.Labels = []string{labelPrefix + commonLabels[n]}
		if strings.HasSuffix(commonLabels[n], "_Diff") {
			b.Position = coordinatesOf(speakerOfLabel(commonLabels[n][:5]).Direction())
		}
	case t == admxml.HOA && n>>8 < len(commonFields) && acn >= 0 && acn < (commonFields[n>>8].channelOrder+1)*(commonFields[n>>8].channelOrder+1):
		order, degree := bridge.Harmonic(acn)
		b.Order, b.Degree = admxml.Given(float64(order)), admxml.Given(float64(degree))
		b.Normalization = string(commonFields[n>>8].normalization)
	case t == admxml.Binaural && n <= 2, t == admxml.Matrix:
	default:
		return nil
	}
	return &channel{
		Channel: &admxml.Channel{Header: admxml.Header{ID: id}, Type: t},
		first:   b,
		blocks:  bridge.BlockList{{End: openEnd, State: bridge.PlainState(bridge.Position{})}},
	}
}

// commonPack returns the definition that has the ID, flattened, or nil.
func commonPack(id string) *admxml.Pack {
	n, t := commonNumber(id), admxml.TypeOfID(id)
	p := &admxml.Pack{Header: admxml.Header{ID: id}, Type: t}
	add := func(number int) { p.Channels = append(p.Channels, formatID("AC", t, number)) }
	switch kind, order := n>>4, n&15; {
	case t == admxml.DirectSpeakers && n < len(commonBeds):
		for _, number := range []byte(commonBeds[n]) {
			add(int(number))
		}
	case t == admxml.HOA && kind < len(commonFields) && order > 0 && order <= commonFields[kind].packOrder:
		for acn := range (order + 1) * (order + 1) {
			add(kind<<8 + acn + 1)
		}
	case t == admxml.HOA:
		for _, acn := range commonSubsets[n] {
			add(0x101 + acn)
		}
	case t == admxml.Binaural && n == 1:
		add(1)
		add(2)
	}
	if len(p.Channels) == 0 {
		return nil
	}
	return p
}
