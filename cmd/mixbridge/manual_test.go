package main

import (
	"bytes"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/internal/testenv"
)

func TestBashCompletes(t *testing.T) {
	for typed, want := range map[string]string{
		"conv":                    "convert",
		"convert a.wav --fail":    "--fail-on",
		"convert --to imf":        "imf-iab",
		"render a b --layout 7.0": "7.0 7.0.2",
		"convert mas":             "",
	} {
		script := bashCompletion() + "COMP_WORDS=(mixbridge " + typed + `); COMP_CWORD=$((${#COMP_WORDS[@]}-1)); _mixbridge; echo "${COMPREPLY[@]}"`
		if got := strings.TrimSpace(testenv.Run(t, "bash", "-c", script)); got != want {
			t.Errorf("%q completes to %q, want %q", typed, got, want)
		}
	}
}

func TestTheManPageHasEveryCommandAndFlag(t *testing.T) {
	var page bytes.Buffer
	if status := run(t.Context(), []string{"mixbridge", "man"}, &page, &page); status != exitDone {
		t.Fatal(&page)
	}
	for _, command := range commands() {
		_, section, found := strings.Cut(page.String(), "\n.SS "+command.Name)
		section, _, _ = strings.Cut(strings.ReplaceAll(section, `\-`, "-"), "\n.SS ")
		for _, flag := range command.Flags {
			found = found && strings.Contains(section, ".B --"+flag.Names()[0])
		}
		if !found {
			t.Errorf("the section on %s is missing or incomplete:\n%s", command.Name, section)
		}
	}
}
