package batch

import (
	"bufio"
	"encoding/gob"
	"errors"
	"io"
	"math"
	"os"

	"github.com/mixbridge/mixbridge/report"
)

// A spool is a list in a temporary file, so that memory does not grow with the
// collection. Unlike JSON, gob keeps names that are not UTF-8.
type spool[T item | report.BatchEntry] struct {
	file     *os.File
	unlinked bool
	buffer   *bufio.Writer
	encoder  *gob.Encoder
}

func newSpool[T item | report.BatchEntry]() (*spool[T], error) {
	file, err := os.CreateTemp("", "mixbridge-batch")
	if err != nil {
		return nil, err
	}
	buffer := bufio.NewWriter(file)
	// Where an open file can be removed, even a kill leaves nothing behind.
	return &spool[T]{file, os.Remove(file.Name()) == nil, buffer, gob.NewEncoder(buffer)}, nil
}

func (s *spool[T]) add(value T) error { return s.encoder.Encode(value) }

// all is an iter.Seq2 over the list.
func (s *spool[T]) all(yield func(T, error) bool) {
	err := s.buffer.Flush()
	decoder := gob.NewDecoder(io.NewSectionReader(s.file, 0, math.MaxInt64))
	for {
		var value T
		if err == nil {
			if err = decoder.Decode(&value); errors.Is(err, io.EOF) {
				return
			}
		}
		if !yield(value, err) || err != nil {
			return
		}
	}
}

func (s *spool[T]) close() error {
	if err := s.file.Close(); err != nil || s.unlinked {
		return err
	}
	return os.Remove(s.file.Name())
}
