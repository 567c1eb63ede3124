package rpl

import (
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
)

// FuzzPRM needs no files, so it runs far faster than FuzzDecode.
func FuzzPRM(f *testing.F) {
	f.Add("0.005333 0.500000 0.329787 0.451000 81 0.000000 0 1\n0,01 -1000 1 1 70 1 0 0 # off\r2e-2 0 0 0 61 0 0 0")
	f.Fuzz(func(t *testing.T, prm string) {
		var blocks bridge.BlockList
		r := prmReader{rate: sampleRate, length: 1000, salvage: true, add: func(b *bridge.Block) error {
			blocks = append(blocks, *b)
			return nil
		}}
		if r.read(t.Context(), strings.NewReader(prm)) != nil {
			return
		}
		scene := bridge.Scene{SampleRate: r.rate, Length: r.length, Audio: make(bridge.Samples, 1), Objects: []bridge.Object{
			{Element: bridge.Element{ID: "0"}, Signal: bridge.Signal{Blocks: blocks}},
		}}
		if err := scene.Check(); err != nil {
			t.Error(err)
		}
	})
}
