package text

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

// MaxLine is the greatest length of a line, in bytes.
const MaxLine = 1 << 20

// ErrLongLine is returned by [Lines.Err] for a line over [MaxLine].
var ErrLongLine = fmt.Errorf("found a line of over %d bytes, expected a shorter one", MaxLine)

// Lines reads decoded text a line at a time.
type Lines struct {
	reader  *Reader
	scanner *bufio.Scanner
	number  int
}

// NewLines decodes r as [NewReader] does.
func NewLines(r io.Reader) (*Lines, error) {
	reader, err := NewReader(r)
	if err != nil {
		return nil, err
	}
	scanner := bufio.NewScanner(reader)
	scanner.Buffer(nil, MaxLine)
	return &Lines{reader: reader, scanner: scanner}, nil
}

// Next returns the next line without its ending, valid until the next call.
// After it returns false, check [Lines.Err].
func (l *Lines) Next() ([]byte, bool) {
	l.number++
	if !l.scanner.Scan() {
		return nil, false
	}
	return l.scanner.Bytes(), true
}

// Number counts from 1 the line that Next last returned or failed to read.
func (l *Lines) Number() int { return l.number }

// Guessed is [Reader.Guessed].
func (l *Lines) Guessed() bool { return l.reader.Guessed() }

// Err returns the error that stopped Next, or nil at the end of the text.
func (l *Lines) Err() error {
	err := l.scanner.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		return ErrLongLine
	}
	return err
}
