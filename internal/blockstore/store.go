// Package blockstore keeps the blocks of many signals in bounded memory.
//
// Formats store blocks in one order and need them in another: ADM lists them
// object by object, and IAB frame by frame. A Store takes them in any
// interleaving and gives each signal its own cursors. A block is packed as
// its difference from the one before, and pages of packed blocks move to a
// temporary file once there are more than two megabytes.
package blockstore

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"
)

const (
	// pageSize is when a list hands its bytes to the store. Each list and each
	// cursor holds one page.
	pageSize = 8 << 10
	// memoryBudget is how many bytes of pages a store keeps in memory.
	memoryBudget = 2 << 20
)

// A Store holds lists of blocks. The zero Store is ready to use. Different
// lists may be used at once.
type Store struct {
	mu       sync.Mutex
	inMemory int
	file     *os.File
	fileSize int64
}

// A page is a run of whole packed blocks, in memory or in the file.
type page struct {
	data   *[]byte
	offset int64
	size   int
}

// NewList starts an empty list.
func (s *Store) NewList() *List { return &List{store: s} }

// Close removes the temporary file. Lists cannot be read afterwards.
func (s *Store) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file == nil {
		return nil
	}
	err := s.file.Close()
	if runtime.GOOS == "windows" {
		err = errors.Join(err, os.Remove(s.file.Name()))
	}
	return err
}

func (s *Store) put(data []byte) (page, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.inMemory+len(data) <= memoryBudget {
		s.inMemory += len(data)
		return page{data: new(append([]byte(nil), data...))}, nil
	}
	if err := s.spill(data); err != nil {
		return page{}, fmt.Errorf("keeping blocks in a temporary file (TMPDIR chooses its folder): %w", err)
	}
	s.fileSize += int64(len(data))
	return page{offset: s.fileSize - int64(len(data)), size: len(data)}, nil
}

func (s *Store) spill(data []byte) error {
	if s.file == nil {
		file, err := os.CreateTemp("", "mixbridge-blocks-")
		if err != nil {
			return err
		}
		s.file = file
		// A file with no name cannot outlive the process, however it ends.
		// Windows does not remove an open file.
		if runtime.GOOS != "windows" {
			if err := os.Remove(file.Name()); err != nil {
				return err
			}
		}
	}
	_, err := s.file.WriteAt(data, s.fileSize)
	return err
}

// get returns the bytes of a page, reading into buffer if it must.
func (s *Store) get(p page, buffer *[]byte) ([]byte, error) {
	if p.data != nil {
		return *p.data, nil
	}
	if cap(*buffer) < p.size {
		*buffer = make([]byte, p.size, p.size+pageSize/8)
	}
	data := (*buffer)[:p.size]
	if _, err := s.file.ReadAt(data, p.offset); err != nil {
		return nil, fmt.Errorf("reading blocks back from a temporary file: %w", err)
	}
	return data, nil
}
