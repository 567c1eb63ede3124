package dcp_test

import (
	"errors"
	"regexp"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/dcp"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
)

// smallPackage is signed, and has two reels of two frames at 120 a second.
func smallPackage(f *testing.F) string {
	f.Helper()
	ov, signer := dcpgen.OV{Rate: 120}.Write(f), dcpgen.NewSigner(f)
	for range 4 {
		edit(f, ov, "cpl.xml", "</EntryPoint><Hash>", "</EntryPoint><Duration>2</Duration><Hash>")
	}
	options := over(ov, "self-contained", "true", "sign-chain", signer.Chain, "sign-key", signer.Key)
	options.Time = fixedTime // so that every process has the same identifiers
	folder, _ := pack(f, mix(4*400), options)
	return folder
}

// without cuts the matches of each expression, and the indentation, from a document.
func without(document string, expressions ...string) []byte {
	for _, e := range append(expressions, `\n\s*`) {
		document = regexp.MustCompile("(?s)"+e).ReplaceAllString(document, "")
	}
	return []byte(document)
}

const (
	signature  = `<Signer.*</ds:Signature>`
	trimmings  = `<(AnnotationText|IssueDate|Issuer|Creator|OriginalFileName)>[^<]*</\w+>`
	trackHash  = `<Hash>[^<]*</Hash>`
	someAssets = `<Asset>.*\.mxf</\w+>.*?</Asset>`
)

func refusedProperly(t *testing.T, err error) {
	t.Helper()
	if err != nil && !errors.Is(err, bridge.ErrMalformed) && !errors.Is(err, bridge.ErrUnsupported) && !errors.Is(err, bridge.ErrOptions) {
		t.Errorf("an error of no kind: %v", err)
	}
}

// FuzzDocuments reads, checks and builds on any document in place of a package's own.
func FuzzDocuments(f *testing.F) {
	folder := smallPackage(f)
	bench, playlist, list := dcp.NewBench(f, folder), content(f, folder, "CPL*"), content(f, folder, "PKL*")
	f.Add(without(playlist, signature, trimmings, trackHash, `</Reel>\s*<Reel>.*</AssetList>`))
	f.Add(without(playlist, signature, trimmings, trackHash, `</Reel>\s*<Reel>.*</AssetList>`, `<axd:AuxData.*</axd:AuxData>`, `<meta:Comp.*</meta:CompositionMetadataAsset>`))
	f.Add(without(list, someAssets, signature, trimmings))
	f.Add(without(list, someAssets, trimmings, `<Signer.*</Signer>`, `<ds:KeyInfo>.*</ds:KeyInfo>`))
	f.Add(without(content(f, folder, "ASSETMAP*"), someAssets, trimmings))
	f.Fuzz(func(t *testing.T, data []byte) {
		refusedProperly(t, bench.Try(t, data))
	})
}

// FuzzPlaylistValues changes two values of a playlist that stays well formed,
// which changed bytes seldom leave it.
func FuzzPlaylistValues(f *testing.F) {
	folder := smallPackage(f)
	bench := dcp.NewBench(f, folder)
	playlists := map[bool][]byte{
		true:  without(content(f, folder, "CPL*"), signature, trimmings, trackHash),
		false: without(content(f, folder, "CPL*"), signature, trimmings, trackHash, `<axd:AuxData.*?</axd:AuxData>`),
	}
	value := regexp.MustCompile(`>([^<]+)</`)
	places := map[bool][][]int{true: value.FindAllSubmatchIndex(playlists[true], -1), false: value.FindAllSubmatchIndex(playlists[false], -1)}
	for i, text := range []string{"1", "4194304", "36028797018963967", "24000 1001", "1 2147483647", "71/L,-,Lc,Cs,HI"} {
		f.Add(i%2 == 0, uint8(6+i), text, uint8(12+i), text)
	}
	f.Fuzz(func(t *testing.T, immersive bool, i uint8, x string, j uint8, y string) {
		text, all := string(playlists[immersive]), places[immersive]
		a, b := all[int(i)%len(all)], all[int(j)%len(all)]
		if a[2] > b[2] {
			a, b, x, y = b, a, y, x
		}
		if text = text[:b[2]] + y + text[b[3]:]; a[2] < b[2] {
			text = text[:a[2]] + x + text[a[3]:]
		}
		refusedProperly(t, bench.Try(t, []byte(text)))
	})
}
