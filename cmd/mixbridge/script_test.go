package main

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/internal/synth"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"mixbridge": main}) }

// TestScripts runs testdata/*.txtar, each in a folder that holds master.wav:
// one second of the demo.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			_, err := mixbridge.Write(t.Context(), synth.Demo(), filepath.Join(env.WorkDir, "master.wav"), mixbridge.Options{TrimEnd: "1"})
			return err
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "cut": cut},
	})
}

// exits STATUS ARG... runs mixbridge and checks its exit status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := "0"
	if err := ts.Exec("mixbridge", args[1:]...); err != nil {
		status = strings.TrimPrefix(err.Error(), "exit status ")
	}
	if status != args[0] {
		ts.Fatalf("exit status %s, want %s", status, args[0])
	}
}

// cut FILE SIZE shortens a file.
func cut(ts *testscript.TestScript, _ bool, args []string) {
	size, err := strconv.ParseInt(args[1], 10, 64)
	ts.Check(err)
	ts.Check(os.Truncate(ts.MkAbs(args[0]), size))
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, command := range commands() {
		var help bytes.Buffer
		status := run(t.Context(), []string{"mixbridge", command.Name, "x", "--help"}, &help, io.Discard)
		if status != exitDone || !regexp.MustCompile(`Example:\s+.*mixbridge `+command.Name).Match(help.Bytes()) {
			t.Errorf("%s --help exits with %d and says:\n%s", command.Name, status, &help)
		}
	}
}

func TestTheReadmeRuns(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	code := bytes.Join(regexp.MustCompile("(?s)```sh.*?```").FindAll(readme, -1), nil)
	lines := regexp.MustCompile(`(?m)^(?:go run \./cmd/)?(mixbridge .*)$`).FindAllSubmatch(code, -1)
	if len(lines) < 5 {
		t.Fatalf("found only %d commands", len(lines))
	}
	for _, line := range lines {
		var output bytes.Buffer
		if status := run(t.Context(), strings.Fields(string(line[1])), &output, &output); status != exitDone {
			t.Errorf("%s exits with %d:\n%s", line[1], status, &output)
		}
	}
}
