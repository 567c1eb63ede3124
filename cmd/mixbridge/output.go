package main

import (
	"errors"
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

// reporting makes the action of a command whose finding --report may save. The
// work calls publish once, unless it fails first.
func reporting(work func(c *cli.Context, files []string, publish func(report.Finding) error) error) cli.ActionFunc {
	return func(c *cli.Context) (err error) {
		files, err := operands(c)
		if err != nil {
			return err
		}
		saved, err := claimReport(c, files)
		if err != nil {
			return err
		}
		if saved != nil {
			defer func() { err = errors.Join(err, saved.set.Close()) }()
		}
		return work(c, files, func(finding report.Finding) error { return errors.Join(saved.save(finding), show(c, finding)) })
	}
}

// A reportFile is where --report goes. It is claimed before the work starts,
// so that hours of it do not end in a name that is taken.
type reportFile struct {
	path string
	set  *stage.Set
}

// claimReport returns nil if there is no --report. The masters are the
// command's operands.
func claimReport(c *cli.Context, masters []string) (*reportFile, error) {
	path := c.String("report")
	if path == "" {
		return nil, nil
	}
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
	set, err := stage.New(path, stage.Options{Force: replace, Inputs: inputs})
	return &reportFile{path, set}, err
}

func (r *reportFile) save(finding report.Finding) error {
	if r == nil {
		return nil
	}
	file, err := r.set.Create(filepath.Base(r.path))
	if err != nil {
		return err
	}
	if err := writerFor(finding, r.path)(file); err != nil {
		return err
	}
	return r.set.Commit(nil)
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
