//go:build linux || darwin

// Command mixbench measures mixbridge beside its baselines, as whole processes
// on a RAM disk, and prints the table of docs/performance.md. Run it from the
// root of a clone, on an idle machine:
//
//	go run ./cmd/mixbench
//
// A baseline that is not on the PATH (flac, mediainfo, ear-render, taskset)
// leaves its row unmeasured, as does the size of DLC without MIXBRIDGE_CORPUS.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/internal/synth"
)

var workloads = map[string]synth.Workload{
	"dense": synth.Dense(10), "film": synth.Film(60), "film10": synth.Film(600),
	"blocks": synth.ManyBlocks(200_000), "blocks1": synth.OnePath(200_000),
	// 118 objects of 84,746 blocks each, at eight times the rate of film.
	"blocks10m": {Length: 84_746 * 64, Burst: 64, Period: 64, Step: 64},
}

func main() {
	log.SetFlags(0)
	ram := flag.String("ram", "/dev/shm", "a `folder` on a RAM disk, with 4 GB free, or 15 GB with -long")
	long := flag.Bool("long", false, "add film10 and ten million blocks")
	all := flag.Bool("all", false, "with -long, measure the memory of every command on those, not of four; TMPDIR needs 25 GB")
	runs := flag.Int("runs", 5, "how many runs each median is taken from")
	only := flag.String("only", "", "measure the groups that match this `pattern`: copy, dlc, size, film, blocks, render, cores, memory, long")
	program := flag.String("program", "", "measure the mixbridge at this absolute `path`, and build none")
	generate := flag.String("generate", "", "write this `workload` to the file that follows, and stop")
	flag.Parse()

	if *generate != "" {
		workload, known := workloads[*generate]
		if !known || flag.NArg() != 1 {
			log.Fatal("usage: mixbench -generate dense|film|film10|blocks|blocks1|blocks10m FILE")
		}
		if _, err := mixbridge.Write(context.Background(), workload.Scene(), flag.Arg(0), mixbridge.Options{}); err != nil {
			log.Fatal(err)
		}
		return
	}
	pattern, err := regexp.Compile(*only)
	if err == nil {
		b := &bench{runs: max(*runs, 1), all: *all, program: *program}
		err = b.measure(*ram, func(group string) bool { return pattern.MatchString(group) && (*long || group != "long") })
	}
	if err != nil {
		log.Fatal(err)
	}
}

func (b *bench) measure(ram string, wanted func(group string) bool) (err error) {
	if b.ram, err = os.MkdirTemp(ram, "mixbench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.ram)) }()
	if b.disk, err = os.MkdirTemp("", "mixbench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.disk)) }()
	if b.program == "" {
		b.program = filepath.Join(b.disk, "mixbridge")
		b.once("go", "build", "-o", b.program, "./cmd/mixbridge")
	}

	fmt.Println("| Job | mixbridge | Baseline | Result | Must reach | Aim |\n| --- | --- | --- | --- | --- | --- |")
	for _, group := range groups {
		if b.err == nil && wanted(group.name) {
			group.measure(b)
		}
	}
	return b.err
}
