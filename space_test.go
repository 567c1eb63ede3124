package mixbridge_test

import (
	"errors"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
)

// smallDisk is an output that takes any write, and admits to so much room.
type smallDisk struct {
	fullDisk
	room  int64
	links bool
}

func newSmallDisk(room int64, links bool) *smallDisk {
	d := &smallDisk{room: room, links: links}
	d.left.Store(math.MaxInt64)
	return d
}

func (d *smallDisk) Reserve(bytes int64) error {
	if bytes > d.room {
		return errInjected
	}
	return nil
}

func (d *smallDisk) Links(string) bool { return d.links }

// refusedAtOnce tells whether an encoder gave up before it had written anything.
func (d *smallDisk) refusedAtOnce(err error) bool {
	return errors.Is(err, errInjected) && d.left.Load() == math.MaxInt64
}

func TestAPackageNeedsRoomOnlyForWhatItCopies(t *testing.T) {
	t.Chdir(t.TempDir())
	const film = 100_000
	domeFrames(t, "frames/%d.png", 1, 6, 8)
	domeFile(t, "small.mp4", strings.Repeat("x", film))
	scene := short(t)
	encode := encoderFor(t, scene, "sky.dml", mixbridge.Options{
		Layouts: []string{"2.0"}, Settings: map[string]string{"frames": "frames", "preview": "small.mp4"},
	})
	sound := 2 * 3 * scene.Length
	// The frames are what is left over.
	if disk := newSmallDisk(sound+film, false); !disk.refusedAtOnce(encode(disk)) {
		t.Error("it started with no room for the frames")
	}
	if err := errors.Join(encode(newSmallDisk(sound, true)), encode(newSmallDisk(sound+2*film, false))); err != nil {
		t.Errorf("with room enough: %v", err)
	}
}

func TestCodedAudioIsRefusedOnlyWhereItWouldNotFit(t *testing.T) {
	scene := twoSeconds(t)
	for name, options := range map[string]mixbridge.Options{
		"reel.mxf": {}, "raw.iab": {}, "imf.mxf": {To: "imf-iab", Profile: "st2067-201"},
		"vf": {To: "dcp", Settings: map[string]string{"ov": dcpgen.OV{}.Write(t)}},
	} {
		var size int64
		for _, content := range filesIn(t, filepath.Dir(write(t, scene, name, options))) {
			size += int64(len(content))
		}
		encode := encoderFor(t, scene, name, options)
		if disk := newSmallDisk(size*2/3, false); !disk.refusedAtOnce(encode(disk)) {
			t.Errorf("%s was started in two thirds of its %d bytes", name, size)
		}
		if disk := newSmallDisk(size, false); disk.refusedAtOnce(encode(disk)) {
			t.Errorf("%s was refused the %d bytes that it takes", name, size)
		}
	}
}
