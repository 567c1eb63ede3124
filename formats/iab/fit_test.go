package iab_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab"
	"github.com/mixbridge/mixbridge/internal/testenv"
	"github.com/mixbridge/mixbridge/mapping"
)

// eachTarget fits a scene to every profile, wrapped and raw, and checks that
// the encoder takes what the fitter makes and writes it unchanged.
func eachTarget(t *testing.T, scene *bridge.Scene) {
	t.Helper()
	for _, f := range []bridge.Format{iab.Cinema, iab.IMF} {
		for _, profile := range f.Profiles {
			for _, name := range []string{"a.mxf", "a.iab"} {
				t.Run(f.Name+" "+profile+" "+name, func(t *testing.T) { fitAndWrite(t, scene, f, options(name, profile)) })
			}
		}
	}
}

func fitAndWrite(t *testing.T, scene *bridge.Scene, f bridge.Format, o bridge.EncodeOptions) {
	limits, err := f.Limits(scene, o)
	if err != nil {
		t.Fatal(err)
	}
	fitted, err := mapping.Fit(t.Context(), scene, limits, mapping.Options{}, nil)
	if f.Name == iab.Cinema.Name && scene.FrameRate.Den != 1 {
		if !errors.Is(err, bridge.ErrDoesNotFit) {
			t.Errorf("got %v, want a refusal", err)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = fitted.Scene.Close() }()
	data, _ := encode(t, f, fitted.Scene, o)
	got, log := decode(t, save(t, data))
	checkCodes(t, log)
	checkSameMix(t, fitted.Scene, got)
}

func TestTakesWhatTheFitterMakes(t *testing.T) {
	scene := recipe{frames: 3, objects: 3, free: true}.scene()
	scene.Length--
	scene.Title, scene.Start, scene.FFOA = "Title", 12345, new(int64(2500))
	scene.Beds[0].Channels[2].Blocks = nil
	scene.Beds[0].Channels[4].Speaker, scene.Beds[0].Channels[5].Speaker = bridge.Lw, bridge.Rs
	state := bridge.PlainState(bridge.Polar(30, -10, 1))
	list := bridge.BlockList{{Start: 17, End: 1000, State: state}, {Start: 1000, End: 5000, Ramp: 3333, State: state}}
	list[1].Position, list[1].Gain, list[1].Importance = bridge.Polar(-100, 40, 1), 1.5, 0.5
	for i := range scene.Objects {
		scene.Objects[i].Blocks = list[:1+i%2]
	}
	eachTarget(t, scene)
}

func TestCorpusFitsEveryTarget(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testenv.Corpus(t, "iab-made"), "*.iab"))
	if err != nil || len(paths) == 0 {
		t.Fatal("no streams: ", err)
	}
	for _, path := range paths {
		name := filepath.Base(path)
		if strings.HasPrefix(name, "bad-") || strings.HasPrefix(name, "cinema-") || name == "object-118.iab" {
			continue // invalid, or like the generated round trips
		}
		t.Run(name, func(t *testing.T) {
			scene, _ := decode(t, path)
			eachTarget(t, scene)
		})
	}
}
