// Command mixrelease builds a release of mixbridge in dist/: a static archive
// for each system and processor, a Debian package for each processor, and their
// checksums. Run it from the root of a clone, on a machine with dpkg-deb:
//
//	go run ./cmd/mixrelease 1.0.0
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const dist = "dist"

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 || !regexp.MustCompile(`^\d[0-9A-Za-z.+~]*$`).MatchString(os.Args[1]) {
		log.Fatal("usage: go run ./cmd/mixrelease VERSION, such as 1.0.0")
	}
	if err := release(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

// files holds contents by path.
type files map[string][]byte

func release(version string) error {
	flags := []string{"-trimpath", "-ldflags", "-s -w -X github.com/mixbridge/mixbridge.version=" + version}
	manual, err := gatherManual(flags)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dist, 0o777); err != nil {
		return err
	}
	var made []string
	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, arch := range []string{"amd64", "arm64"} {
			b := build{version: version, system: system, arch: arch, manual: manual}
			if b.binary, err = compile(flags, system, arch); err != nil {
				return err
			}
			paths, err := b.packages()
			if err != nil {
				return err
			}
			log.Print(strings.Join(paths, "\n"))
			made = append(made, paths...)
		}
	}
	return writeChecksums(made)
}

func output(env []string, program string, args ...string) ([]byte, error) {
	command := exec.Command(program, args...)
	command.Env, command.Stderr = append(os.Environ(), env...), os.Stderr
	out, err := command.Output()
	if err != nil {
		err = fmt.Errorf("%s %s: %w", program, strings.Join(args, " "), err)
	}
	return out, err
}

func compile(flags []string, system, arch string) (binary []byte, err error) {
	path := filepath.Join(dist, ".binary")
	env := []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + arch}
	if _, err := output(env, "go", slices.Concat([]string{"build", "-o", path}, flags, []string{"./cmd/mixbridge"})...); err != nil {
		return nil, err
	}
	binary, err = os.ReadFile(path)
	return binary, errors.Join(err, os.Remove(path))
}

// gatherManual returns all that goes into a package beside the program.
func gatherManual(flags []string) (manual files, err error) {
	manual = files{}
	for name, args := range map[string]string{
		"mixbridge.1": "man", "completion/mixbridge.bash": "completion bash",
		"completion/mixbridge.zsh": "completion zsh", "completion/mixbridge.fish": "completion fish",
	} {
		run := slices.Concat([]string{"run"}, flags, []string{"./cmd/mixbridge"}, strings.Fields(args))
		if manual[name], err = output([]string{"CGO_ENABLED=0"}, "go", run...); err != nil {
			return nil, err
		}
	}
	for _, root := range []string{"README.md", "LICENSE", "docs"} {
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				manual[filepath.ToSlash(path)], err = os.ReadFile(path)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	manual["THIRD-PARTY-LICENSES"], err = licences()
	return manual, err
}

// licences gathers the notices of the modules that are linked in.
func licences() ([]byte, error) {
	const format = `{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}`
	list, err := output(nil, "go", "list", "-deps", "-f", format, "./cmd/mixbridge")
	if err != nil {
		return nil, err
	}
	var all bytes.Buffer
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(string(list)))) {
		module, folder, _ := strings.Cut(strings.TrimSpace(line), " ")
		entries, err := os.ReadDir(folder)
		if err != nil {
			return nil, err
		}
		before := all.Len()
		for _, entry := range entries {
			if entry.Type().IsRegular() && licenceName.MatchString(entry.Name()) {
				text, err := os.ReadFile(filepath.Join(folder, entry.Name()))
				if err != nil {
					return nil, err
				}
				fmt.Fprintf(&all, "==== %s: %s\n\n%s\n", module, entry.Name(), text)
			}
		}
		if all.Len() == before {
			return nil, fmt.Errorf("%s has no licence file", module)
		}
	}
	return all.Bytes(), nil
}

var licenceName = regexp.MustCompile(`(?i)^(un)?licen[cs]e|^copying|^notice`)

func writeChecksums(paths []string) error {
	var sums bytes.Buffer
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(data), filepath.Base(path))
	}
	return os.WriteFile(filepath.Join(dist, "SHA256SUMS"), sums.Bytes(), 0o666)
}
