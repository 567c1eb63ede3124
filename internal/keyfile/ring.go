package keyfile

import (
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// The types by which a KDM tells keys apart.
const (
	Sound     = "MDAK"
	Immersive = "MDEK"
)

// Setting asks a format to encrypt.
var Setting = bridge.Setting{
	Name:  bridge.EncryptSetting,
	Usage: "encrypt with new random keys, and save them in this new `FILE`, outside the output",
}

// A Ring makes the keys of one output, and saves them.
type Ring struct {
	path   string
	dryRun bool
	lines  []byte
}

// NewRing returns the ring that the options ask for, or nil if they do not ask
// for encryption. It fails if the key file could not safely be saved.
func NewRing(options bridge.EncodeOptions) (*Ring, error) {
	path, asked := options.Settings[bridge.EncryptSetting]
	if !asked {
		return nil, nil
	}
	if secret, err := hex.DecodeString(path); err == nil && len(secret) == len(mxf.Secret{}) {
		return nil, bridge.BadOptions("--encrypt makes new keys, so it takes the name of a file to save them in, and never a key")
	}
	if output := filepath.Join(options.Folder, options.Name); locate.Within(path, output) {
		return nil, bridge.BadOptions("--encrypt %s: keys must not travel with what they protect, so name a file outside %s", path, output)
	}
	if info, err := os.Stat(filepath.Dir(path)); path == "" || err != nil || !info.IsDir() {
		return nil, bridge.BadOptions("--encrypt %q: expected the name of a new file in a folder that exists", path)
	}
	if _, err := os.Lstat(path); err == nil {
		return nil, taken(path)
	}
	return &Ring{path: path, dryRun: options.DryRun}, nil
}

func taken(path string) error {
	return bridge.BadOptions("--encrypt %s: it exists already, and a key file is never replaced, even with --force: choose another name", path)
}

// New makes a random key of a type, for the file that has the name. A nil ring
// gives the zero key, which means no encryption.
func (r *Ring) New(keyType, name string) (key mxf.Key) {
	if r == nil {
		return key
	}
	key.ID = uuid.New()
	_, _ = rand.Read(key.Secret[:]) // which never fails
	r.lines = fmt.Appendf(r.lines, "%v %s %s # %q\n", key.ID, hex.EncodeToString(key.Secret[:]), keyType, name)
	return key
}

// Save puts the keys on the disk, for their owner alone to read. An encoder
// calls it last, so that the keys are safe before its output appears. They are
// removed again if out can tell that it never did. Nothing is saved by a nil
// ring, or in a dry run.
func (r *Ring) Save(out bridge.Output) error {
	if r == nil || r.dryRun {
		return nil
	}
	file, err := os.OpenFile(r.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return taken(r.path)
	}
	if err != nil {
		return fmt.Errorf("saving the keys: %w", err)
	}
	_, err = file.Write(append([]byte("# Content keys, made by mixbridge: identifier, key, type. Keep this file secret.\n"), r.lines...))
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return errors.Join(fmt.Errorf("saving the keys: %w", err), os.Remove(r.path))
	}
	if set, ok := out.(interface{ OnAbandon(func() error) }); ok {
		set.OnAbandon(func() error { return os.Remove(r.path) })
	}
	if folder, err := os.Open(filepath.Dir(r.path)); err == nil {
		_ = folder.Sync() // not every system can sync a folder
		return folder.Close()
	}
	return nil
}
