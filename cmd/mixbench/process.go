//go:build linux || darwin

package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A bench runs processes. Its first error sticks, and later runs do nothing.
type bench struct {
	ram, disk, program string
	runs               int
	all                bool // every trial is run on the long workloads
	err                error
}

// A cost is what one process took.
type cost struct {
	wall, cpu float64 // seconds
	memory    float64 // peak resident MiB
}

func (b *bench) once(command ...string) cost {
	if b.err != nil {
		return cost{}
	}
	var complaint bytes.Buffer
	process := exec.Command(command[0], command[1:]...)
	process.Stderr = &complaint
	began := time.Now()
	if err := process.Run(); err != nil {
		b.err = fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, &complaint)
		return cost{}
	}
	c := cost{wall: time.Since(began).Seconds(), cpu: (process.ProcessState.UserTime() + process.ProcessState.SystemTime()).Seconds()}
	if usage, ok := process.ProcessState.SysUsage().(*syscall.Rusage); ok {
		if c.memory = float64(usage.Maxrss) / 1024; runtime.GOOS == "darwin" {
			c.memory /= 1024
		}
	}
	return c
}

// race runs commands in turn, again and again, so that a change in the
// machine's mood touches all alike. It returns the median times and the highest
// memory of each. Their output folder is emptied outside the timing.
func (b *bench) race(rounds int, commands ...[]string) []cost {
	samples := make([][]cost, len(commands))
	for range rounds {
		for i, command := range commands {
			samples[i] = append(samples[i], b.once(command...))
			b.sweep()
		}
	}
	results := make([]cost, len(commands))
	for i, runs := range samples {
		slices.SortFunc(runs, func(x, y cost) int { return cmp.Compare(x.wall, y.wall) })
		results[i].wall = runs[len(runs)/2].wall
		slices.SortFunc(runs, func(x, y cost) int { return cmp.Compare(x.cpu, y.cpu) })
		results[i].cpu = runs[len(runs)/2].cpu
		results[i].memory = slices.MaxFunc(runs, func(x, y cost) int { return cmp.Compare(x.memory, y.memory) }).memory
	}
	return results
}

func (b *bench) mixbridge(args ...string) []string { return append([]string{b.program}, args...) }

// out returns a path that lasts until the next sweep.
func (b *bench) out(name string) string {
	folder := filepath.Join(b.ram, "out")
	b.err = cmp.Or(b.err, os.MkdirAll(folder, 0o777))
	return filepath.Join(folder, name)
}

func (b *bench) sweep() {
	b.err = cmp.Or(b.err, os.RemoveAll(filepath.Dir(b.out("x"))))
	b.out("x")
}

// master returns a workload as ADM. Another process makes it, since a child
// inherits this one's peak memory as its own.
func (b *bench) master(workload string) string {
	path := filepath.Join(b.ram, workload+".wav")
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		self, err := os.Executable()
		b.err = cmp.Or(b.err, err)
		b.once(self, "-generate", workload, path)
	}
	return path
}

// form returns the dense workload under another name.
func (b *bench) form(name string, flags ...string) string {
	path := filepath.Join(b.ram, "forms", name)
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		b.once(b.mixbridge(slices.Concat([]string{"convert", b.master("dense"), path}, flags)...)...)
	}
	return path
}

func (b *bench) glob(pattern string) []string {
	paths, err := filepath.Glob(pattern)
	b.err = cmp.Or(b.err, err)
	return paths
}

func (b *bench) row(cells ...string) {
	if b.err == nil {
		fmt.Println("| " + strings.Join(cells, " | ") + " |")
	}
}

// has reports whether a baseline is installed, and says so in a row if not.
func (b *bench) has(job, program string) bool {
	_, err := exec.LookPath(program)
	if err != nil {
		b.row(job, "not measured", program+" is not installed", "", "", "")
	}
	return err == nil
}
