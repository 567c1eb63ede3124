//go:build linux || darwin

package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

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
	r := b.race(b.runs, []string{"cp", dense, b.out("copy.wav")},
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
	r := b.race(b.runs, local(b.out("_")), b.mixbridge("convert", b.master("dense"), b.out("dense.mxf")),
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
	r := b.race(b.runs, []string{"cp", b.master("film"), b.out("copy.wav")}, b.mixbridge("convert", b.master("film"), b.out("film.mxf")))
	b.row("`film`, ADM to cinema IAB", seconds(r[1].wall), "`cp` "+seconds(r[0].wall), times(r[1].wall, r[0].wall), "5×", "2×")
}

// blocks measures one object as well, since mediainfo spends far longer on 118
// objects than on their blocks.
func blocks(b *bench) {
	for _, workload := range []string{"blocks", "blocks1"} {
		if job := "`" + workload + "`, `inspect`"; b.has(job, "mediainfo") {
			r := b.race(min(b.runs, 3), []string{"mediainfo", b.master(workload)}, b.mixbridge("inspect", b.master(workload)))
			b.row(job, seconds(r[1].wall), "mediainfo "+seconds(r[0].wall), faster(r[1].wall, r[0].wall), "4", "10")
		}
	}
}

// rendering uses the strict profile, since the EBU renderer refuses Dolby's.
func rendering(b *bench) {
	if job := "`dense`, render to 7.1"; b.has(job, "ear-render") {
		master := b.form("strict.wav", "--profile", "bs2076")
		theirs := b.once("ear-render", "-s", "0+7+0", master, b.out("ear.wav"))
		ours := b.race(b.runs, b.mixbridge("render", master, b.out("7.1.wav"), "--layout", "7.1"))[0]
		b.row(job, seconds(ours.wall), "EBU ADM Renderer "+seconds(theirs.wall), faster(ours.wall, theirs.wall), "30", "100")
	}
}

// cores takes more runs, since it divides two times that both wander.
func cores(b *bench) {
	if job := "Two cores against one, `dense` to cinema IAB"; b.has(job, "taskset") {
		encode := b.mixbridge("convert", b.master("dense"), b.out("dense.mxf"))
		r := b.race(b.runs, slices.Concat([]string{"taskset", "-c", "0"}, encode), slices.Concat([]string{"taskset", "-c", "0,1"}, encode))
		b.row(job, seconds(r[1].wall), "one core "+seconds(r[0].wall), times(r[0].wall, r[1].wall), "1.8×", "")
	}
}
