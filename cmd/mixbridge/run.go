package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report"
)

// The exit statuses.
const (
	exitDone    = 0
	exitFailed  = 1
	exitUsage   = 2
	exitFinding = 3 // refused for loss, a difference, or a fault
)

// errFinding ends a command whose result, already printed, is bad news.
var errFinding = errors.New("finding")

func commands() []*cli.Command {
	return []*cli.Command{
		convertCommand(),
		inspectCommand(),
		compareCommand(),
		validateCommand(),
		renderCommand(),
		joinCommand(),
		batchCommand(),
		formatsCommand(),
		demoCommand(),
		completionCommand(),
		manCommand(),
	}
}

func newApp(stdout, stderr io.Writer) *cli.App {
	return &cli.App{
		Name:      "mixbridge",
		Usage:     "convert immersive-audio masters, and report every loss",
		UsageText: "mixbridge COMMAND [options] FILE...",
		Description: "Exit status: 0 done; 1 failed; 2 wrong usage; 3 refused for loss, or a difference or a fault was found.\n\n" +
			"Example:\n   mixbridge convert master.wav reel.mxf",
		Version:                   mixbridge.Version(),
		Commands:                  commands(),
		Writer:                    stdout,
		ErrWriter:                 stderr,
		DisableSliceFlagSeparator: true,
		ExitErrHandler:            func(*cli.Context, error) {},
		Action:                    noSuchCommand,
	}
}

// run is the whole program, and returns its exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	app := newApp(stdout, stderr)
	app.OnUsageError = usageError
	for _, command := range app.Commands {
		command.OnUsageError, command.HideHelpCommand = usageError, true
	}
	args, err := flagsFirst(app, args)
	if err == nil {
		err = app.RunContext(ctx, args)
	}
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, errFinding):
		return exitFinding
	case ctx.Err() != nil:
		err = errors.New("interrupted; nothing unfinished was kept")
	}
	for line := range strings.SplitSeq(err.Error(), "\n") {
		_, _ = fmt.Fprintln(stderr, "mixbridge:", report.Printable(line)) // there is nowhere left to complain to
	}
	return exitStatus(err)
}

func exitStatus(err error) int {
	var unknownHelpTopic cli.ExitCoder
	switch {
	case errors.Is(err, mixbridge.ErrRefused):
		return exitFinding
	case errors.Is(err, bridge.ErrOptions), errors.As(err, &unknownHelpTopic):
		return exitUsage
	}
	return exitFailed
}

func usageError(_ *cli.Context, err error, _ bool) error { return bridge.BadOptions("%w", err) }

func noSuchCommand(c *cli.Context) error {
	if c.Args().Present() {
		return unknownCommand(c.App, c.Args().First())
	}
	c.App.Writer = c.App.ErrWriter
	return errors.Join(cli.ShowAppHelp(c), bridge.BadOptions("name a command"))
}
