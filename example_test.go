package mixbridge_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
)

// bee is a tenth of a second of one object, below ear level on the left.
func bee() *bridge.Scene {
	buzz := make([]int32, 4800)
	for i := range buzz {
		buzz[i] = int32(i%200-100) << 12
	}
	return &bridge.Scene{
		SampleRate: 48000, Length: 4800, Audio: bridge.Samples{buzz},
		Objects: []bridge.Object{{
			Element: bridge.Element{ID: "1", Name: "Bee"},
			Signal: bridge.Signal{Track: 0, Blocks: bridge.BlockList{
				{End: 4800, State: bridge.PlainState(bridge.Cartesian(-1, 0, -0.5))},
			}},
		}},
	}
}

// beeMaster writes bee as an ADM master, in a folder for the caller to remove.
func beeMaster() (master string, remove func()) {
	folder, err := os.MkdirTemp("", "example")
	if err != nil {
		panic(err)
	}
	master = filepath.Join(folder, "bee.wav")
	if _, err := mixbridge.Write(context.Background(), bee(), master, mixbridge.Options{}); err != nil {
		panic(err)
	}
	return master, func() { _ = os.RemoveAll(folder) }
}

func ExampleConvert() {
	master, remove := beeMaster()
	defer remove()

	result, err := mixbridge.Convert(context.Background(), master, master+".mxf", mixbridge.Options{Verify: true})
	if err != nil {
		fmt.Println(err)
		return
	}
	worst := result.Losses[0]
	fmt.Println(worst.Severity, worst.Code, worst.Elements, *worst.MaxError)
	// Output: approximated position.below-floor [Bee] 0.5
}

func ExampleWrite() {
	options := mixbridge.Options{FailOn: bridge.Approximated, DryRun: true}
	result, err := mixbridge.Write(context.Background(), bee(), "bee.mxf", options)
	if errors.Is(err, mixbridge.ErrRefused) {
		fmt.Println(result.Outcome, "for", result.Losses[0].Code)
	}
	// Output: refused for position.below-floor
}

func ExampleOpen() {
	master, remove := beeMaster()
	defer remove()

	scene, err := mixbridge.Open(context.Background(), master, bridge.DecodeOptions{}, nil)
	if err != nil {
		fmt.Println(err)
		return
	}
	err = bridge.EachBlock(scene.Objects[0].Blocks, func(b *bridge.Block) error {
		fmt.Println(scene.Objects[0].Name, b.Start, b.End, b.Position.Coordinates)
		return nil
	})
	fmt.Println(errors.Join(err, scene.Close()))
	// Output:
	// Bee 0 4800 [-1 0 -0.5]
	// <nil>
}

func ExampleCompare() {
	ctx := context.Background()
	master, remove := beeMaster()
	defer remove()

	for _, name := range []string{master + ".copy.wav", master + ".mxf"} {
		if _, err := mixbridge.Convert(ctx, master, name, mixbridge.Options{}); err != nil {
			fmt.Println(err)
			return
		}
		result, err := mixbridge.Compare(ctx, master, name, mixbridge.CompareOptions{})
		fmt.Println(filepath.Ext(name), err == nil && result.Same)
	}
	// Output:
	// .wav true
	// .mxf false
}

func ExampleValidate() {
	master, remove := beeMaster()
	defer remove()

	result, err := mixbridge.Validate(context.Background(), master, mixbridge.ValidateOptions{})
	fmt.Println(err == nil && result.Valid)
	// Output: true
}

func ExampleInspect() {
	inspection, err := mixbridge.Inspect(context.Background(), bee(), mixbridge.InspectOptions{}, nil)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(inspection.Samples, inspection.Objects[0].Name)
	// Output: 4800 Bee
}

func ExampleJoin() {
	master, remove := beeMaster()
	defer remove()

	result, err := mixbridge.Join(context.Background(), master+".twice.wav", []string{master, master}, mapping.Butted, mixbridge.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(result.Target.Samples)
	// Output: 9600
}
