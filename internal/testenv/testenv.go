// Package testenv gives tests what lives outside the repository: the corpus
// of real files and other people's programs. A bare clone has neither, so
// such tests skip there; when MIXBRIDGE_CORPUS is set, none may. It also
// saves, decodes and encodes the small masters that the formats' tests make.
package testenv

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

const corpusVariable = "MIXBRIDGE_CORPUS"

// Corpus returns the path of a file or folder in the corpus.
func Corpus(tb testing.TB, elem ...string) string {
	tb.Helper()
	root := os.Getenv(corpusVariable)
	if root == "" {
		tb.Skipf("%s is not set", corpusVariable)
	}
	path := filepath.Join(root, filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		tb.Fatalf("%s is set, but: %v", corpusVariable, err)
	}
	return path
}

// Run runs an outside program and returns all that it printed. The test
// fails if the program does.
func Run(tb testing.TB, program string, args ...string) string {
	tb.Helper()
	path := Program(tb, program)
	out, err := exec.CommandContext(tb.Context(), path, args...).CombinedOutput()
	if err != nil {
		tb.Fatalf("%s %q: %v\n%s", program, args, err, out)
	}
	return string(out)
}

// Program returns the path of the first of some programs that is installed.
func Program(tb testing.TB, names ...string) string {
	tb.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv(corpusVariable) == "" {
		tb.Skipf("%s is not installed", names[0])
	}
	tb.Fatalf("%s is set, so no test may skip, but %s is not on PATH", corpusVariable, names[0])
	return ""
}

// MinimiseBriefly bounds the shrinking of each new input that a fuzz target
// finds, unless the command line does. By default that may take a minute, which
// an input of a few hundred bytes uses up, and leaves no time for fuzzing.
func MinimiseBriefly(f *testing.F) {
	f.Helper()
	const name = "test.fuzzminimizetime"
	if limit := flag.Lookup(name); limit != nil && limit.Value.String() == limit.DefValue {
		if err := flag.Set(name, "50x"); err != nil {
			f.Fatal(err)
		}
	}
}
