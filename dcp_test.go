package mixbridge_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
	"github.com/mixbridge/mixbridge/internal/synth"
	"github.com/mixbridge/mixbridge/internal/testenv"
	"github.com/mixbridge/mixbridge/mapping"
	"github.com/mixbridge/mixbridge/report"
)

// eachOV runs a test over an original version that is generated, and over one
// that other tools made. Both last two seconds.
func eachOV(t *testing.T, test func(t *testing.T, ov string)) {
	t.Run("generated", func(t *testing.T) { test(t, dcpgen.OV{}.Write(t)) })
	t.Run("corpus", func(t *testing.T) { test(t, testenv.Corpus(t, "dcp", "tiny-ov")) })
}

func twoSeconds(t *testing.T) *bridge.Scene {
	t.Helper()
	scene, err := mapping.Trim(t.Context(), synth.Demo(), 0, 96000, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = scene.Close() })
	return scene
}

func openWith(t *testing.T, path string, options bridge.DecodeOptions) *bridge.Scene {
	t.Helper()
	scene, err := mixbridge.Open(t.Context(), path, options, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = scene.Close() })
	return scene
}

func sameTracks(t *testing.T, a, b *bridge.Scene) {
	t.Helper()
	if x, y := tracksOf(t, a), tracksOf(t, b); len(x) == 0 || !slices.EqualFunc(x, y, slices.Equal) {
		t.Errorf("the %d and %d tracks differ", len(x), len(y))
	}
}

func faultless(t *testing.T, path string, options bridge.DecodeOptions) {
	t.Helper()
	result, err := mixbridge.Validate(t.Context(), path, mixbridge.ValidateOptions{ValidateOptions: bridge.ValidateOptions{DecodeOptions: options}})
	if err != nil || len(result.Findings) > 0 {
		t.Errorf("%s: %+v, %v", path, result, err)
	}
}

func documentsOf(t *testing.T, folder, pattern string, count int) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(folder, pattern))
	if err != nil || len(paths) != count {
		t.Fatalf("found %q, want %d: %v", paths, count, err)
	}
	return paths
}

func TestAVersionFileHoldsTheMixSampleForSample(t *testing.T) {
	eachOV(t, func(t *testing.T, ov string) {
		before, master := filesIn(t, ov), write(t, twoSeconds(t), "master.wav", mixbridge.Options{})
		vf, result := convert(t, master, "vf", mixbridge.Options{
			To: "dcp", Settings: map[string]string{"ov": ov}, Language: "en-GB", Start: "01:00:00:00", Verify: true, Checksums: true,
		})
		source, output := open(t, master), open(t, vf)
		sameTracks(t, source, output)
		samePaths(t, source, output)
		if output.Title != source.Title || output.Language != "en-GB" || output.Start != 3600*48000 || len(result.Target.Files) != 8 {
			t.Errorf("got %q in %q from %d, and %d files", output.Title, output.Language, output.Start, len(result.Target.Files))
		}
		for _, code := range []bridge.Code{bridge.TitleLost, bridge.LanguageLost, bridge.StartLost} {
			if _, claimed := lossOf(result, code); claimed {
				t.Errorf("the report claims %s", code)
			}
		}
		joined := filepath.Join(t.TempDir(), "joined.mxf")
		if _, err := mixbridge.Join(t.Context(), joined, documentsOf(t, vf, "iab_r*", 2), mapping.ByStart, mixbridge.Options{}); err != nil {
			t.Fatal(err)
		}
		sameTracks(t, source, open(t, joined))
		faultless(t, vf, bridge.DecodeOptions{OV: []string{ov}})
		if !maps.Equal(before, filesIn(t, ov)) {
			t.Error("the OV has changed")
		}
	})
}

func TestCinemaPackagesMeetTheSchemas(t *testing.T) {
	t.Setenv("XML_CATALOG_FILES", testenv.Corpus(t, "dcp", "xsd", "catalog.xml"))
	eachOV(t, func(t *testing.T, ov string) {
		signer := dcpgen.NewSigner(t)
		for _, settings := range []map[string]string{
			{"ov": ov},
			{"ov": ov, "self-contained": "true", "fallback": "7.1", "encrypt": filepath.Join(t.TempDir(), "keys"), "sign-chain": signer.Chain, "sign-key": signer.Key},
		} {
			out := write(t, twoSeconds(t), "dcp", mixbridge.Options{To: "dcp", Settings: settings})
			testenv.Run(t, "xmllint", append([]string{"--nonet", "--noout", "--schema", testenv.Corpus(t, "dcp", "xsd", "dcp.xsd")}, documentsOf(t, out, "*.xml", 4)...)...)
		}
	})
}

func TestAnEncryptedPackage(t *testing.T) {
	eachOV(t, func(t *testing.T, ov string) {
		signer, folder := dcpgen.NewSigner(t), t.TempDir()
		keys, out := filepath.Join(folder, "keys"), filepath.Join(folder, "dcp")
		options := mixbridge.Options{To: "dcp", DryRun: true, Verify: true, Checksums: true, Title: "Tom & \"Jérôme\" <1>", Settings: map[string]string{
			"ov": ov, "self-contained": "true", "encrypt": keys, "sign-chain": signer.Chain, "sign-key": signer.Key,
		}}
		if _, err := mixbridge.Write(t.Context(), twoSeconds(t), out, options); err != nil || len(filesIn(t, folder)) > 0 {
			t.Fatalf("a dry run left %d files: %v", len(filesIn(t, folder)), err)
		}
		options.DryRun = false
		result, err := mixbridge.Write(t.Context(), twoSeconds(t), out, options)
		if err != nil || !result.Verified {
			t.Fatal(err)
		}
		if info, err := os.Stat(keys); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
			t.Errorf("the key file is %v: %v", info, err)
		}
		before := filesIn(t, folder)
		keepsSecrets(t, before, result)
		options.Force = true
		if _, err := mixbridge.Write(t.Context(), twoSeconds(t), out, options); err == nil || !maps.Equal(before, filesIn(t, folder)) {
			t.Errorf("the keys or the package were replaced: %v", err)
		}
		sameTracks(t, twoSeconds(t), openWith(t, out, bridge.DecodeOptions{Keys: keys}))
		faultless(t, out, bridge.DecodeOptions{Keys: keys})
		for _, path := range documentsOf(t, out, "[CP]*L_*.xml", 2) {
			testenv.Run(t, "xmlsec1", "--verify", "--trusted-pem", signer.Root, "--enabled-reference-uris", "empty,same-doc", path)
		}
	})
}

// keepsSecrets checks that four keys are in the key file, and nowhere else.
func keepsSecrets(t *testing.T, files map[string]string, result *report.Conversion) {
	t.Helper()
	text, err := json.Marshal(result)
	lines := strings.Split(strings.TrimSpace(files["keys"]), "\n")[1:]
	if err != nil || len(lines) != 4 {
		t.Fatalf("%d keys: %v", len(lines), err)
	}
	for _, line := range lines {
		secret := strings.Fields(line)[1]
		raw, _ := hex.DecodeString(secret)
		for name, content := range files {
			if name != "keys" && (strings.Contains(content+string(text), secret) || strings.Contains(content, string(raw))) {
				t.Errorf("a key is in %s or the report", name)
			}
		}
	}
}

func saveText(t *testing.T, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAnEncryptedTrackFile(t *testing.T) {
	check := func(t *testing.T, plain, encrypted, keys string) {
		sameTracks(t, open(t, plain), openWith(t, encrypted, bridge.DecodeOptions{Keys: keys}))
		data, err := os.ReadFile(encrypted)
		if err != nil {
			t.Fatal(err)
		}
		data[len(data)/2] ^= 1
		changed := saveText(t, "changed.mxf", data)
		for want, c := range map[string][2]string{
			"pass --keys":               {encrypted, ""},
			"wrong key":                 {encrypted, saveText(t, "wrong", bytes.Repeat([]byte("5"), 32))},
			"which is not in":           {encrypted, saveText(t, "empty", nil)},
			"fails its integrity check": {changed, keys},
		} {
			out := filepath.Join(t.TempDir(), "out.mxf")
			_, err := mixbridge.Convert(t.Context(), c[0], out, mixbridge.Options{Input: bridge.DecodeOptions{Keys: c[1]}})
			if _, statErr := os.Stat(out); err == nil || !strings.Contains(err.Error(), want) || !errors.Is(statErr, fs.ErrNotExist) {
				t.Errorf("got %v, want %q and no output", err, want)
			}
		}
		_, result := convert(t, changed, "saved.mxf", mixbridge.Options{Input: bridge.DecodeOptions{Keys: keys, Salvage: true}, FailOn: bridge.Never})
		if loss, _ := lossOf(result, bridge.InputDamaged); loss.FirstSample == nil || *loss.LastSample-*loss.FirstSample != 1999 {
			t.Errorf("salvage gave %+v, want one frame", loss)
		}
	}
	t.Run("generated", func(t *testing.T) {
		keys, plain := filepath.Join(t.TempDir(), "keys"), write(t, twoSeconds(t), "plain.mxf", mixbridge.Options{})
		encrypted, _ := convert(t, plain, "encrypted.mxf", mixbridge.Options{Settings: map[string]string{"encrypt": keys}, Verify: true})
		check(t, plain, encrypted, keys)
	})
	t.Run("corpus", func(t *testing.T) {
		folder := testenv.Corpus(t, "dcp", "encrypted")
		keys := saveText(t, "keys", []byte("7e57c0de-0000-4000-8000-00000000000a 000102030405060708090a0b0c0d0e0f"))
		check(t, filepath.Join(folder, "iab_plain.mxf"), filepath.Join(folder, "iab_encrypted.mxf"), keys)
	})
}
