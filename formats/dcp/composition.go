package dcp

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
)

// A composition is one playlist, and the packages that hold its assets.
type composition struct {
	*playlist
	volumes []*volume // the playlist's own first
	keys    string    // the key file
	flags   flagNames
}

// flagNames holds the options that messages point to, which differ between a
// source and an OV.
type flagNames struct{ ov, cpl, keys string }

var (
	sourceFlags = flagNames{"--input-ov", "--input-cpl", "--keys"}
	ovFlags     = flagNames{"--" + settingOV, "--" + settingCPL, "--" + settingOVKeys}
)

// openComposition opens a package's folder, or one playlist in it.
func openComposition(path string, options bridge.DecodeOptions, flags flagNames, log *bridge.Log) (_ *composition, err error) {
	c := &composition{keys: options.Keys, flags: flags}
	for _, folder := range append([]string{path}, options.OV...) {
		v, err := openVolume(folder, options, log)
		if err != nil {
			return nil, err
		}
		c.volumes = append(c.volumes, v)
	}
	choice := options.CPL
	if choice == "" && folderOf(path) != path && strings.EqualFold(rootName(path), "CompositionPlaylist") {
		choice = filepath.Base(path)
	}
	c.playlist, err = c.volumes[0].choose(choice, flags.cpl, log)
	return c, err
}

func (v *volume) choose(choice, flag string, log *bridge.Log) (*playlist, error) {
	var chosen *playlist
	var all []string
	matches := 0
	id, _ := uuid.Parse(choice)
	for _, a := range v.playlists {
		p, err := readPlaylist(a, log)
		if err != nil {
			return nil, err
		}
		all = append(all, fmt.Sprintf("%v (%s)", p.id, p.title))
		if choice == "" || id == p.id || strings.EqualFold(choice, p.title) || strings.EqualFold(choice, filepath.Base(a.path)) {
			chosen, matches = p, matches+1
		}
	}
	// A playlist that is missing may be the one that was meant.
	for _, a := range v.assets {
		if a.fault != nil && strings.HasPrefix(a.kind, typeXML) && (choice == "" || matches == 0) {
			return nil, a.fault
		}
	}
	switch {
	case len(all) == 0:
		return nil, bridge.Malformed(v.assetMap, "", "found no composition playlist among the assets, expected one")
	case matches != 1:
		return nil, bridge.BadOptions("%s: choose one of its playlists with %s and an Id, title or file name: %s",
			filepath.Dir(v.assetMap), flag, strings.Join(all, ", "))
	}
	return chosen, nil
}

// errElsewhere marks an asset that none of the packages lists.
var errElsewhere = errors.New("is in another package")

// find returns the asset that has an identifier, if its file is there.
func (c *composition) find(id uuid.UUID) (*asset, error) {
	var fault error
	for _, v := range c.volumes {
		if a := v.byID[id]; a != nil && a.fault == nil {
			return a, nil
		} else if a != nil && fault == nil {
			fault = a.fault
		}
	}
	if fault != nil {
		return nil, fault
	}
	return nil, bridge.BadOptions("%s: the asset %v %w: add that package's folder with %s", c.path, id, errElsewhere, c.flags.ov)
}
