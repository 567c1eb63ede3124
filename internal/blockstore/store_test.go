package blockstore

import (
	"math/rand/v2"
	"os"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
)

func randomBlock(r *rand.Rand, before bridge.Block) bridge.Block {
	b := before
	b.Start = before.End + r.Int64N(3)
	b.End, b.Ramp = b.Start+r.Int64N(1000), r.Int64N(250)
	for _, v := range numbers(&b.State) {
		if r.IntN(3) == 0 {
			*v = r.NormFloat64()
		}
	}
	switch r.IntN(12) {
	case 0:
		b.Zones = bridge.ZonePresets()[r.IntN(12)].Zones()
	case 1:
		b.Zones = bridge.ZoneGains([9]float64{r.Float64()})
	case 2:
		b.Zones = bridge.ExcludeRegions(bridge.Region{Name: "left", Max: [3]float64{r.Float64()}})
	case 3:
		*switches(&b.State)[r.IntN(5)] = r.IntN(2) == 0
	case 4:
		b.Screen.Horizontal, b.Screen.Vertical = bridge.Edge(r.IntN(3)), bridge.TopEdge
	}
	return b
}

func TestInterleavedListsComeBackWholeFromDisk(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	const lists, each = 5, 30000
	var store Store
	var kept [lists]*List
	var last [lists]bridge.Block
	var random [lists]*rand.Rand
	for i := range lists {
		kept[i], random[i] = store.NewList(), rand.New(rand.NewPCG(uint64(i), 0))
	}
	for n := range lists * each {
		i := n % lists
		last[i] = randomBlock(random[i], last[i])
		if err := kept[i].Add(&last[i]); err != nil {
			t.Fatal(err)
		}
	}
	if store.fileSize == 0 || store.inMemory > memoryBudget {
		t.Fatalf("%d bytes in memory and %d on disk, want a spill", store.inMemory, store.fileSize)
	}
	for i, list := range kept {
		again, count := rand.New(rand.NewPCG(uint64(i), 0)), int64(0)
		var want bridge.Block
		err := bridge.EachBlock(list, func(got *bridge.Block) error {
			if want, count = randomBlock(again, want), count+1; *got != want {
				t.Fatalf("list %d, block %d: got %+v, want %+v", i, count, *got, want)
			}
			return nil
		})
		if err != nil || count != each || list.Len() != each {
			t.Fatalf("list %d gave %d blocks and %v, want %d", i, count, err, each)
		}
	}
	if err := store.Close(); err != nil {
		t.Fatal(err)
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}
