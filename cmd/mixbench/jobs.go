//go:build linux || darwin

package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

var groups = []struct {
	name    string
	measure func(*bench)
}{
	{"copy", copying}, {"dlc", coding}, {"size", dlcSize}, {"film", film}, {"blocks", blocks},
	{"render", rendering}, {"cores", cores}, {"memory", memory}, {"long", long},
}

func seconds(s float64) string { return fmt.Sprintf("%.2f s", s) }

func times(a, b float64) string { return fmt.Sprintf("%.2f×", a/b) }

func faster(ours, theirs float64) string { return fmt.Sprintf("%.1f times faster", theirs/ours) }

func copying(b *bench) {
	dense := b.master("dense")
	r := b.race([]string{"cp", dense, b.out("copy.wav")},
		b.mixbridge("convert", dense, b.out("dense.rpl")), b.mixbridge("convert", b.form("rpl/dense.rpl"), b.out("dense.wav")))
	for i, job := range []string{"`dense`, ADM to RPL", "`dense`, RPL to ADM"} {
		b.row(job, seconds(r[i+1].wall), "`cp` "+seconds(r[0].wall), times(r[i+1].wall, r[0].wall), "3×", "1.5×")
	}
}

// coding gives flac the same samples as mono files, since it holds at most
// eight channels.
func coding(b *bench) {
	if !b.has("`dense`, ADM to cinema IAB and back", "flac") {
		return
	}
	stems := b.glob(filepath.Join(filepath.Dir(b.form("rpl/dense.rpl")), "*.wav"))
	encode := []string{"flac", "-5", "--no-md5-sum", "--totally-silent"}
	flacs := filepath.Join(b.ram, "flac") + "/"
	b.err = cmp.Or(b.err, os.MkdirAll(flacs, 0o777))
	local := func(prefix string) []string { // flac puts its prefix before the whole path that it is given
		names := make([]string, len(stems))
		for i, stem := range stems {
			names[i] = filepath.Base(stem)
		}
		return slices.Concat([]string{"env", "-C", filepath.Dir(stems[0])}, encode, []string{"--output-prefix=" + prefix}, names)
	}
	if b.err != nil {
		return
	}
	b.once(local(flacs)...)
	r := b.race(local(b.out("_")), b.mixbridge("convert", b.master("dense"), b.out("dense.mxf")),
		slices.Concat([]string{"flac", "-t", "--totally-silent"}, b.glob(flacs+"*.flac")),
		b.mixbridge("convert", b.form("dense.mxf"), b.out("dense.wav")))
	b.row("`dense`, ADM to cinema IAB", seconds(r[1].cpu)+" CPU", "`flac -5` "+seconds(r[0].cpu), times(r[1].cpu, r[0].cpu), "1×", "0.5×")
	b.row("`dense`, cinema IAB to ADM", seconds(r[3].cpu)+" CPU", "`flac -t` "+seconds(r[2].cpu), times(r[3].cpu, r[2].cpu), "2×", "1×")
}

func dlcSize(b *bench) {
	const job, dolby = "DLC size of the audio of `atmos.mxf`", 1_506_534
	corpus := os.Getenv("MIXBRIDGE_CORPUS")
	if corpus == "" {
		b.row(job, "not measured", "MIXBRIDGE_CORPUS is not set", "", "", "")
		return
	}
	b.once(b.mixbridge("convert", filepath.Join(corpus, "iab", "atmos.mxf"), b.out("atmos.iab"))...)
	data, err := os.ReadFile(b.out("atmos.iab"))
	var frame bitstream.Frame
	size := 0
	for len(data) > 0 && err == nil {
		var used int
		used, err = frame.Parse(data)
		for _, e := range frame.Elements {
			if e.ID == bitstream.AudioDataDLC {
				size += len(e.Data)
			}
		}
		data = data[used:]
	}
	b.err = cmp.Or(b.err, err)
	b.row(job, fmt.Sprint(size, " bytes"), fmt.Sprint("Dolby's ", dolby), fmt.Sprintf("%.1f%%", 100*float64(size)/dolby), "70%", "63%")
}

func film(b *bench) {
	r := b.race([]string{"cp", b.master("film"), b.out("copy.wav")}, b.mixbridge("convert", b.master("film"), b.out("film.mxf")))
	b.row("`film`, ADM to cinema IAB", seconds(r[1].wall), "`cp` "+seconds(r[0].wall), times(r[1].wall, r[0].wall), "5×", "2×")
}

func blocks(b *bench) {
	if job := "`blocks`, `inspect`"; b.has(job, "mediainfo") {
		r := b.race([]string{"mediainfo", b.master("blocks")}, b.mixbridge("inspect", b.master("blocks")))
		b.row(job, seconds(r[1].wall), "mediainfo "+seconds(r[0].wall), faster(r[1].wall, r[0].wall), "4", "10")
	}
}

// rendering uses the strict profile, since the EBU renderer refuses Dolby's.
func rendering(b *bench) {
	if job := "`dense`, render to 7.1"; b.has(job, "ear-render") {
		master := b.form("strict.wav", "--profile", "bs2076")
		theirs := b.once("ear-render", "-s", "0+7+0", master, b.out("ear.wav"))
		ours := b.race(b.mixbridge("render", master, b.out("7.1.wav"), "--layout", "7.1"))[0]
		b.row(job, seconds(ours.wall), "EBU ADM Renderer "+seconds(theirs.wall), faster(ours.wall, theirs.wall), "30", "100")
	}
}

func cores(b *bench) {
	if job := "Two cores against one, `dense` to cinema IAB"; b.has(job, "taskset") {
		encode := b.mixbridge("convert", b.master("dense"), b.out("dense.mxf"))
		r := b.race(slices.Concat([]string{"taskset", "-c", "0"}, encode), slices.Concat([]string{"taskset", "-c", "0,1"}, encode))
		b.row(job, seconds(r[1].wall), "one core "+seconds(r[0].wall), times(r[0].wall, r[1].wall), "1.8×", "")
	}
}

func memory(b *bench) { b.peak("film", b.ram) }

// peak runs every command on a workload, with its output in a folder.
func (b *bench) peak(workload, parent string) {
	folder := filepath.Join(parent, "peak")
	in := func(name string) string { return filepath.Join(folder, name) }
	master, reel := b.master(workload), filepath.Join(parent, "reel.mxf")
	shelf := filepath.Join(b.disk, "shelf")
	b.err = cmp.Or(b.err, os.MkdirAll(shelf, 0o777))
	var worst cost
	var worstName string
	for _, args := range [][]string{
		{"convert", master, reel}, {"convert", master, in("a.mxf"), "--verify", "--report", in("a.html")},
		{"convert", master, in("a.rpl")}, {"convert", master, in("a.atmos")}, {"convert", master, in("a.wav"), "--profile", "bs2076"},
		{"convert", master, in("a.mxf"), "--to", "imf-iab"}, {"convert", master, in("a.dml"), "--layout", "5.1", "--layout", "2.0"},
		{"convert", master, in("a.mxf"), "--frame-rate", "25", "--retime"}, {"convert", reel, in("a.wav")},
		{"inspect", master, "--hashes", "--blocks"}, {"compare", master, reel}, {"validate", master}, {"validate", reel},
		{"render", master, in("a.wav"), "--layout", "7.1.4"}, {"join", in("a.mxf"), master, reel},
		{"convert", master, filepath.Join(shelf, "a.mxf")}, {"batch", shelf, folder, "--to", "iab"},
	} {
		name := strings.NewReplacer(folder+"/", "", parent+"/", "", b.ram+"/", "", b.disk+"/", "").Replace(strings.Join(args, " "))
		c := b.once(b.mixbridge(args...)...)
		fmt.Fprintf(os.Stderr, "%6.1f MiB %7.2f s  %s\n", c.memory, c.wall, name)
		if c.memory > worst.memory {
			worst, worstName = c, name
		}
		b.err = cmp.Or(b.err, os.RemoveAll(folder))
	}
	b.err = cmp.Or(b.err, os.RemoveAll(reel), os.RemoveAll(shelf))
	b.row("Peak memory, every command on `"+workload+"`", "highest: `"+worstName+"`", "", fmt.Sprintf("%.0f MiB", worst.memory), "128 MiB", "48 MiB")
}

func long(b *bench) {
	b.err = cmp.Or(b.err, os.RemoveAll(filepath.Join(b.ram, "forms")), os.RemoveAll(filepath.Join(b.ram, "flac")))
	b.runs = min(b.runs, 3)
	r := b.race(b.mixbridge("convert", b.master("film"), b.out("a.mxf")), b.mixbridge("convert", b.master("film10"), b.out("a.mxf")))
	b.row("`film10` against `film`, time to cinema IAB", seconds(r[1].wall), seconds(r[0].wall), times(r[1].wall, r[0].wall), "11×", "")
	b.row("`film10` against `film`, memory", fmt.Sprintf("%.0f MiB", r[1].memory), fmt.Sprintf("%.0f MiB", r[0].memory),
		times(r[1].memory, r[0].memory), "1.5×", "")
	b.peak("film10", b.disk)
	b.err = cmp.Or(b.err, os.Remove(b.master("film10")))
	b.peak("blocks10m", b.disk)
}
