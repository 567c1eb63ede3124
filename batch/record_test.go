package batch

import (
	"encoding/json"
	"path/filepath"
	"testing"
)

func FuzzRecord(f *testing.F) {
	for _, name := range []string{"a.wav", `caf\\xe9`, "../a.wav", "/a.wav"} {
		f.Add([]byte(`{"version":1,"outputs":[{"name":"` + name + `","bytes":3}]}`))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		rec := parseRecord(data)
		if rec.Version > stateVersion {
			return
		}
		for _, file := range rec.owned() {
			if !filepath.IsLocal(string(file.Name)) {
				t.Fatalf("the record owns %q", file.Name)
			}
		}
		var back fileName
		text, err := json.Marshal(fileName(data))
		if err != nil || json.Unmarshal(text, &back) != nil || string(back) != string(data) {
			t.Fatalf("the name %q came back as %q: %v", data, back, err)
		}
	})
}
