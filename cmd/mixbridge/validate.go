package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
)

func validateCommand() *cli.Command {
	return &cli.Command{
		Name:      "validate",
		Usage:     "check a master against the rules of its format",
		ArgsUsage: "IN",
		Description: example("Reads all of a master, and lists each rule that it breaks with the place and the mend.\n"+
			"The exit status is 3 if there is an error; warnings leave it 0.\n\nProfiles:"+checkedProfiles(),
			"mixbridge validate reel.mxf --profile dolby"),
		Flags: append(decodeFlags(), jsonFlag(),
			text("Rules", "profile", "check against this `PROFILE`, instead of the one that the master appears to follow")),
		Action: validate,
	}
}

func checkedProfiles() (lines string) {
	for _, f := range mixbridge.Formats() {
		if len(f.Checks) > 0 {
			lines += fmt.Sprintf("\n  %-8s %s", f.Name, strings.Join(f.Checks, ", "))
		}
	}
	return lines
}

func validate(c *cli.Context) error {
	files, err := operands(c)
	if err != nil {
		return err
	}
	progress, stop := showProgress(c.App.ErrWriter)
	result, err := mixbridge.Validate(c.Context, files[0], mixbridge.ValidateOptions{
		ValidateOptions: bridge.ValidateOptions{DecodeOptions: decodeOptions(c), Profile: c.String("profile")},
		Progress:        progress,
	})
	stop()
	if err != nil {
		return err
	}
	if err := show(c, result); err != nil || result.Valid {
		return err
	}
	return errFinding
}
