package batch

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"strconv"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// A Shard is one of Count parts of a collection. Index runs from 1 to Count.
type Shard struct{ Index, Count int }

// ParseShard reads a shard that is written as "3/8".
func ParseShard(text string) (Shard, error) {
	i, n, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(i)
	count, countErr := strconv.Atoi(n)
	if indexErr != nil || countErr != nil {
		return Shard{}, bridge.BadOptions("--shard is %q, expected I/N, such as 3/8", text)
	}
	s := Shard{index, count}
	return s, s.check()
}

func (s Shard) check() error {
	if s.Index < 1 || s.Index > s.Count {
		return bridge.BadOptions("--shard is %d/%d, expected I/N with I from 1 to N", s.Index, s.Count)
	}
	return nil
}

// holds goes by the name alone, so that shards agree even if files arrive
// between their starts.
func (s Shard) holds(it item) bool {
	if s.Count == 0 {
		return true
	}
	sum := sha256.Sum256([]byte(cmp.Or(it.Output, it.Source)))
	return binary.BigEndian.Uint64(sum[:])%uint64(s.Count) == uint64(s.Index-1)
}
