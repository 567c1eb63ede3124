package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/suggest"
)

// flagsFirst moves a command's flags in front of its file names, where the
// parser stops looking for them.
func flagsFirst(app *cli.App, args []string) ([]string, error) {
	if len(args) < 2 || app.Command(args[1]) == nil {
		return args, checkFirstWords(app, args[1:])
	}
	command := app.Command(args[1])
	takesValue := map[string]bool{"help": false, "h": false}
	for _, flag := range command.Flags {
		for _, name := range flag.Names() {
			described, ok := flag.(cli.DocGenerationFlag)
			takesValue[name] = ok && described.TakesValue()
		}
	}
	flags, files := slices.Clone(args[:2]), []string{"--"}
	for rest := args[2:]; len(rest) > 0; rest = rest[1:] {
		arg := rest[0]
		if arg == "--" {
			files = append(files, rest[1:]...)
			break
		}
		if !strings.HasPrefix(arg, "-") || arg == "-" {
			files = append(files, arg)
			continue
		}
		name, _, joined := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		needsValue, known := takesValue[name]
		switch {
		case !known:
			return nil, noSuchFlag(command, name)
		case name == "help" || name == "h":
			return []string{args[0], args[1], "--help"}, nil
		case !needsValue || joined:
			flags = append(flags, arg)
		case len(rest) == 1:
			return nil, bridge.BadOptions("--%s needs a value", name)
		default:
			flags, rest = append(flags, arg, rest[1]), rest[1:]
		}
	}
	return append(flags, files...), nil
}

// checkFirstWords catches slips in a line that starts with no command, where
// the parser would suggest nothing.
func checkFirstWords(app *cli.App, words []string) error {
	switch {
	case len(words) > 1 && words[0] == "help" && words[1] != "help" && app.Command(words[1]) == nil:
		return unknownCommand(app, words[1])
	case len(words) > 0 && strings.HasPrefix(words[0], "--") && words[0] != "--help" && words[0] != "--version":
		return bridge.BadOptions("%s", suggest.Unknown(words[0], "a flag that comes before a command", []string{"--help", "--version"}))
	}
	return nil
}

func unknownCommand(app *cli.App, word string) error {
	var names []string
	for _, command := range app.VisibleCommands() {
		names = append(names, command.Name)
	}
	return bridge.BadOptions("%s", suggest.Unknown(word, "a command", names))
}

func noSuchFlag(command *cli.Command, name string) error {
	var names []string
	for _, flag := range command.Flags {
		names = append(names, flag.Names()[0])
	}
	if near := suggest.Nearest(name, names); near != "" {
		return bridge.BadOptions("%s has no flag --%s; did you mean --%s?", command.Name, name, near)
	}
	return bridge.BadOptions("%s has no flag --%s; see mixbridge %[1]s --help", command.Name, name)
}

// operands returns the file names, of which there must be as many as the
// command's usage shows.
func operands(c *cli.Context) ([]string, error) {
	usage := c.Command.ArgsUsage
	want, more := len(strings.Fields(usage)), strings.HasSuffix(usage, "...")
	if n := c.NArg(); n < want || n > want && !more || slices.Contains(c.Args().Slice(), "") {
		return nil, bridge.BadOptions("usage: %s (see mixbridge %s --help)",
			strings.TrimSpace("mixbridge "+c.Command.Name+" "+usage), c.Command.Name)
	}
	return c.Args().Slice(), nil
}

// example words a command's description.
func example(about string, commands ...string) string {
	return about + "\n\nExample:\n   " + strings.Join(commands, "\n   ")
}
