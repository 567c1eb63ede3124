package dcp_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/dcp"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

// finds checks that a package breaks exactly these rules, and returns the details.
func finds(t *testing.T, path string, options bridge.DecodeOptions, want ...string) (details string) {
	t.Helper()
	var findings bridge.Findings
	_, err := dcp.Format.Validate(t.Context(), path, bridge.ValidateOptions{DecodeOptions: options}, &findings)
	check(t, err)
	var got []string
	for _, f := range findings.List() {
		if got = append(got, strings.TrimPrefix(f.Code, "dcp.")); !slices.Contains(dcp.Format.Rules, f.Rule) {
			t.Errorf("%s is not declared", f.Code)
		}
		for _, p := range f.Places {
			details += p.Where + ": " + p.Detail + "\n"
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		t.Errorf("got %v, want %v:\n%s", got, want, details)
	}
	return details
}

func duplicate(t *testing.T, folder string) string {
	t.Helper()
	twin := t.TempDir()
	check(t, os.CopyFS(twin, os.DirFS(folder)))
	return twin
}

func TestEachFaultIsFound(t *testing.T) {
	good, _ := pack(t, mix(length), over(dcpgen.OV{}.Write(t), "self-contained", "true"))
	for _, c := range []struct{ file, old, new, want string }{
		{"PKL*", "<Hash>.", "<Hash>-", "hash"},
		{"PKL*", "<Size>", "<Size>1", "size"},
		{"PKL*", "(?s)<Asset>.*?</Asset>", "", "asset-unlisted size"},
		{"ASSETMAP*", "<Path>picture", "<Path>pictura", "asset-missing"},
		{"CPL*", "<Duration>24", "<Duration>23", "duration hash"},
		{"CPL*", "<IntrinsicDuration>29", "<IntrinsicDuration>30", "duration hash"},
		{"CPL*", "<IntrinsicDuration>24", "<IntrinsicDuration>23", "duration hash reel-short"},
		{"CPL*", "<EditRate>24", "<EditRate>12", "edit-rate hash"},
		{"CPL*", "0e090604", "0e090699", "aux-data hash"},
		{"CPL*", "(?s)<axd:AuxData.*?</axd:AuxData>", "", "aux-data-partial unchecked hash size"},
		{"CPL*", "(?s)<MainSound>.*?</MainSound>", "", "sync hash size"},
		{"CPL*", "FSKSync", "-------", "sound-description hash"},
		{"CPL*", "<Language>", "<KeyId>urn:uuid:7e57c0de-0000-4000-8000-00000000000a</KeyId><Language>", "track-file unsigned hash size"},
	} {
		t.Run(c.want, func(t *testing.T) {
			bad := duplicate(t, good)
			edit(t, bad, c.file, c.old, c.new)
			finds(t, bad, bridge.DecodeOptions{}, strings.Fields(c.want)...)
		})
	}
}

func TestTheSyncSignalMustBeTheFilesOwn(t *testing.T) {
	ov := dcpgen.OV{}.Write(t)
	good, _ := pack(t, mix(length), over(ov))
	finds(t, good, bridge.DecodeOptions{}, "asset-elsewhere")
	first, second := content(t, good, "sound_r1*"), content(t, good, "sound_r2*")
	const header, frame = 16384 + 140, 20 + 2000*16*3
	for want, sound := range map[string]string{
		"frame 0: found the signal of the sound file": first[:header] + second[header:],
		"frame 1: found the signal of frame 0":        first[:header+frame] + first[header:header+frame] + first[header+2*frame:],
		"frame 2: found silence":                      first[:header+2*frame+20] + string(make([]byte, frame-20)) + first[header+3*frame:],
	} {
		bad := duplicate(t, good)
		check(t, os.WriteFile(one(t, bad, "sound_r1*"), []byte(sound), 0o666))
		if details := finds(t, bad, bridge.DecodeOptions{OV: []string{ov}}, "hash", "sync"); !strings.Contains(details, want) {
			t.Errorf("got %s, want %q", details, want)
		}
	}
}

func TestSignaturesAndKeys(t *testing.T) {
	signer, keys := dcpgen.NewSigner(t), filepath.Join(t.TempDir(), "keys")
	good, _ := pack(t, mix(length), over(dcpgen.OV{}.Write(t), "self-contained", "true", "encrypt", keys, "sign-chain", signer.Chain, "sign-key", signer.Key))
	finds(t, good, bridge.DecodeOptions{}, "unchecked")
	result := validated(t, good, bridge.DecodeOptions{})
	if text := reportOf(t, result); !result.Valid || result.Audio.Samples != 0 || !strings.Contains(text, "frames were not checked") {
		t.Errorf("with no keys:\n%s", text)
	}
	for _, change := range [][2]string{{"<Issuer>m", "<Issuer>M"}, {"<ds:SignatureValue>....", "<ds:SignatureValue>AAAA"}} {
		bad := duplicate(t, good)
		edit(t, bad, "PKL*", change[0], change[1])
		finds(t, bad, bridge.DecodeOptions{Keys: keys}, "signature")
	}
}

func TestPackagesMadeElsewhere(t *testing.T) {
	finds(t, testenv.Corpus(t, "dcp", "tiny-ov"), bridge.DecodeOptions{})
	// Most of its files are absent, but its signatures and one sync signal are there to check.
	finds(t, testenv.Corpus(t, "dcp", "ecl09-ov"), bridge.DecodeOptions{}, "asset-missing")
	folder, _ := realReel(t)
	if details := finds(t, folder, bridge.DecodeOptions{}, "asset-missing", "hash", "size", "signature"); strings.Contains(details, "reel 1") {
		t.Errorf("its reel is at fault:\n%s", details)
	}
}
