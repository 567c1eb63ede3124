package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"
)

func manCommand() *cli.Command {
	return &cli.Command{
		Name:        "man",
		Usage:       "print the manual page",
		Description: example("The page is in the roff form that man reads.", "mixbridge man > mixbridge.1"),
		Action: func(c *cli.Context) error {
			if _, err := operands(c); err != nil {
				return err
			}
			_, err := io.WriteString(c.App.Writer, manPage(c.App))
			return err
		},
	}
}

var roff = strings.NewReplacer(`\`, `\e`, "-", `\-`, "\n.", "\n\\&.", "\n'", "\n\\&'", "\n\n", "\n.PP\n", "\n   ", "\n.br\n   ")

// manPage is written here because the parser's own leaves out each command's
// operands and examples.
func manPage(app *cli.App) string {
	page := fmt.Sprintf(".TH MIXBRIDGE 1 \"\" \"mixbridge %s\"\n.SH NAME\nmixbridge \\- %s\n.SH SYNOPSIS\n%s\n.SH DESCRIPTION\n%s\n.SH COMMANDS\n",
		app.Version, roff.Replace(app.Usage), roff.Replace(app.UsageText), roff.Replace(app.Description))
	for _, command := range commands() {
		page += fmt.Sprintf(".SS %s\n%s.\n.PP\n%s\n", strings.TrimSpace(command.Name+" "+command.ArgsUsage),
			roff.Replace(strings.ToUpper(command.Usage[:1])+command.Usage[1:]), roff.Replace(command.Description))
		for _, flag := range command.Flags {
			name, usage, _ := strings.Cut(flag.String(), "\t")
			page += fmt.Sprintf(".TP\n.B %s\n%s\n", roff.Replace(name), roff.Replace(usage))
		}
	}
	return page + ".SH ENVIRONMENT\n.TP\n.B SOURCE_DATE_EPOCH\nMakes output repeatable, and is written in place of the present time.\n" +
		".TP\n.B TMPDIR\nHolds the blocks of a long master while it is open.\n" +
		".SH SEE ALSO\nThe manual in the docs folder of the package.\n"
}
