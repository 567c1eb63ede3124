package locate_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
)

// tree makes files that each hold their own name.
func tree(t *testing.T, names ...string) string {
	t.Helper()
	root := t.TempDir()
	for _, name := range names {
		path := filepath.Join(root, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(name), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

func TestResolve(t *testing.T) {
	const want = "show/My Audio/cafe\u0301.wav"
	root := tree(t, want, "show/My Audio/._cafe\u0301.wav")
	folder := locate.NewFolder(filepath.Join(root, "show", "a.rpl"), bridge.DecodeOptions{}, nil)
	for _, name := range []string{"My Audio/cafe\u0301.wav", `.\my audio\CAFÉ.WAV`, "x/../My Audio//café.wav"} {
		path, err := folder.Resolve(name)
		if got, _ := os.ReadFile(path); string(got) != want {
			t.Errorf("%q gives %q, %v", name, got, err)
		}
	}
	for _, name := range []string{"absent.wav", strings.Repeat("z", 1500), "My Audio/cafe\u0301.wav/a.wav"} {
		if _, err := folder.Resolve(name); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("the absent file %.40q gives %v", name, err)
		}
	}
	if _, err := folder.Resolve("My Audio"); err == nil {
		t.Error("a folder was taken for a file")
	}
}

func TestOutside(t *testing.T) {
	root := tree(t, "other.wav", "show/a.rpl")
	names := []string{"../other.wav", `..\other.wav`, filepath.Join(root, "other.wav")}
	if os.Symlink("..", filepath.Join(root, "show", "up")) == nil { // Windows may not allow links
		names = append(names, "up/other.wav")
	}
	t.Chdir(filepath.Join(root, "show"))
	for _, name := range names {
		if _, err := locate.NewFolder("a.rpl", bridge.DecodeOptions{}, nil).Resolve(name); !errors.Is(err, locate.ErrOutside) {
			t.Errorf("%q gives %v", name, err)
		}
		if _, err := locate.NewFolder("a.rpl", bridge.DecodeOptions{AllowOutside: true}, nil).Resolve(name); err != nil {
			t.Errorf("%q, when allowed, gives %v", name, err)
		}
	}
}

func TestPlaylist(t *testing.T) {
	root := tree(t, "one/A.RPL", "one/._A.RPL", "one/.DS_Store", "two/a.rpl", "two/b.rpl")
	if got, err := locate.Playlist(filepath.Join(root, "one"), ".rpl"); filepath.Base(got) != "A.RPL" {
		t.Errorf("found %q, %v", got, err)
	}
	if _, err := locate.Playlist(filepath.Join(root, "two"), ".rpl"); !errors.Is(err, bridge.ErrOptions) {
		t.Errorf("two playlists give %v", err)
	}
	if _, err := locate.Playlist(root, ".rpl"); !errors.Is(err, bridge.ErrMalformed) {
		t.Errorf("no playlist gives %v", err)
	}
}

func TestFault(t *testing.T) {
	if err := locate.Fault("a", errors.New("odd")); !errors.Is(err, bridge.ErrMalformed) || err.Error() != "a: odd" {
		t.Errorf("got %v", err)
	}
	if err := locate.Fault("a", fmt.Errorf("new: %w", errors.ErrUnsupported)); !errors.Is(err, bridge.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
}
