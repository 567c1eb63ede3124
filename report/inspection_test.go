package report_test

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
)

func TestAnInspectionTellsOfTheShow(t *testing.T) {
	thirty := bridge.NewRate(30, 1)
	scene := &bridge.Scene{
		SampleRate: 48000, Audio: bridge.Samples{},
		Programmes: []bridge.Programme{{ID: "1", Name: "Sky", Language: "en", Layout: "5.1"}, {ID: "2", Language: "de", Layout: "2.0"}},
		Show: &bridge.Show{
			Videos: []bridge.Video{
				{Name: "Flat", FrameRate: thirty, Resolution: 4096, BitDepth: 8, Preview: "p.mp4", Sequences: []bridge.Sequence{{Last: 9}, {First: 20, Last: 24}}},
				{Name: "Deep", FrameRate: bridge.NewRate(60000, 1001), Sequences: []bridge.Sequence{{Eye: "left", Last: 2}, {Eye: "right", Last: 2}}},
				{Sequences: []bridge.Sequence{{Eye: "left", Last: 2}, {Eye: "right", Last: 1}}},
			},
			Versions:  []bridge.AudioVersion{{Programme: "1"}, {Programme: "2", FrameRate: thirty}},
			Subtitles: []bridge.Subtitle{{Language: "fr", Path: "fr.srt"}},
			Credits:   bridge.Credits{Producer: "Dome Works", Description: "One.\n\nTwo.", Published: "2026-03-14"},
		},
	}
	in, err := mixbridge.Inspect(t.Context(), scene, mixbridge.InspectOptions{Programme: "de"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	text, page := string(written(t, in.WriteText)), string(written(t, in.WriteHTML))
	for _, want := range []string{
		"Sky (1), en, 5.1", "2, de, 2.0, for 30 fps, shown here", "fr (fr.srt)", "Dome Works", "One. Two.", "2026-03-14",
		"Flat, 2D, 15 frames, 30 fps, 4096 × 4096, 8-bit, 1 preview", "Deep, 3D, 3 frames for each eye, 59.94 fps",
		"3D, 3 frames for the left eye and 2 for the right, no frame rate",
	} {
		if !strings.Contains(text, " "+want+"\n") || !strings.Contains(page, ">"+want+"<") {
			t.Errorf("the text or the page lacks %q:\n%s", want, text)
		}
	}
	if strings.Contains(text, "0-bit") {
		t.Errorf("an unknown word length is shown:\n%s", text)
	}
	var compact bytes.Buffer
	if err := json.Compact(&compact, written(t, in.WriteJSON)); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`{"id":"2","name":"","language":"de","layout":"2.0","frameRate":"30","shown":true}`,
		`"show":{"videos":[{"name":"Flat","frameRate":"30","resolution":4096,"bitDepth":8,"frames":{"both":15},"previews":["p.mp4"]}`,
		`"frames":{"left":3,"right":2},"previews":[]}],"subtitles":[{"language":"fr","path":"fr.srt"}],"producer":"Dome Works"`,
	} {
		if !strings.Contains(compact.String(), want) {
			t.Errorf("the JSON lacks %s:\n%s", want, &compact)
		}
	}
}
