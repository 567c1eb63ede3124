package dcp

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"

	"github.com/beevik/etree"
	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

const (
	assetMapName = "ASSETMAP.xml"
	typeMXF      = "application/mxf"
	typeXML      = "text/xml"
)

// An asset is one file of a package.
type asset struct {
	id   uuid.UUID
	name string // as the asset map gives it
	// path is empty if the file cannot be found, and fault then says why.
	path   string
	fault  error
	length int64 // in the asset map, or absent
	packs  bool  // the asset map calls it a packing list
	// These are from a packing list; hash is empty if none lists the asset.
	hash, kind string
	size       int64
}

// A volume is the folder of a package.
type volume struct {
	assetMap     string // its path
	assets       []*asset
	byID         map[uuid.UUID]*asset
	packingLists []*document
	playlists    []*asset
}

// findAssetMap returns the path of a folder's asset map, or "". That of an
// Interop package has no extension.
func findAssetMap(folder string) string {
	entries, _ := os.ReadDir(folder) // what cannot be listed is no package
	for _, name := range []string{assetMapName, "ASSETMAP"} {
		for _, e := range entries {
			path := filepath.Join(folder, e.Name())
			if !strings.EqualFold(e.Name(), name) {
				continue
			}
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
				return path
			}
		}
	}
	return ""
}

// folderOf returns the folder of a package, given that or one of its files.
func folderOf(path string) string {
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		return filepath.Dir(path)
	}
	return path
}

func openVolume(path string, options bridge.DecodeOptions, log *bridge.Log) (*volume, error) {
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	v := &volume{assetMap: findAssetMap(folderOf(path)), byID: map[uuid.UUID]*asset{}}
	if v.assetMap == "" {
		return nil, bridge.Malformed(folderOf(path), "", "found no %s, expected the folder of a DCP", assetMapName)
	}
	d, err := readDocument(v.assetMap, "AssetMap", nsAssetMap, log)
	if err != nil {
		return nil, err
	}
	if err := v.addAssets(d, locate.NewFolder(v.assetMap, options, log)); err != nil {
		return nil, err
	}
	// The sound can be found without a packing list, which holds only sizes and hashes.
	if err = v.readDocuments(log); options.Salvage && locate.Salvageable(err) {
		log.Addf(bridge.InputDamaged, "", "%v", err)
		return v, nil
	}
	return v, err
}

func (v *volume) addAssets(assetMap *document, folder *locate.Folder) error {
	for _, e := range children(assetMap.required(assetMap.Root, "AssetList"), "Asset") {
		if err := v.add(assetMap, e, folder); err != nil {
			return err
		}
	}
	return assetMap.err
}

func (v *volume) add(d *document, e *etree.Element, folder *locate.Folder) error {
	chunks := d.required(e, "ChunkList")
	if n := len(children(chunks, "Chunk")); n > 1 {
		return bridge.NotSupported(d.path, d.Place(chunks), "found an asset in %d chunks, expected whole files", n)
	}
	chunk := d.required(chunks, "Chunk")
	a := &asset{id: d.uuid(d.required(e, "Id")), name: xmldoc.Text(d.required(chunk, "Path")), length: d.count(d.optional(chunk, "Length"))}
	if v.byID[a.id] != nil {
		d.fail(e, "found the asset %v a second time, expected it once", a.id)
	}
	var err error
	if a.path, err = folder.Resolve(a.name); err != nil {
		a.fault = bridge.Malformed(d.path, d.Place(e), "%w", err)
	}
	flag := textAt(e, "PackingList")
	a.packs = strings.EqualFold(flag, "true") || flag == "1"
	v.assets, v.byID[a.id] = append(v.assets, a), a
	return d.err
}

// readDocuments finds packing lists and playlists by their content. It finds
// the playlists even if it returns the fault of a packing list.
func (v *volume) readDocuments(log *bridge.Log) (fault error) {
	read := map[string]bool{} // or a map could have one long file parsed for every entry
	var rootless []*asset
	for _, a := range v.assets {
		if a.packs {
			fault = cmp.Or(fault, a.fault)
		}
		if a.fault != nil || read[a.path] {
			continue
		}
		read[a.path] = true
		switch root := rootName(a.path); {
		case strings.EqualFold(root, "CompositionPlaylist"):
			v.playlists = append(v.playlists, a)
		case strings.EqualFold(root, "PackingList"), root == "" && a.packs:
			fault = cmp.Or(fault, v.readPackingList(a.path, log))
		case root == "":
			rootless = append(rootless, a)
		}
	}
	for _, a := range rootless {
		if strings.HasPrefix(a.kind, typeXML) { // a damaged playlist, whose fault is told when it is read
			v.playlists = append(v.playlists, a)
		}
	}
	if fault == nil && len(v.packingLists) == 0 {
		return bridge.Malformed(v.assetMap, "", "found no packing list among the assets, expected one")
	}
	return fault
}

func (v *volume) readPackingList(path string, log *bridge.Log) error {
	d, err := readDocument(path, "PackingList", nsPackingList, log)
	if err != nil {
		return err
	}
	return v.addPackingList(d)
}

func (v *volume) addPackingList(d *document) error {
	v.packingLists = append(v.packingLists, d)
	for _, e := range children(d.required(d.Root, "AssetList"), "Asset") {
		id := d.uuid(d.required(e, "Id"))
		a := v.byID[id]
		if a == nil {
			a = &asset{id: id, length: absent, fault: bridge.Malformed(d.path, d.Place(e), "found the asset %v, expected it in the asset map too", id)}
			v.assets, v.byID[id] = append(v.assets, a), a
		}
		a.hash, a.size, a.kind = digest(d.required(e, "Hash")), d.count(d.required(e, "Size")), xmldoc.Text(d.required(e, "Type"))
	}
	return d.err
}
