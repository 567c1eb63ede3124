package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/stage"
	"github.com/mixbridge/mixbridge/report"
)

func jsonFlag() cli.Flag { return toggle("Report", "json", "print JSON instead of text") }

// reportFlags takes the words for the reports that have checksums.
func reportFlags(withChecksums string) []cli.Flag {
	return []cli.Flag{
		jsonFlag(),
		text("Report", "report", "also save the report in `FILE`: as a page if it ends in .html, as text if in .txt, else as JSON"),
		toggle("Report", "no-checksums", "leave checksums out of "+withChecksums+", which saves reading every file again"),
	}
}

// savingFlags are the report flags of a command that writes nothing else.
func savingFlags() []cli.Flag {
	return append(reportFlags("a saved report"), toggle("Report", "force", "replace an existing report"))
}

// wantsPage says whether --report names an HTML page.
func wantsPage(c *cli.Context) bool { return isPage(c.String("report")) }

func isPage(path string) bool { return hasEnding(path, ".html", ".htm") }

func hasEnding(path string, endings ...string) bool {
	return slices.Contains(endings, strings.ToLower(filepath.Ext(path)))
}

// wantsChecksums says whether there is a saved report to put them in.
func wantsChecksums(c *cli.Context) bool { return c.String("report") != "" && !c.Bool("no-checksums") }

// show prints a finding in the form that the flags ask for.
func show(c *cli.Context, finding report.Finding) error {
	if c.Bool("json") {
		return finding.WriteJSON(c.App.Writer)
	}
	return finding.WriteText(c.App.Writer)
}

// reporting makes the action of a command whose finding --report may save.
func reporting(work func(c *cli.Context, files []string, out *outlet) error) cli.ActionFunc {
	return func(c *cli.Context) (err error) {
		files, err := operands(c)
		if err != nil {
			return err
		}
		out := &outlet{Context: c, path: c.String("report")}
		if out.path != "" {
			if out.set, err = claimReport(c, files); err != nil {
				return err
			}
			defer func() { err = errors.Join(err, out.set.Close()) }()
		}
		return work(c, files, out)
	}
}

// An outlet is where a finding goes: to standard output, and to any --report.
type outlet struct {
	*cli.Context
	path    string
	set     *stage.Set // nil if there is no --report
	drafted bool
}

// draft writes the report out of sight, unless that has been done.
func (o *outlet) draft(finding report.Finding) error {
	if o.set == nil || o.drafted {
		return nil
	}
	o.drafted = true
	file, err := o.set.Create(filepath.Base(o.path))
	if err != nil {
		return err
	}
	return writerFor(finding, o.path)(file)
}

// publish puts the report in place, and prints the finding.
func (o *outlet) publish(finding report.Finding) error {
	err := o.draft(finding)
	if err == nil && o.set != nil {
		if err = o.set.Commit(nil); err != nil {
			err = fmt.Errorf("the work is done, but its report was not saved: %w", err)
		}
	}
	return errors.Join(err, show(o.Context, finding))
}

// claimReport takes the name of --report before the work starts, so that hours
// of it do not end in a name that is taken. The masters are the command's operands.
func claimReport(c *cli.Context, masters []string) (*stage.Set, error) {
	path := c.String("report")
	if slices.ContainsFunc(masters, func(m string) bool { return filepath.Clean(m) == filepath.Clean(path) }) {
		return nil, bridge.BadOptions("--report %s names a master", path)
	}
	if keys := c.String(bridge.EncryptSetting); keys != "" && locate.Within(path, keys) {
		return nil, bridge.BadOptions("--report %s names the file for the new keys", path)
	}
	if _, err := mixbridge.Detect(path); err == nil {
		return nil, bridge.BadOptions("--report %s would replace a master", path)
	}
	// The other files of a set are not known until it has been opened, nor those
	// of the output until it has been written. So only what is there now may go.
	_, err := os.Stat(path)
	replace := err == nil && c.Bool("force")
	if replace && !isPage(path) && !hasEnding(path, ".json", ".txt") {
		return nil, bridge.BadOptions("--report %s exists and may be part of a master; only a .html, .json or .txt file is replaced", path)
	}
	inputs := slices.Concat(masters, c.StringSlice("layout"), []string{c.String("keys")})
	return stage.New(path, stage.Options{Force: replace, Inputs: inputs})
}

func writerFor(finding report.Finding, path string) func(io.Writer) error {
	if page, ok := finding.(interface{ WriteHTML(io.Writer) error }); ok && isPage(path) {
		return page.WriteHTML
	}
	if hasEnding(path, ".txt") {
		return finding.WriteText
	}
	return finding.WriteJSON
}
