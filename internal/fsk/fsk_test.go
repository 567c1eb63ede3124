package fsk_test

import (
	"bytes"
	"crypto/sha1"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/internal/fsk"
	"github.com/mixbridge/mixbridge/internal/mxf"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

var id = uuid.MustParse("4bfdf348-b138-4840-ab47-6e95aea099a1")

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func second(id uuid.UUID, fps, hz int) []int32 {
	e, samples := must(fsk.NewEncoder(id, fps, hz)), make([]int32, hz)
	for frame := range slices.Chunk(samples, hz/fps) {
		e.Next(frame)
	}
	return samples
}

func TestFirstSamples(t *testing.T) {
	want := []int32{321031, 775023, 775023, 321031, -593158, -593158, 593158, 593158, -321032, -775023, -775023, -321032}
	if got := second(id, 24, 48000)[:len(want)]; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEqualsTheReferenceAtAllNineRates(t *testing.T) {
	var reference struct {
		UUID uuid.UUID
		SHA1 map[int]string
	}
	if err := json.Unmarshal(must(os.ReadFile(testenv.Corpus(t, "dcp", "sync", "sync.json"))), &reference); err != nil || len(reference.SHA1) != 9 {
		t.Fatalf("%d rates: %v", len(reference.SHA1), err)
	}
	for fps, want := range reference.SHA1 {
		packed := make([]byte, 3*48000)
		pcm.PutInt24s(packed, second(reference.UUID, fps, 48000))
		if got := fmt.Sprintf("%x", sha1.Sum(packed)); got != want {
			t.Errorf("at %d fps got %s, want %s", fps, got, want)
		}
		if fps == 24 && !bytes.HasSuffix(must(os.ReadFile(testenv.Corpus(t, "dcp", "sync", "sync_24fps_48k.wav"))), packed) {
			t.Error("the samples are not those of the reference file")
		}
	}
}

func decodes(t *testing.T, samples []int32, fps int, want uuid.UUID) {
	t.Helper()
	d, n := must(fsk.NewDecoder(fps, len(samples))), 0
	for frame := range slices.Chunk(samples, len(samples)/fps) {
		if got, err := d.Next(frame); got != n || err != nil {
			t.Fatalf("at %d fps frame %d is %d: %v", fps, n, got, err)
		}
		n++
	}
	if got, whole := d.ID(); got != want || !whole {
		t.Errorf("at %d fps got %v (%t), want %v", fps, got, whole, want)
	}
}

func TestReadsARealSoundFile(t *testing.T) {
	data := must(os.ReadFile(testenv.Corpus(t, "dcp", "ecl09-ov", "ECL09-SINGLE-CPL_TST_S_EN-XX_UK-U_51-ATMOS_2K_DI_20171220_ECL_SMPTE_OV_audio_03.mxf")))
	f := must(mxf.Open(bytes.NewReader(data), int64(len(data))))
	var signal []int32
	for _, at := range must(f.Body()).Essence {
		all := make([]int32, at.Length/3)
		pcm.Int24s(all, data[at.Offset:at.End()])
		for sample := range slices.Chunk(all, 14) {
			signal = append(signal, sample[13])
		}
	}
	decodes(t, signal, 24, uuid.MustParse("4461077c-d8fa-4082-ad6e-0e7b7b41a7ad"))
	if !slices.Equal(signal, second(f.AssetID, 24, 48000)) {
		t.Error("our signal for the same file differs")
	}
}

func TestRoundTrip(t *testing.T) {
	for _, fps := range []int{24, 25, 30, 48, 50, 60, 96, 100, 120} {
		decodes(t, second(id, fps, 48000), fps, id)
		decodes(t, second(id, fps, 96000), fps, id)
	}
}

func TestFaults(t *testing.T) {
	if _, err := fsk.NewEncoder(id, 23, 48000); err == nil {
		t.Error("23 fps was accepted")
	}
	flipped := second(id, 24, 48000)[:2000]
	copy(flipped[4*24:], []int32{1, 1, -1, -1}) // the first bit of the UUID is 0
	for want, frame := range map[string][]int32{
		"sync word": make([]int32, 2000), "CRC": flipped, "rate code": second(id, 48, 48000)[:2000],
		"as before": second(uuid.Max, 24, 48000)[:2000], "samples": make([]int32, 7),
	} {
		d := must(fsk.NewDecoder(24, 48000))
		must(d.Next(second(id, 24, 48000)[:2000]))
		if _, err := d.Next(frame); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzDecoder(f *testing.F) {
	seed := make([]byte, 3*400)
	pcm.PutInt24s(seed, second(id, 120, 48000)[:400])
	f.Add(seed)
	f.Fuzz(func(t *testing.T, data []byte) {
		samples := make([]int32, len(data)/3)
		pcm.Int24s(samples, data)
		if n, err := must(fsk.NewDecoder(120, 48000)).Next(samples); err == nil && (n < 0 || n >= 1<<24) {
			t.Errorf("frame %d", n)
		}
	})
}
