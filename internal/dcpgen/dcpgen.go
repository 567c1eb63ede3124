// Package dcpgen makes small original versions, and certificates to sign with,
// for tests that must run without real packages. Its XML comes from templates
// that share nothing with the writer under test.
package dcpgen

import (
	"cmp"
	"crypto/sha1"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/internal/fsk"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// Title is that of the first playlist.
const Title = "Made_TST_F_EN-XX_51_2K_20260101_SMPTE_OV"

// An OV describes a package. The files of each reel start with Leader more frames
// that are not played than those of the reel before. The zero OV is two reels of
// one second, in 5.1 at 24 fps, with no labels and no composition metadata.
type OV struct {
	Rate, SampleRate, Channels int
	// Reels lists the length of each reel, in frames.
	Reels []int
	// Silent lists the channels, from 0, that hold no sound.
	Silent []int
	// Sync puts the first frame of a sync signal in every frame of channel 14.
	Sync bool
	// Assignment is a channel configuration of ST 429-2, or 0 for none.
	Assignment byte
	Labels     []mxf.Label
	// Configuration, unless empty, is stated in composition metadata.
	Configuration string
	// Key, unless zero, encrypts the sound.
	Key mxf.Key
	// Second adds a playlist with this title, which has only the first reel.
	Second string
}

// Leader is the entry point of the second reel.
const Leader = 5

// Sample returns what a channel that is not silent plays at a time.
func Sample(channel int, at int64) int32 {
	return int32((at*37+int64(channel)*100003)%2000003) - 1000001
}

type builder struct {
	OV
	tb           T
	folder       string
	packed, list string // the assets, for the packing list and for the asset map
}

func id(name string) uuid.UUID { return uuid.NewSHA1(uuid.NameSpaceURL, []byte(name)) }

// T is what a *testing.T and a *rapid.T have in common.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
}

func check(tb T, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatalf("%v", err)
	}
}

// Write makes the package in a new folder, and returns that.
func (ov OV) Write(tb testing.TB) string {
	tb.Helper()
	return ov.WriteIn(tb, tb.TempDir())
}

// WriteIn is Write with the new folder inside parent.
func (ov OV) WriteIn(tb T, parent string) string {
	tb.Helper()
	ov.Rate, ov.SampleRate, ov.Channels = cmp.Or(ov.Rate, 24), cmp.Or(ov.SampleRate, 48000), cmp.Or(ov.Channels, 6)
	if ov.Reels == nil {
		ov.Reels = []int{ov.Rate, ov.Rate}
	}
	b := &builder{OV: ov, tb: tb, folder: filepath.Join(parent, "ov")}
	check(tb, os.Mkdir(b.folder, 0o777))
	reels, first := make([]string, len(ov.Reels)), 0
	for n, frames := range ov.Reels {
		reels[n], first = b.reel(n, first), first+frames
	}
	b.playlist("cpl.xml", Title, strings.Join(reels, ""))
	if ov.Second != "" {
		b.playlist("second.xml", ov.Second, reels[0])
	}
	const issue = "<IssueDate>2026-01-01T00:00:00+00:00</IssueDate><Issuer>test</Issuer>"
	b.document("pkl.xml", `<PackingList xmlns="http://www.smpte-ra.org/schemas/429-8/2007/PKL"><Id>%s</Id>%s<Creator>test</Creator>
<AssetList>%s</AssetList></PackingList>`, id("pkl.xml").URN(), issue, b.packed)
	b.add("pkl.xml", "text/xml")
	b.document("ASSETMAP.xml", `<AssetMap xmlns="http://www.smpte-ra.org/schemas/429-9/2007/AM"><Id>%s</Id><Creator>test</Creator>
<VolumeCount>1</VolumeCount>%s<AssetList>%s</AssetList></AssetMap>`, id("map").URN(), issue, b.list)
	return b.folder
}

func (b *builder) document(name, format string, args ...any) {
	check(b.tb, os.WriteFile(filepath.Join(b.folder, name), fmt.Appendf([]byte(`<?xml version="1.0" encoding="UTF-8"?>`+"\n"), format, args...), 0o666))
}

func (b *builder) add(name, kind string) (hash string) {
	data, err := os.ReadFile(filepath.Join(b.folder, name))
	check(b.tb, err)
	sum := sha1.Sum(data)
	hash = base64.StdEncoding.EncodeToString(sum[:])
	b.packed += fmt.Sprintf("<Asset><Id>%s</Id><Hash>%s</Hash><Size>%d</Size><Type>%s</Type></Asset>\n", id(name).URN(), hash, len(data), kind)
	b.list += fmt.Sprintf("<Asset><Id>%s</Id><PackingList>%t</PackingList><ChunkList><Chunk><Path>%s</Path></Chunk></ChunkList></Asset>\n",
		id(name).URN(), name == "pkl.xml", name)
	return hash
}

func (b *builder) playlist(name, title, reels string) {
	b.document(name, `<CompositionPlaylist xmlns="http://www.smpte-ra.org/schemas/429-7/2006/CPL"><Id>%s</Id>
<IssueDate>2026-01-01T00:00:00+00:00</IssueDate><ContentTitleText>%s</ContentTitleText><ContentKind>test</ContentKind>
<ContentVersion><Id>%s</Id><LabelText>1</LabelText></ContentVersion><RatingList/>
<ReelList>%s</ReelList></CompositionPlaylist>`, id(name).URN(), title, id(title).URN(), reels)
	b.add(name, "text/xml")
}

// reel writes the files of a reel that starts at a frame of the whole.
func (b *builder) reel(n, first int) string {
	entry := n * Leader
	// Nothing looks inside a picture, so a track file of silence stands in for one.
	picture := b.track(fmt.Sprintf("picture%d.mxf", n+1), n, mxf.PCM{}, mxf.Key{}, func(int) []byte { return []byte{0} })
	pcm := mxf.PCM{
		SampleRate: mxf.Rational{Num: int32(b.SampleRate), Den: 1}, Channels: uint32(b.Channels), Bits: 24, BlockAlign: uint16(3 * b.Channels), Labels: b.Labels,
	}
	if b.Assignment != 0 {
		pcm.Assignment = mxf.Configuration(b.Assignment)
	}
	sound := b.track(fmt.Sprintf("sound%d.mxf", n+1), n, pcm, b.Key, func(frame int) []byte { return b.samples(first + frame - entry) })
	var text strings.Builder
	fmt.Fprintf(&text, `<Reel><Id>%s</Id><AssetList>
<MainPicture>%s<FrameRate>%d 1</FrameRate><ScreenAspectRatio>1998 1080</ScreenAspectRatio></MainPicture>
<MainSound>%s<Language>en</Language></MainSound>`, id(fmt.Sprint("reel", n)).URN(), picture, b.Rate, sound)
	if n == 0 && b.Configuration != "" {
		const area = "<m:Width>1998</m:Width><m:Height>1080</m:Height>"
		fmt.Fprintf(&text, `<m:CompositionMetadataAsset xmlns:m="http://www.smpte-ra.org/schemas/429-16/2014/CPL-Metadata">
<Id>%s</Id><EditRate>%d 1</EditRate><IntrinsicDuration>%d</IntrinsicDuration><m:FullContentTitleText>Made</m:FullContentTitleText>
<m:MainSoundConfiguration>%s</m:MainSoundConfiguration><m:MainSoundSampleRate>%d 1</m:MainSoundSampleRate>
<m:MainPictureStoredArea>%s</m:MainPictureStoredArea><m:MainPictureActiveArea>%[6]s</m:MainPictureActiveArea>
</m:CompositionMetadataAsset>`, id("metadata").URN(), b.Rate, b.Reels[0], b.Configuration, b.SampleRate, area)
	}
	return text.String() + "</AssetList></Reel>\n"
}

func (b *builder) samples(frame int) []byte {
	n := b.SampleRate / b.Rate
	data, sync := make([]byte, 0, 3*n*b.Channels), make([]int32, n)
	if b.Sync {
		encoder, err := fsk.NewEncoder(id("sync"), b.Rate, b.SampleRate)
		check(b.tb, err)
		encoder.Next(sync)
	}
	for i := range n * b.Channels {
		v := Sample(i%b.Channels, int64(frame*n+i/b.Channels))
		if b.Sync && i%b.Channels == 13 {
			v = sync[i/b.Channels]
		}
		data = append(data, byte(v), byte(v>>8), byte(v>>16))
	}
	for _, channel := range b.Silent {
		for i := range n {
			clear(data[3*(i*b.Channels+channel):][:3])
		}
	}
	return data
}

// track writes a track file, and returns the elements that describe it.
func (b *builder) track(name string, reel int, pcm mxf.PCM, key mxf.Key, frame func(int) []byte) string {
	entry, frames := reel*Leader, reel*Leader+b.Reels[reel]
	file, err := os.Create(filepath.Join(b.folder, name))
	check(b.tb, err)
	w, err := mxf.NewWriter(file, mxf.Header{AssetID: id(name), EditRate: mxf.Rational{Num: int32(b.Rate), Den: 1}, Key: key}, pcm)
	check(b.tb, err)
	for i := range frames {
		check(b.tb, w.WriteFrame(frame(i)))
	}
	check(b.tb, w.Close())
	check(b.tb, file.Close())
	keyID := ""
	if key.ID != uuid.Nil {
		keyID = "<KeyId>" + key.ID.URN() + "</KeyId>"
	}
	return fmt.Sprintf("<Id>%s</Id><EditRate>%d 1</EditRate><IntrinsicDuration>%d</IntrinsicDuration><EntryPoint>%d</EntryPoint>%s<Hash>%s</Hash>",
		id(name).URN(), b.Rate, frames, entry, keyID, b.add(name, "application/mxf"))
}
