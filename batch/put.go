package batch

import (
	"bufio"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/google/uuid"
)

// writeFile makes a new file, and waits until it is on the disk.
func writeFile(onDisk string, content func(io.Writer) error) error {
	file, err := os.OpenFile(onDisk, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(file)
	return errors.Join(content(buffer), buffer.Flush(), file.Sync(), file.Close())
}

// put replaces a file of the state in one step. It gets the time modified,
// unless that is zero.
func (s *store) put(onDisk string, data []byte, modified time.Time) error {
	temporary := s.own("work", uuid.NewString())
	err := writeFile(temporary, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
	if err == nil {
		_ = os.Chtimes(temporary, time.Time{}, modified) // where times cannot be set, files are hashed instead
		err = move(temporary, onDisk)
	}
	if err != nil {
		return errors.Join(err, removeFile(temporary))
	}
	// A record must outlast a power cut if the files that it claims do.
	if folder, err := os.Open(filepath.Dir(onDisk)); err == nil {
		_, _ = folder.Sync(), folder.Close() // not every system can sync a folder
	}
	return nil
}

func move(from, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return os.Rename(from, to)
}
