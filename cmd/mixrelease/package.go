package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing/fstest"
	"time"
)

// A build is the program for one system and processor.
type build struct {
	version, system, arch string
	binary                []byte
	manual                files
}

// packages writes the build's packages, and returns their paths.
func (b build) packages() ([]string, error) {
	name := fmt.Sprintf("mixbridge_%s_%s_%s", b.version, b.system, b.arch)
	tree := fstest.MapFS{}
	for file, data := range b.manual {
		add(tree, path.Join(name, file), data, 0o644)
	}
	if b.system == "windows" {
		add(tree, name+"/mixbridge.exe", b.binary, 0o755)
		archive := filepath.Join(dist, name+".zip")
		return []string{archive}, writeZip(archive, tree)
	}
	add(tree, name+"/mixbridge", b.binary, 0o755)
	archive := filepath.Join(dist, name+".tar.gz")
	if err := writeTar(archive, tree); err != nil || b.system != "linux" {
		return []string{archive}, err
	}
	deb := filepath.Join(dist, fmt.Sprintf("mixbridge_%s_%s.deb", b.version, b.arch))
	return []string{archive, deb}, b.writeDeb(deb)
}

// add puts a file, and the folders above it, into a tree.
func add(tree fstest.MapFS, name string, data []byte, mode fs.FileMode) {
	tree[name] = &fstest.MapFile{Data: data, Mode: mode, ModTime: time.Now()}
	if folder := path.Dir(name); folder != "." {
		add(tree, folder, nil, fs.ModeDir|0o755)
	}
}

func writeZip(name string, tree fs.FS) error {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	if err := errors.Join(archive.AddFS(tree), archive.Close()); err != nil {
		return err
	}
	return os.WriteFile(name, data.Bytes(), 0o666)
}

func writeTar(name string, tree fs.FS) error {
	var data bytes.Buffer
	archive := tar.NewWriter(&data)
	if err := errors.Join(archive.AddFS(tree), archive.Close()); err != nil {
		return err
	}
	return os.WriteFile(name, gzipped(data.Bytes()), 0o666)
}

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write(data) // a buffer cannot fail
	_ = w.Close()
	return out.Bytes()
}

// debianPlaces says where the files of the manual go that are not documents.
var debianPlaces = map[string]string{
	"mixbridge.1":               "usr/share/man/man1/mixbridge.1.gz",
	"completion/mixbridge.bash": "usr/share/bash-completion/completions/mixbridge",
	"completion/mixbridge.zsh":  "usr/share/zsh/vendor-completions/_mixbridge",
	"completion/mixbridge.fish": "usr/share/fish/vendor_completions.d/mixbridge.fish",
	"LICENSE":                   "usr/share/doc/mixbridge/copyright",
}

const control = `Package: mixbridge
Version: %s
Architecture: %s
Maintainer: The mixbridge authors
Installed-Size: %d
Section: sound
Priority: optional
Description: convert immersive-audio masters, and report every loss
 Converts between ADM BW64, cinema and IMF IAB, RPL/PRM and DAMF, and writes
 DCP version files and fulldome DML packages.
`

func (b build) writeDeb(name string) (err error) {
	tree, size := fstest.MapFS{}, len(b.binary)
	add(tree, "usr/bin/mixbridge", b.binary, 0o755)
	for file, data := range b.manual {
		place, special := debianPlaces[file]
		if !special {
			place = "usr/share/doc/mixbridge/" + file
		}
		if strings.HasSuffix(place, ".gz") {
			data = gzipped(data)
		}
		add(tree, place, data, 0o644)
		size += len(data)
	}
	add(tree, "DEBIAN/control", fmt.Appendf(nil, control, b.version, b.arch, size/1024), 0o644)

	folder, err := os.MkdirTemp("", "mixrelease")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	root := filepath.Join(folder, "root")
	if err := os.CopyFS(root, tree); err != nil {
		return err
	}
	for file, entry := range tree { // whatever the umask
		if err := os.Chmod(filepath.Join(root, file), entry.Mode.Perm()); err != nil {
			return err
		}
	}
	_, err = output(nil, "dpkg-deb", "--root-owner-group", "--build", root, name)
	return err
}
