package admxml

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"io"
)

// A gzip stream may grow by maxRatio, past an allowance for small documents.
// Real blocks compress about 30 to 1 and a bomb about 1,000 to 1.
const (
	maxRatio  = 250
	allowance = 8 << 20
)

// Inflate returns the contents of a gzip stream. Reading fails as soon as
// they have grown more than a real document could.
func Inflate(r io.Reader) (io.Reader, error) {
	in := &countingReader{r: r}
	z, err := gzip.NewReader(bufio.NewReader(in))
	if err != nil {
		return nil, fmt.Errorf("expected a gzip stream: %w", err)
	}
	return &inflater{in, countingReader{r: z}}, nil
}

type countingReader struct {
	r io.Reader
	n int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

type inflater struct {
	in  *countingReader
	out countingReader
}

func (f *inflater) Read(p []byte) (int, error) {
	if f.out.n > allowance+maxRatio*f.in.n {
		return 0, fmt.Errorf("%d bytes of gzip grow to %d, past the limit of %d to 1", f.in.n, f.out.n, maxRatio)
	}
	return f.out.Read(p)
}
