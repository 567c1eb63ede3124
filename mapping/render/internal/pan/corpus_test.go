package pan

import (
	"cmp"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

// The vectors were made with the EBU ADM Renderer.
const vectorTolerance = 1e-6

func readVectors[T objectVectors | bedVectors](t *testing.T, name string) (vectors T) {
	t.Helper()
	data, err := os.ReadFile(testenv.Corpus(t, "render", name))
	if err == nil {
		err = json.Unmarshal(data, &vectors)
	}
	if err != nil {
		t.Fatal(err)
	}
	return vectors
}

type objectVectors struct {
	Cases []struct {
		ID     string
		Params parameters
		Gains  map[string]struct{ Direct, Diffuse []float64 }
	}
}

type parameters struct {
	Cartesian, ScreenRef          bool
	Position                      struct{ X, Y, Z, Azimuth, Elevation, Distance float64 }
	Width, Depth, Height, Diffuse float64
	Gain                          *float64
	ObjectDivergence              struct{ Value, PositionRange, AzimuthRange float64 }
	ChannelLock                   *struct{ MaxDistance *float64 }
	ScreenEdgeLock                struct{ Horizontal, Vertical string }
	ReferenceScreen               *struct{ AspectRatio, CentreAzimuth, CentreElevation, CentreDistance, WidthAzimuth float64 }
	Zones                         []struct {
		MinAzimuth                             *float64
		MaxAzimuth, MinElevation, MaxElevation float64
		MinX, MaxX, MinY, MaxY, MinZ, MaxZ     float64
	}
}

func (p parameters) state() bridge.State {
	s := bridge.PlainState(bridge.Polar(p.Position.Azimuth, p.Position.Elevation, p.Position.Distance))
	s.Size, s.Diffuse = bridge.Size{Width: p.Width, Depth: p.Depth, Height: p.Height}, p.Diffuse
	if p.Cartesian {
		s.Position = bridge.Cartesian(p.Position.X, p.Position.Y, p.Position.Z)
		// The EBU renderer applies height along Y and depth along Z. We follow
		// BS.2076, which has them the other way round.
		s.Size.Depth, s.Size.Height = p.Height, p.Depth
	}
	if p.Gain != nil {
		s.Gain = *p.Gain
	}
	d := p.ObjectDivergence
	s.Divergence = bridge.Divergence{Amount: d.Value, Range: d.PositionRange + d.AzimuthRange}
	if s.Snap.On = p.ChannelLock != nil; s.Snap.On && p.ChannelLock.MaxDistance != nil {
		s.Snap.Limited, s.Snap.Distance = true, *p.ChannelLock.MaxDistance
	}
	edges := map[string]bridge.Edge{"left": bridge.LeftEdge, "right": bridge.RightEdge, "top": bridge.TopEdge, "bottom": bridge.BottomEdge}
	s.Screen = bridge.ScreenLink{Scaled: p.ScreenRef, Horizontal: edges[p.ScreenEdgeLock.Horizontal], Vertical: edges[p.ScreenEdgeLock.Vertical]}
	var regions []bridge.Region
	for _, z := range p.Zones {
		r := bridge.Region{Min: [3]float64{z.MinX, z.MinY, z.MinZ}, Max: [3]float64{z.MaxX, z.MaxY, z.MaxZ}}
		if z.MinAzimuth != nil {
			r = bridge.Region{Polar: true, Min: [3]float64{*z.MinAzimuth, z.MinElevation}, Max: [3]float64{z.MaxAzimuth, z.MaxElevation}}
		}
		regions = append(regions, r)
	}
	s.Zones = bridge.ExcludeRegions(regions...)
	return s
}

func (p parameters) screen() *bridge.Screen {
	s := p.ReferenceScreen
	if s == nil {
		return nil
	}
	return &bridge.Screen{Centre: bridge.Polar(s.CentreAzimuth, s.CentreElevation, s.CentreDistance), Width: s.WidthAzimuth, Aspect: s.AspectRatio}
}

func TestObjectVectors(t *testing.T) {
	rigs, count, worst := map[string]*Rig{}, 0, 0.0
	for _, c := range readVectors[objectVectors](t, "object_gains.json").Cases {
		for name, want := range c.Gains {
			if rigs[name] == nil {
				rigs[name] = namedRig(t, name)
			}
			rig, state := rigs[name], c.Params.state()
			buses, diffuse := make([]float64, rig.Buses()), make([]float64, rig.Channels())
			rig.NewPanner(c.Params.screen()).Gains(buses, &state)
			rig.scatter(diffuse, buses[rig.Channels():])
			got := slices.Concat(buses[:rig.Channels()], diffuse)
			worst = max(worst, expectGains(t, c.ID+" on "+name, got, slices.Concat(want.Direct, want.Diffuse), vectorTolerance))
			count++
		}
	}
	if t.Logf("%d vectors, worst error %.2g", count, worst); count == 0 {
		t.Error("found no vectors")
	}
}

type bedVectors struct {
	Channels []struct {
		Pack, SpeakerLabel string
		Position           struct{ X, Y, Z float64 }
		Gains              map[string][]float64
	} `json:"direct_speakers"`
	HOA []struct {
		Layout string
		Order  int
		Matrix [][]float64
	}
}

func TestBedVectors(t *testing.T) {
	channels := readVectors[bedVectors](t, "beds_hoa_decorrelators.json").Channels
	aliases := map[string]string{"LFEL": "LFE", "LFER": "LFE2"}
	beds, index := map[string]*bridge.Bed{}, make([]int, len(channels))
	for i, c := range channels {
		var channel bridge.Channel
		label := strings.TrimPrefix(cmp.Or(aliases[c.SpeakerLabel], c.SpeakerLabel), "RC_")
		channel.Speaker, _ = bridge.ParseSpeaker(label)
		// The EBU renderer knows Dolby's Ls and Rs only by their coordinates.
		// By name, they are the surrounds of 5.1.
		if label == "Ls" || label == "Rs" {
			channel = bridge.Channel{Position: bridge.Cartesian(c.Position.X, c.Position.Y, c.Position.Z)}
		}
		bed := cmp.Or(beds[c.Pack], &bridge.Bed{})
		beds[c.Pack], index[i], bed.Channels = bed, len(bed.Channels), append(bed.Channels, channel)
	}
	for i, c := range channels {
		for name, want := range c.Gains {
			rig := namedRig(t, name)
			got := routeGains(rig, rig.Bed(beds[c.Pack])[index[i]])
			expectGains(t, c.Pack+" "+c.SpeakerLabel+" on "+name, got, want, vectorTolerance)
		}
	}
	if len(channels) == 0 {
		t.Error("found no vectors")
	}
}

// A decoder is an integral over the sphere. The EBU renderer samples it on a
// table of 5200 points, whose own error shows in the vectors: mirrored speakers
// differ there by more than 1e-5. Only that table could match them more closely.
func TestDecoderVectors(t *testing.T) {
	const tolerance = 1e-4
	vectors, worst := readVectors[bedVectors](t, "beds_hoa_decorrelators.json").HOA, 0.0
	for _, v := range vectors {
		rig := namedRig(t, v.Layout)
		routes := fieldRoutes(t, rig, bridge.SN3D, v.Order)
		for j, want := range v.Matrix {
			var got []float64
			for _, route := range routes {
				got = append(got, route.direct[rig.speakers[j].channel])
			}
			worst = max(worst, expectGains(t, v.Layout, got, want, tolerance))
		}
	}
	if t.Logf("%d decoders, worst error %.2g", len(vectors), worst); len(vectors) == 0 {
		t.Error("found no vectors")
	}
}
