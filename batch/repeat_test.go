package batch_test

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/mixbridge/mixbridge/batch"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report"
)

func bagOf(format string) batch.Options {
	options := to(format)
	options.BagIt = true
	return options
}

func TestTheSameBytesHoweverItIsRun(t *testing.T) {
	in, out := collection(t, "a.wav", "b.mxf", "x/c.rpl", "x/d.atmos", "y/e.dml", "bad.wav")
	halve(t, in+"/bad.wav")
	formats := []string{"adm", "damf", "wav", "iab", "imf-iab", "rpl", "dml"}
	if testing.Short() {
		formats = formats[:3] // a file, a set and a folder: each way that a batch names an output
	}
	for _, format := range formats {
		t.Run(format, func(t *testing.T) {
			options := bagOf(format)
			options.Convert.FrameRate = bridge.NewRate(24, 1)
			if format == "wav" {
				options.Convert.Layouts, options.Convert.Settings = []string{"5.1"}, map[string]string{"stems": "true"}
			}
			options.Jobs, options.Convert.Threads = 1, 1
			if n, found := convert(t, in, out+format, options); n != 5 {
				t.Fatalf("converted %d: %+v", n, found)
			}
			checkBag(t, out+format)
			t.Chdir(in)
			options.Jobs, options.Convert.Threads = 5, 3
			convert(t, ".", "../again/"+format, options)
			sameTrees(t, out+format, "../again/"+format)
		})
	}
}

// checkBag holds the manifests to the files.
func checkBag(t *testing.T, bag string) {
	t.Helper()
	listed := map[string]string{}
	for line := range strings.Lines(read(t, bag+"/manifest-sha256.txt") + read(t, bag+"/tagmanifest-sha256.txt")) {
		sum, name, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "  ")
		listed[strings.ReplaceAll(name, "%25", "%")] = sum
	}
	size, count := 0, 0
	for name, sum := range tree(t, bag) {
		if sum == "folder" || strings.HasPrefix(name, ".mixbridge") || name == "tagmanifest-sha256.txt" {
			continue
		}
		if listed[name] != sum {
			t.Errorf("%s is listed with %q, want %s", name, listed[name], sum)
		}
		if delete(listed, name); strings.HasPrefix(name, "data/") {
			size, count = size+len(read(t, filepath.Join(bag, name))), count+1
		}
	}
	want := fmt.Sprintf("Bagging-Date: 2023-11-14\nPayload-Oxum: %d.%d\n", size, count)
	if info := read(t, bag+"/bag-info.txt"); len(listed) > 0 || !strings.HasSuffix(info, want) {
		t.Errorf("listed but absent: %v; bag-info.txt is %q, want %q", listed, info, want)
	}
}

func TestShardsMergeToOneWholeRun(t *testing.T) {
	in, out := collection(t, "a.wav", "b.mxf", "c.wav", "x/c.rpl", "x/d.atmos", "100%.wav", "f.wav", "g.wav", "bad.wav")
	halve(t, in+"/bad.wav")
	convert(t, in, out+"whole", bagOf("damf"))

	options, merge := bagOf("damf"), bagOf("damf")
	options.Shard, merge.Merge = batch.Shard{Index: 1, Count: 3}, true
	first, _ := convert(t, in, out, options)
	converted, found := convert(t, in, out, merge)
	pending := 0
	for _, entry := range found {
		if entry.Status == report.BatchPending {
			pending++
		}
	}
	if first == 0 || converted > 0 || pending == 0 || tree(t, out)["bagit.txt"] != "" {
		t.Fatalf("the shard converted %d and the merge %d, which left %d pending and must make no bag", first, converted, pending)
	}
	var shards errgroup.Group
	for _, index := range []int{2, 3} {
		own := options
		own.Shard.Index = index
		shards.Go(func() error {
			result, err := batch.Run(t.Context(), in, out, own)
			if err != nil {
				return err
			}
			return result.Close()
		})
	}
	must(t, shards.Wait())
	convert(t, in, out, merge)
	checkBag(t, out)
	sameTrees(t, out+"whole", out)

	// A merge that finds damage leaves the evidence alone.
	flip(t, out+"/data/a.damf/a.atmos.audio", true)
	before := tree(t, out)
	merge.Rehash = true
	if _, found := convert(t, in, out, merge); found["a.wav"].Status != report.BatchPending || !maps.Equal(before, tree(t, out)) {
		t.Errorf("the merge changed the bag, or missed the damage: %+v", found["a.wav"])
	}
}

// victim names the folder in which a copy of this test converts until it is killed.
const victim = "MIXBRIDGE_TEST_VICTIM"

func TestAKilledBatchEndsAsAnUndisturbedOne(t *testing.T) {
	options := bagOf("adm")
	options.Jobs = 8
	if root := os.Getenv(victim); root != "" {
		convert(t, root+"/in", root+"/out", options)
		return
	}
	masters := 1000
	if testing.Short() {
		masters = 48
	}
	models := []string{"adm/m.wav", "iab/m.mxf", "damf/m.atmos", "rpl/m.rpl", "raw/m.iab", "dml/m.dml"}
	shelf, _ := collection(t, models...)
	in, out := collection(t)
	const damageEvery = 13
	damaged := 0
	for i := range masters {
		model, folder := models[i%len(models)], fmt.Sprintf("%s/%02d/%03d", in, i/50, i)
		must(t, os.CopyFS(folder, os.DirFS(filepath.Join(shelf, filepath.Dir(model)))))
		if i%damageEvery == 0 {
			must(t, os.Truncate(filepath.Join(folder, filepath.Base(model)), 60))
			damaged++
		}
	}
	if n, found := convert(t, in, out+"calm", options); n != masters-damaged || len(found) != masters {
		t.Fatalf("converted %d of %d entries, want %d of %d", n, len(found), masters-damaged, masters)
	}
	for _, reached := range []int{masters / 5, masters / 2} {
		if reached%damageEvery == 0 {
			reached++
		}
		killAfter(t, filepath.Dir(in), reached)
	}
	if n, _ := convert(t, in, out, options); n == 0 || n > masters*2/3 {
		t.Errorf("the last run converted %d of %d, want about half", n, masters)
	}
	sameTrees(t, out+"calm", out)
	checkBag(t, out)
}

// killAfter starts a batch, and kills it as it publishes a master, which must be sound.
func killAfter(t *testing.T, root string, master int) {
	t.Helper()
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), victim+"="+root)
	must(t, child.Start())
	ended := make(chan error, 1)
	go func() { ended <- child.Wait() }()
	for {
		select {
		case err := <-ended:
			t.Fatalf("the batch ended before it was killed: %v", err)
		case <-time.After(2 * time.Millisecond):
		}
		if _, err := os.Stat(fmt.Sprintf("%s/out/data/%02d/%03d", root, master/50, master)); err == nil {
			must(t, child.Process.Kill())
			if err := <-ended; err == nil {
				t.Fatal("the batch ended before it was killed")
			}
			return
		}
	}
}
