package dcp

import (
	"bytes"
	"errors"
	"testing"

	"github.com/beevik/etree"
	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

// A Bench is an open package that takes other documents from memory, so that
// fuzzing writes no files, hashes none, and reads track files only for a
// playlist that names them.
type Bench struct{ *composition }

func NewBench(tb testing.TB, folder string) Bench {
	tb.Helper()
	c, err := openComposition(folder, bridge.DecodeOptions{}, sourceFlags, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return Bench{c}
}

// Try reads a document of any kind, and returns why it is refused. It fails the
// test if what it accepts leads to a wrong scene or playlist.
func (b Bench) Try(t *testing.T, data []byte) error {
	t.Helper()
	v := &volume{byID: map[uuid.UUID]*asset{}}
	parse := func(root, namespace string, use func(*document) error) error {
		d, err := parseDocument(bytes.NewReader(data), b.path, root, namespace, nil)
		if err != nil {
			return err
		}
		if signature := descend(d.Root, "Signature"); signature != nil {
			_ = checkSignature(signature) // any verdict will do
		}
		return use(d)
	}
	switch xmldoc.RootName(data) {
	case "AssetMap":
		return parse("AssetMap", nsAssetMap, func(d *document) error {
			return v.addAssets(d, locate.NewFolder(b.path, bridge.DecodeOptions{}, nil))
		})
	case "PackingList":
		return parse("PackingList", nsPackingList, v.addPackingList)
	}
	return parse("CompositionPlaylist", nsPlaylist, func(d *document) error {
		p, err := newPlaylist(d, b.file)
		if err != nil {
			return err
		}
		c := &composition{playlist: p, volumes: b.volumes, flags: b.flags}
		rewrite(t, c)
		return play(t, c)
	})
}

func play(t *testing.T, c *composition) error {
	t.Helper()
	a := newAudit(c, new(bridge.Findings))
	for _, file := range c.volumes[0].assets {
		a.measured[file.path] = measure{"unread", file.size}
	}
	if _, err := a.run(t.Context()); err != nil {
		t.Errorf("validation gave no findings: %v", err)
	}
	scene, err := c.decode(t.Context(), bridge.DecodeOptions{}, nil)
	if err != nil {
		return err
	}
	if err := errors.Join(scene.Check(), scene.Close()); err != nil {
		t.Error(err)
	}
	return nil
}

// rewrite builds on a playlist as on an OV's, and reads the result back.
func rewrite(t *testing.T, c *composition) {
	t.Helper()
	j := &job{plan: &plan{ov: c, sampleRate: 48000}, packer: &packer{}, mix: &bridge.Scene{Title: "mix"}}
	sound, immersive := &packed{id: uuid.NameSpaceDNS}, &packed{id: uuid.NameSpaceOID}
	for range c.reels {
		j.reels = append(j.reels, newReel{sound, immersive})
	}
	j.settleDescription()
	doc := etree.NewDocumentWithRoot(j.playlist(uuid.Max, j.contentTitle()))
	data, err := doc.WriteToBytes()
	var d *document
	var p *playlist
	if err == nil {
		d, err = parseDocument(bytes.NewReader(data), c.path, "CompositionPlaylist", nsPlaylist, nil)
	}
	if err == nil {
		p, err = newPlaylist(d, c.file)
	}
	if err != nil || p.id != uuid.Max || p.frames != c.frames || p.name() != "mix" {
		t.Fatalf("the new playlist is wrong (%v):\n%s", err, data)
	}
	for _, r := range p.reels {
		if r.sound == nil || r.sound.id != sound.id || r.immersive == nil || r.immersive.id != immersive.id {
			t.Fatalf("reel %d lacks the new sound:\n%s", r.number, data)
		}
	}
}
