package report

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// A BlockList is the blocks of an object. There may be millions, so only
// Inspection.WriteJSON and WriteText show them; json.Marshal gives [].
type BlockList struct{ blocks bridge.Blocks }

// MarshalJSON implements json.Marshaler.
func (*BlockList) MarshalJSON() ([]byte, error) { return []byte("[]"), nil }

// emptyBlocks cannot occur inside a JSON string, where quotes are escaped.
const emptyBlocks = `"blocks": []`

// WriteJSON writes the inspection, streaming any blocks.
func (in *Inspection) WriteJSON(w io.Writer) error {
	rest, err := marshal(in)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	for _, o := range in.Objects {
		if o.Blocks == nil {
			continue
		}
		var before string
		before, rest, _ = strings.Cut(rest, emptyBlocks)
		if err := o.Blocks.writeJSON(out, before); err != nil {
			return err
		}
	}
	if _, err := out.WriteString(rest); err != nil {
		return err
	}
	return out.Flush()
}

func (l *BlockList) writeJSON(w io.Writer, before string) error {
	lead := before + `"blocks": [`
	err := bridge.EachBlock(l.blocks, func(b *bridge.Block) error {
		data, err := json.Marshal(newBlock(b))
		if err == nil {
			_, err = fmt.Fprintf(w, "%s\n        %s", lead, Printable(string(data)))
		}
		lead = ","
		return err
	})
	if err == nil {
		_, err = fmt.Fprintf(w, "%s\n      ]", strings.TrimSuffix(lead, ","))
	}
	return err
}

// block is the JSON form of a block. Positions and sizes are in the units of
// ITU-R BS.2076.
type block struct {
	Start           int64              `json:"start"`
	End             int64              `json:"end"`
	Ramp            int64              `json:"ramp"`
	Position        map[string]float64 `json:"position"`
	Width           float64            `json:"width"`
	Depth           float64            `json:"depth"`
	Height          float64            `json:"height"`
	Gain            float64            `json:"gain"`
	Diffuse         float64            `json:"diffuse"`
	Importance      float64            `json:"importance"`
	Snap            bool               `json:"snap"`
	SnapDistance    *float64           `json:"snapDistance,omitempty"`
	Zones           string             `json:"zones"`
	Divergence      float64            `json:"divergence,omitempty"`
	DivergenceRange float64            `json:"divergenceRange,omitempty"`
	ScreenScaled    bool               `json:"screenScaled,omitempty"`
	ScreenEdges     string             `json:"screenEdges,omitempty"`
	HeadLocked      bool               `json:"headLocked,omitempty"`
}

var edgeNames = map[bridge.Edge]string{
	bridge.LeftEdge: "left", bridge.RightEdge: "right", bridge.BottomEdge: "bottom", bridge.TopEdge: "top",
}

func axes(p bridge.Position) [3]string {
	if p.Polar {
		return [3]string{"azimuth", "elevation", "distance"}
	}
	return [3]string{"x", "y", "z"}
}

func newBlock(b *bridge.Block) block {
	out := block{
		Start: b.Start, End: b.End, Ramp: b.Ramp, Position: map[string]float64{},
		Width: b.Size.Width, Depth: b.Size.Depth, Height: b.Size.Height,
		Gain: b.Gain, Diffuse: b.Diffuse, Importance: b.Importance, Snap: b.Snap.On, Zones: describeZones(b.Zones),
		Divergence: b.Divergence.Amount, DivergenceRange: b.Divergence.Range,
		ScreenScaled: b.Screen.Scaled, HeadLocked: b.HeadLocked,
		ScreenEdges: strings.TrimSpace(edgeNames[b.Screen.Vertical] + " " + edgeNames[b.Screen.Horizontal]),
	}
	for i, axis := range axes(b.Position) {
		out.Position[axis] = b.Position.Coordinates[i]
	}
	if b.Snap.Limited {
		out.SnapDistance = new(b.Snap.Distance)
	}
	return out
}

func describeZones(z bridge.Zones) string {
	if preset, ok := z.Preset(); ok {
		return preset.String()
	}
	if gains, ok := z.Gains(); ok {
		if fine, ok := z.FineGains(); ok {
			return fmt.Sprintf("gains %.4g, fine gains %.4g", gains, fine)
		}
		return fmt.Sprintf("gains %.4g", gains)
	}
	regions, _ := z.Regions()
	return "not " + strings.Join(each(regions, func(r bridge.Region) string {
		if r.Polar {
			return fmt.Sprintf("angles %g to %g", r.Min[:2], r.Max[:2])
		}
		return fmt.Sprintf("box %g to %g", r.Min, r.Max)
	}), ", not ")
}

// describeBlock gives a block's times and position, and whatever else is not
// plain.
func describeBlock(b *bridge.Block) string {
	line := fmt.Sprintf("%9d to %9d  ramp %-5d", b.Start, b.End, b.Ramp)
	for i, axis := range axes(b.Position) {
		line += fmt.Sprintf(" %s %7.4f", axis, b.Position.Coordinates[i])
	}
	for _, part := range []struct {
		shown bool
		text  string
	}{
		{b.Gain != 1, fmt.Sprintf("gain %.4g", b.Gain)},
		{b.Size != bridge.Size{}, fmt.Sprintf("size %.4g %.4g %.4g", b.Size.Width, b.Size.Depth, b.Size.Height)},
		{b.Diffuse != 0, fmt.Sprintf("diffuse %.4g", b.Diffuse)},
		{b.Divergence.Amount != 0, fmt.Sprintf("divergence %.4g over %.4g", b.Divergence.Amount, b.Divergence.Range)},
		{b.Importance != 1, fmt.Sprintf("importance %.4g", b.Importance)},
		{b.Snap.On, "snap"},
		{b.Snap.Limited, fmt.Sprintf("within %.4g", b.Snap.Distance)},
		{b.Zones != bridge.Zones{}, "zones: " + describeZones(b.Zones)},
		{b.Screen != bridge.ScreenLink{}, "follows the screen"},
		{b.HeadLocked, "head-locked"},
	} {
		if part.shown {
			line += "  " + part.text
		}
	}
	return line
}
