//go:build unix

package main

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
	"github.com/mixbridge/mixbridge/internal/stage"
	"github.com/mixbridge/mixbridge/internal/synth"
)

// visible returns the hash of each file below a folder, and the working folders.
func visible(t *testing.T, root string) (files map[string][sha256.Size]byte, work []string) {
	t.Helper()
	files = map[string][sha256.Size]byte{}
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && stage.IsWorkFolder(path) {
			work = append(work, path)
			return fs.SkipDir
		}
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		files[path] = sha256.Sum256(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files, work
}

// signalled runs the command, and signals it once it has begun a file.
func signalled(t *testing.T, folder string, signal syscall.Signal, args []string) (status int, stderr string) {
	t.Helper()
	var message strings.Builder
	command := exec.CommandContext(t.Context(), "mixbridge", args...) // TestMain puts it on the path
	command.Stderr = &message
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	done := make(chan error, 1)
	go func() { done <- command.Wait() }()
	for len(done) == 0 {
		if begun, _ := filepath.Glob(filepath.Join(folder, ".*", "*.new")); begun != nil {
			_ = command.Process.Signal(signal) // it may have ended, which the status shows
			break
		}
		time.Sleep(time.Millisecond)
	}
	<-done //nolint:errcheck // a signalled process fails; what it left behind is what is judged
	return command.ProcessState.ExitCode(), message.String()
}

func TestASignalLeavesTheEarlierOutputAlone(t *testing.T) {
	master := filepath.Join(t.TempDir(), "master.wav")
	if _, err := mixbridge.Write(t.Context(), synth.Demo(), master, mixbridge.Options{TrimEnd: "2"}); err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct{ always, again []string }{
		"a.mxf": {nil, []string{"--force"}},
		"a.rpl": {nil, []string{"--force"}},
		"a.dml": {[]string{"--layout", "5.1"}, []string{"--add", "--language", "de"}},
		"vf":    {[]string{"--to", "dcp", "--ov", dcpgen.OV{}.Write(t)}, []string{"--force"}},
	} {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			first := slices.Concat([]string{"convert", master, filepath.Join(folder, name)}, c.always)
			again := slices.Concat(first, c.again, []string{"--gain", "-1"})
			finish := func(args []string) {
				var message strings.Builder
				if status := run(t.Context(), slices.Concat([]string{"mixbridge"}, args), io.Discard, &message); status != exitDone {
					t.Fatal(message.String())
				}
			}
			finish(first)
			for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
				before, _ := visible(t, folder)
				status, message := signalled(t, folder, signal, again)
				after, work := visible(t, folder)
				switch ended := fmt.Sprintf("%v: status %d, %q, leaving %v", signal, status, message, work); {
				case status == exitDone:
					t.Log("too late for", ended)
				case signal != syscall.SIGKILL && (status != exitFailed || !strings.Contains(message, "interrupted") || work != nil):
					t.Error(ended)
				case !maps.Equal(before, after) && !swapping(work):
					t.Error("the earlier output changed after", ended)
				}
			}
			finish(again)
			if _, work := visible(t, folder); work != nil {
				t.Errorf("the next run left %v", work)
			}
		})
	}
}

// swapping tells whether a kill came as late as the final renames, which the
// tests of package stage cut short at every step.
func swapping(work []string) bool {
	return slices.ContainsFunc(work, func(folder string) bool {
		_, err := os.Stat(filepath.Join(folder, "journal"))
		return err == nil
	})
}
