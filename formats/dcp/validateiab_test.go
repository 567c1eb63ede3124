package dcp_test

import (
	"crypto/sha1"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
	"github.com/mixbridge/mixbridge/internal/keyfile"
	"github.com/mixbridge/mixbridge/internal/mxf"
	"github.com/mixbridge/mixbridge/report"
)

func validated(t *testing.T, path string, options bridge.DecodeOptions) *report.Validation {
	t.Helper()
	result, err := mixbridge.Validate(t.Context(), path, mixbridge.ValidateOptions{ValidateOptions: bridge.ValidateOptions{DecodeOptions: options}})
	check(t, err)
	return result
}

// reportOf returns the text of a report, with single spaces between its words.
func reportOf(t *testing.T, result *report.Validation) string {
	t.Helper()
	var text strings.Builder
	check(t, result.WriteText(&text))
	return strings.Join(strings.Fields(text.String()), " ")
}

func codesOf(result *report.Validation) string {
	var codes []string
	for _, f := range result.Findings {
		codes = append(codes, f.Code)
	}
	return strings.Join(codes, " ")
}

// restate changes a file, and puts its new hash and size wherever the package
// states them, as if it had been made so.
func restate(t *testing.T, folder, pattern string, change func(path string)) {
	t.Helper()
	measure := func() (string, int) {
		data := content(t, folder, pattern)
		sum := sha1.Sum([]byte(data))
		return base64.StdEncoding.EncodeToString(sum[:]), len(data)
	}
	oldHash, _ := measure()
	change(one(t, folder, pattern))
	hash, size := measure()
	oldHash, name := regexp.QuoteMeta(oldHash), filepath.Base(one(t, folder, pattern))
	if strings.HasSuffix(name, ".mxf") {
		restate(t, folder, "CPL*", func(string) { edit(t, folder, "CPL*", oldHash, hash) })
	}
	if !strings.HasPrefix(name, "PKL") {
		restate(t, folder, "PKL*", func(string) {
			edit(t, folder, "PKL*", oldHash+`</Hash>\s*<Size>\d+`, fmt.Sprint(hash, "</Hash><Size>", size))
		})
	}
	edit(t, folder, "ASSETMAP*", "(?s)"+name+`</Path>.*?</Length>`, fmt.Sprint(name, "</Path><Length>", size, "</Length>"))
}

// spoil rewrites the frames of the second reel's IAB.
func spoil(t *testing.T, folder, keys string, change func(n int, f *bitstream.Frame)) {
	t.Helper()
	data := content(t, folder, "iab_r2*")
	in := must(mxf.Open(strings.NewReader(data), int64(len(data))))
	check(t, keyfile.Unlock(in, "", keys, ""))
	header := mxf.Header{AssetID: in.AssetID, EditRate: in.EditRate}
	if in.Encrypted {
		header.Key = mxf.Key{ID: in.KeyID, Secret: must(keyfile.Load(keys))[in.KeyID]}
	}
	restate(t, folder, "iab_r2*", func(path string) {
		file := must(os.Create(path))
		out := must(mxf.NewWriter(file, header, in.CinemaIAB))
		for n, at := range must(in.Body()).Essence {
			coded, _, err := in.Frames().Read(n, at)
			check(t, err)
			var f bitstream.Frame
			must(f.Parse(coded))
			change(n, &f)
			check(t, out.WriteFrame(must(f.Append(nil))))
		}
		check(t, out.Close())
		check(t, file.Close())
	})
}

func inFrame3(change func(*bitstream.Frame)) func(int, *bitstream.Frame) {
	return func(n int, f *bitstream.Frame) {
		if n == 3 {
			change(f)
		}
	}
}

func element(f *bitstream.Frame, id bitstream.ElementID) *bitstream.Element {
	return &f.Elements[slices.IndexFunc(f.Elements, func(e bitstream.Element) bool { return e.ID == id })]
}

var withUserData = inFrame3(func(f *bitstream.Frame) { f.Elements = append(f.Elements, bitstream.Element{ID: bitstream.UserData}) })

func TestABadFrameFailsThePackage(t *testing.T) {
	good, _ := pack(t, mix(length), over(dcpgen.OV{}.Write(t), "self-contained", "true"))
	const place = "reel 2, AuxData as dolby, frame 3, byte"
	for name, c := range map[string]struct {
		change       func(int, *bitstream.Frame)
		codes, words string
	}{
		"user data":     {withUserData, "iab.element", place},
		"preamble":      {inFrame3(func(f *bitstream.Frame) { f.Preamble[100]++ }), "iab.preamble", place},
		"version":       {inFrame3(func(f *bitstream.Frame) { f.Version = 2 }), "iab.version input.unreadable", place},
		"later version": {inFrame3(func(f *bitstream.Frame) { f.Version = 3 }), "iab.version", place},
		"cut audio":     {inFrame3(func(f *bitstream.Frame) { f.Elements[0].Data = f.Elements[0].Data[:20] }), "dcp.track-file input.audio", "frame 3, byte"},
		"gain": {
			inFrame3(func(f *bitstream.Frame) {
				element(f, bitstream.ObjectDefinition).Object.Pans[0].Gain = bitstream.GainOf(0.5)
			}),
			"limit.gain", "00:00:01.125",
		},
		"another bed than in reel 1": {func(_ int, f *bitstream.Frame) { element(f, bitstream.BedDefinition).Bed.MetaID = 7 }, "", ""},
		"two beds": {func(_ int, f *bitstream.Frame) {
			second := *element(f, bitstream.BedDefinition)
			second.Bed.MetaID, f.MaxRendered = 7, f.MaxRendered+10
			f.Elements = append(f.Elements, second)
		}, "limit.count", "found 2 beds"},
		"another profile than reel 1": {func(_ int, f *bitstream.Frame) { f.Preamble = nil }, "dcp.unchecked", "of one profile"},
	} {
		t.Run(name, func(t *testing.T) {
			bad := duplicate(t, good)
			spoil(t, bad, "", c.change)
			result := validated(t, bad, bridge.DecodeOptions{})
			if text := reportOf(t, result); codesOf(result) != c.codes || !strings.Contains(text, c.words) {
				t.Errorf("want %s and %q: %s", c.codes, c.words, text)
			}
		})
	}
}

func TestEncryptedFramesAreCheckedWithTheirKey(t *testing.T) {
	signer, keys := dcpgen.NewSigner(t), filepath.Join(t.TempDir(), "keys")
	bad, _ := pack(t, mix(length), over(dcpgen.OV{}.Write(t), "self-contained", "true", "encrypt", keys, "sign-chain", signer.Chain, "sign-key", signer.Key))
	spoil(t, bad, keys, withUserData)
	for keys, want := range map[string]string{keys: "dcp.signature iab.element", "": "dcp.signature dcp.unchecked"} {
		if result := validated(t, bad, bridge.DecodeOptions{Keys: keys}); codesOf(result) != want {
			t.Errorf("want %s: %s", want, reportOf(t, result))
		}
	}
}

func TestSoundThatCannotBeDecodedLeavesTheFindings(t *testing.T) {
	elsewhere := dcpgen.OV{}.Write(t)
	for _, name := range []string{"ASSETMAP.xml", "pkl.xml"} {
		edit(t, elsewhere, name, "<Asset>.*\n<Asset>.*\n", "") // the first reel's
	}
	notIAB, _ := pack(t, mix(length), over(dcpgen.OV{}.Write(t), "self-contained", "true"))
	id := func(pattern string) string { // which ends a track file's name
		name := strings.TrimSuffix(one(t, notIAB, pattern), ".mxf")
		return name[len(name)-36:]
	}
	edit(t, notIAB, "CPL*", id("iab_r1*"), id("sound_r1*"))
	for want, folder := range map[string]string{
		"dcp.asset-elsewhere": elsewhere,
		"dcp.aux-data":        notIAB,
		"dcp.unchecked":       dcpgen.OV{Key: mxf.Key{ID: [16]byte{1}}}.Write(t),
	} {
		if result := validated(t, folder, bridge.DecodeOptions{}); !strings.Contains(codesOf(result), want) || result.Audio.Samples != 0 {
			t.Errorf("want %s: %s", want, reportOf(t, result))
		}
	}
}
