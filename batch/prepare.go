package batch

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/digest"
	"github.com/mixbridge/mixbridge/internal/locate"
)

// oneShowSettings are about one show, or would give every master one file of keys.
var oneShowSettings = []string{bridge.AddSetting, bridge.EncryptSetting, "frames", "video-name", "video-rate", "preview", "subtitles"}

// Settings returns the names of the formats' settings that a batch takes.
func Settings() (names []string) {
	for _, format := range mixbridge.Formats() {
		for _, s := range format.Settings {
			if format.Name != dcpFormat && !slices.Contains(oneShowSettings, s.Name) {
				names = append(names, s.Name)
			}
		}
	}
	return names
}

// prepare finds the mistakes that would fail every master alike.
func (r *run) prepare(ctx context.Context, in, out string) error {
	if err := r.check(); err != nil {
		return err
	}
	o := &r.Convert
	format, err := mixbridge.Target("", *o)
	if err != nil {
		return err
	}
	switch {
	case format.Name == dcpFormat:
		return bridge.BadOptions("each DCP is built on its own picture, so a batch cannot write them; use --to iab, or convert each")
	case format.Name == wavFormat && len(o.Layouts) != 1:
		return bridge.BadOptions("--to wav needs one --layout, such as 5.1")
	}
	for _, name := range slices.Sorted(maps.Keys(o.Settings)) {
		if !slices.Contains(Settings(), name) {
			return bridge.BadOptions("--%s is about one master, so it does not apply to a batch", name)
		}
	}
	o.To, o.Verify, o.Checksums, o.Approve, o.Progress = format.Name, true, true, nil, nil
	r.target = newTarget(format, o.Settings)
	if err := r.choose(ctx); err != nil {
		return err
	}
	return r.place(in, out)
}

// choose words the options so that they do not depend on the working folder. A
// venue's file is known by its content.
func (r *run) choose(ctx context.Context) error {
	o := r.Convert
	o.Layouts, o.Input.OV = slices.Clone(o.Layouts), slices.Clone(o.Input.OV)
	for i, layout := range o.Layouts {
		if _, named := bridge.ParseLayout(layout); !named {
			sum, _, err := digest.File(ctx, layout)
			if err != nil {
				return bridge.BadOptions("--layout is neither the name of a layout nor a file: %w", err)
			}
			o.Layouts[i] = filepath.Base(layout) + " sha256:" + sum
		}
	}
	for i, folder := range o.Input.OV {
		o.Input.OV[i] = filepath.Base(folder)
	}
	if r.choices = o.Choices(); !o.Time.IsZero() {
		r.choices["source-date-epoch"] = strconv.FormatInt(o.Time.Unix(), 10)
	}
	return nil
}

func (r *run) place(in, out string) error {
	r.in = locate.Destination(in)
	if info, err := os.Stat(r.in); err != nil || !info.IsDir() {
		return fmt.Errorf("%s: found no folder, expected one that holds masters", in)
	}
	root := locate.Destination(out)
	if locate.Within(r.in, root) {
		return bridge.BadOptions("%s is or holds %s: give the outputs a folder of their own", out, in)
	}
	r.store = newStore(root, r.BagIt)
	return nil
}

func (o Options) check() error {
	switch {
	case o.Convert.To == "":
		return bridge.BadOptions("a batch needs --to, such as --to adm")
	case o.Convert.DryRun || o.Convert.Force:
		return bridge.BadOptions("a batch has no dry run, and replaces its own files and no others")
	case o.Jobs < 0:
		return bridge.BadOptions("--jobs is %d, expected 1 or more", o.Jobs)
	case o.Shard == Shard{}:
		return nil
	case o.Merge:
		return bridge.BadOptions("--merge covers every shard, so leave out --shard")
	}
	return o.Shard.check()
}
