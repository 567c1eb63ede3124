// Package keyfile keeps the content keys of encrypted track files.
//
// A key file is text with one key a line: the key's identifier, a UUID, then
// the key as 32 hexadecimal digits, then optionally its type in a KDM, such as
// MDEK. A # starts a comment. No error of this package quotes a key file, since
// any word of one may be a key.
package keyfile

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/mxf"
	"github.com/mixbridge/mixbridge/internal/text"
)

// maxSize bounds a key file, in bytes. It is over ten thousand keys.
const maxSize = 1 << 20

// Keys holds secrets by their identifiers. The one under uuid.Nil, from a line
// with a key alone, is tried on any file that has no other.
type Keys map[uuid.UUID]mxf.Secret

// Load reads a key file.
func Load(path string) (Keys, error) {
	file, err := os.Open(path)
	if err != nil {
		// The name is not repeated: someone may have typed the key itself.
		return nil, bridge.BadOptions("the key file cannot be opened (%w): expected the name of a file, and never a key itself", errors.Unwrap(err))
	}
	keys, err := Parse(file, path)
	return keys, errors.Join(err, file.Close())
}

// Parse reads the text of a key file. The path is for messages.
func Parse(r io.Reader, path string) (Keys, error) {
	limited := &io.LimitedReader{R: r, N: maxSize + 1}
	decoded, err := text.NewReader(limited)
	var content []byte
	if err == nil {
		content, err = io.ReadAll(decoded)
	}
	if err != nil || limited.N == 0 {
		return nil, bridge.BadOptions("%s cannot be read as a key file: expected at most %d bytes of text", path, maxSize)
	}
	keys := Keys{}
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(content)), "\n") {
		line, _, _ = strings.Cut(line, "#")
		if err := keys.add(strings.FieldsFunc(line, isSeparator)); err != nil {
			return nil, bridge.BadOptions("%s: line %d: %w", path, i+1, err)
		}
	}
	return keys, nil
}

func isSeparator(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == ';' || r == '=' }

func (k Keys) add(fields []string) (err error) {
	if len(fields) == 0 {
		return nil
	}
	var id uuid.UUID
	if len(fields) > 1 {
		id, err = uuid.Parse(fields[0])
		fields = fields[1:]
	}
	secret, hexErr := hex.DecodeString(fields[0])
	if err != nil || hexErr != nil || len(secret) != len(mxf.Secret{}) || len(fields) > 2 {
		return errors.New("expected a key's UUID and then the key as 32 hexadecimal digits (a KDM cannot be read)")
	}
	if earlier, ok := k[id]; ok && earlier != mxf.Secret(secret) {
		return errors.New("found a second key with the same identifier, expected one")
	}
	k[id] = mxf.Secret(secret)
	return nil
}

// Unlock makes the track file at path readable, if it is encrypted, with a key
// from the file at keyPath. Flag is the option that names that file.
func Unlock(file *mxf.File, path, keyPath, flag string) error {
	if !file.Encrypted {
		return nil
	}
	if keyPath == "" {
		return bridge.NotSupported(path, "", "found audio encrypted by SMPTE ST 429-6 with the key %v, "+
			"expected plain audio or a file that holds that key: pass %s FILE", file.KeyID, flag)
	}
	keys, err := Load(keyPath)
	if err != nil {
		return fmt.Errorf("%s: %w", flag, err)
	}
	secret, ok := keys[file.KeyID]
	if !ok {
		if secret, ok = keys[uuid.Nil]; !ok {
			return bridge.BadOptions("%s is encrypted with the key %v, which is not in %s", path, file.KeyID, keyPath)
		}
	}
	switch err := file.Unlock(secret); {
	case errors.Is(err, mxf.ErrWrongKey):
		return bridge.BadOptions("%s: wrong key: what %s gives for %v does not decrypt it", path, keyPath, file.KeyID)
	case err != nil:
		return bridge.NotSupported(path, "", "%w", err)
	}
	return nil
}
