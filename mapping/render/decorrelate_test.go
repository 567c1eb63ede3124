package render

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/mixbridge/mixbridge/internal/testenv"
)

func TestDecorrelatorVectors(t *testing.T) {
	var vectors struct {
		Decorrelators []struct {
			Seed uint32
			Taps []float64
		}
	}
	data, err := os.ReadFile(testenv.Corpus(t, "render", "beds_hoa_decorrelators.json"))
	if err == nil {
		err = json.Unmarshal(data, &vectors)
	}
	if err != nil || len(vectors.Decorrelators) == 0 {
		t.Fatalf("found no vectors: %v", err)
	}
	for _, v := range vectors.Decorrelators {
		got := taps(v.Seed)
		for i, want := range v.Taps {
			if math.Abs(got[i]-want) > 1e-6 {
				t.Errorf("seed %d, tap %d: got %g, want %g", v.Seed, i, got[i], want)
			}
		}
	}
}

func TestDecorrelateConvolves(t *testing.T) {
	src, got, h := make([]float32, filterTaps+chunk), make([]float32, chunk), taps(3)
	for i := range src {
		src[i] = float32(math.Sin(float64(i * i)))
	}
	decorrelate(got, src, response(3))
	for n := range got {
		var want float64
		for m, tap := range h {
			want += tap * float64(src[filterTaps+n-1-m])
		}
		if math.Abs(float64(got[n])-want) > 1e-6 {
			t.Fatalf("sample %d is %g, want %g", n, got[n], want)
		}
	}
}
