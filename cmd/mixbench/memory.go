//go:build linux || darwin

package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// A trial is a command whose peak memory is measured. MASTER is the workload,
// REEL its cinema IAB, SHELF a folder that holds only that, and OUT a new folder.
type trial struct {
	command string
	// scales marks the few that are run on the long workloads without -all.
	scales bool
}

var trials = []trial{
	{"convert MASTER REEL", true}, // first, since others read it
	{"convert MASTER OUT/a.mxf --verify --report OUT/a.html", false},
	{"convert MASTER OUT/a.rpl", false},
	{"convert MASTER OUT/a.atmos", false},
	{"convert MASTER OUT/a.wav --profile bs2076", false},
	{"convert MASTER OUT/a.mxf --to imf-iab", false},
	{"convert MASTER OUT/a.dml --layout 5.1 --layout 2.0", false},
	{"convert MASTER OUT/a.mxf --frame-rate 25 --retime", false},
	{"convert REEL OUT/a.wav", false},
	{"inspect MASTER --hashes --blocks", false},
	{"compare MASTER REEL --report OUT/a.html --no-checksums", true},
	{"validate MASTER", true},
	{"validate REEL", false},
	{"render MASTER OUT/a.wav --layout 7.1.4", true},
	{"join OUT/a.mxf MASTER REEL", false},
	{"batch SHELF OUT --to iab", false},
}

func memory(b *bench) { b.peak("film", b.ram, true) }

// peak runs the trials on a workload, with their output in a folder.
func (b *bench) peak(workload, parent string, all bool) {
	out, shelf := filepath.Join(parent, "peak"), filepath.Join(parent, "shelf")
	names := strings.NewReplacer("MASTER", b.master(workload), "REEL", filepath.Join(shelf, "reel.mxf"), "SHELF", shelf, "OUT", out)
	var worst cost
	var worstName string
	count := 0
	for _, t := range trials {
		if !all && !t.scales {
			continue
		}
		args := strings.Fields(t.command)
		for i := range args {
			args[i] = names.Replace(args[i])
		}
		b.err = cmp.Or(b.err, os.MkdirAll(out, 0o777), os.MkdirAll(shelf, 0o777))
		c := b.once(b.mixbridge(args...)...)
		if b.err = cmp.Or(b.err, os.RemoveAll(out)); b.err != nil {
			return
		}
		fmt.Fprintf(os.Stderr, "%6.1f MiB %7.2f s  %s: %s\n", c.memory, c.wall, workload, t.command)
		if count++; c.memory > worst.memory {
			worst, worstName = c, t.command
		}
	}
	b.err = cmp.Or(b.err, os.RemoveAll(shelf))
	b.row(fmt.Sprintf("Peak memory, %d commands on `%s`", count, workload), "highest: `"+worstName+"`", "",
		fmt.Sprintf("%.0f MiB", worst.memory), "128 MiB", "48 MiB")
}

// long empties the RAM disk of all but film, to make room for each long workload in turn.
func long(b *bench) {
	for _, name := range []string{"forms", "flac", "dense.wav", "blocks.wav", "blocks1.wav"} {
		b.err = cmp.Or(b.err, os.RemoveAll(filepath.Join(b.ram, name)))
	}
	r := b.race(min(b.runs, 3), b.mixbridge("convert", b.master("film"), b.out("a.mxf")), b.mixbridge("convert", b.master("film10"), b.out("a.mxf")))
	b.row("`film10` against `film`, time to cinema IAB", seconds(r[1].wall), seconds(r[0].wall), times(r[1].wall, r[0].wall), "11×", "")
	b.row("`film10` against `film`, memory", fmt.Sprintf("%.0f MiB", r[1].memory), fmt.Sprintf("%.0f MiB", r[0].memory),
		times(r[1].memory, r[0].memory), "1.5×", "")
	for _, workload := range []string{"film10", "blocks10m"} {
		b.peak(workload, b.disk, b.all)
		b.err = cmp.Or(b.err, os.Remove(b.master(workload)))
	}
}
