package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/suggest"
)

func completion(app *cli.App, shell string) (string, error) {
	switch shell {
	case "bash":
		return bashCompletion(), nil
	case "zsh":
		return "#compdef mixbridge\nautoload -U +X bashcompinit && bashcompinit\n" + bashCompletion(), nil
	case "fish":
		return app.ToFishCompletion()
	}
	return "", bridge.BadOptions("%s", suggest.Unknown(shell, "a shell", []string{"bash", "zsh", "fish"}))
}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:        "completion",
		Usage:       "print a script that completes commands and flags",
		ArgsUsage:   "SHELL",
		Description: example("SHELL is bash, zsh or fish.", "source <(mixbridge completion bash)"),
		Action: func(c *cli.Context) error {
			words, err := operands(c)
			if err != nil {
				return err
			}
			script, err := completion(c.App, words[0])
			if err == nil {
				_, err = io.WriteString(c.App.Writer, script)
			}
			return err
		},
	}
}

// flagValues lists the words that may follow a flag, where they are known.
func flagValues() map[string][]string {
	values := map[string][]string{"layout": bridge.LayoutNames(), "input-layout": bridge.LayoutNames()}
	for severity := bridge.Note; severity <= bridge.Never; severity++ {
		values["fail-on"] = append(values["fail-on"], severity.String())
	}
	for _, kind := range bridge.LossKinds() {
		values["allow"] = append(values["allow"], string(kind.Code))
	}
	for _, format := range mixbridge.Formats() {
		values["to"] = append(values["to"], format.Name)
		values["profile"] = slices.Concat(values["profile"], format.Profiles, format.Checks)
		for _, s := range format.Settings {
			if s.Values != nil {
				values[s.Name] = s.Values
			}
		}
	}
	return values
}

// bashCompletion offers words where it knows them, and otherwise file names.
func bashCompletion() string {
	var names []string
	var byFlag, byCommand string
	values := flagValues()
	for _, flag := range slices.Sorted(maps.Keys(values)) {
		byFlag += fmt.Sprintf("    *:--%s:*) words='%s' ;;\n", flag, strings.Join(slices.Compact(slices.Sorted(slices.Values(values[flag]))), " "))
	}
	for _, command := range commands() {
		flags := "--help"
		for _, flag := range command.Flags {
			flags += " --" + flag.Names()[0]
		}
		names, byCommand = append(names, command.Name), byCommand+fmt.Sprintf("    %s:*:-*) words='%s' ;;\n", command.Name, flags)
	}
	return fmt.Sprintf(`_mixbridge() {
  local word=${COMP_WORDS[COMP_CWORD]} words=
  case ${COMP_WORDS[1]}:${COMP_WORDS[COMP_CWORD-1]}:$word in
%s%s  esac
  ((COMP_CWORD == 1)) && words='%s --help --version'
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _mixbridge mixbridge
`, byFlag, byCommand, strings.Join(names, " "))
}
