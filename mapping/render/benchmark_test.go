package render_test

import (
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
)

// BenchmarkDense renders ten seconds of a 7.1.2 bed and 118 objects that never
// stop sounding or moving, from memory.
func BenchmarkDense(b *testing.B) {
	points := func(*bridge.State) {}
	for _, c := range []struct {
		name, layout string
		shape        func(*bridge.State)
	}{
		{"points", "7.1", points},
		{"sized", "7.1", func(s *bridge.State) { s.Size = bridge.Cube(0.3) }},
		{"diffuse", "7.1", func(s *bridge.State) { s.Diffuse = 0.5 }},
		{"points", "9.1.6", points},
		{"points", "ambix3", points},
		{"points", "ambix7", points},
	} {
		b.Run(c.name+"/"+c.layout, func(b *testing.B) {
			scene := movingScene(118, 480000, c.shape)
			var span bridge.Span
			for b.Loop() {
				reader, err := play(b, scene, c.layout, nil).Reader(0)
				for at := int64(0); at < scene.Length && err == nil; at += 4096 {
					err = reader.Read(&span, 4096)
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
