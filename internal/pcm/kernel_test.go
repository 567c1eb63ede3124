package pcm

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// TestKernelsAgree holds the kernels that this processor uses, the plain ones
// and the single-channel loops to the same bytes, beyond the samples too.
func TestKernelsAgree(t *testing.T) {
	const stride = 3*groupSize + 9
	for n := range 42 {
		raw := make([]byte, n*stride+5)
		_, _ = rand.NewChaCha8([32]byte{byte(n)}).Read(raw)
		var chosen, plain group
		for c := range chosen {
			chosen[c], plain[c] = make([]int32, n), make([]int32, n)
		}
		split24(&chosen, raw, stride)
		plainSplit24(&plain, raw, stride, 0)
		want := bytes.Repeat([]byte{0xAA}, len(raw)+3*groupSize)
		joined, plainJoined := slices.Clone(want), slices.Clone(want)
		for c := range chosen {
			one := make([]int32, n)
			gather24(one, raw[min(3*c, len(raw)):], stride)
			if !slices.Equal(chosen[c], one) || !slices.Equal(plain[c], one) {
				t.Fatalf("%d frames: channel %d splits differently", n, c)
			}
			scatter24(want[3*c:], one, stride)
		}
		join24(joined, &chosen, stride)
		plainJoin24(plainJoined, &plain, stride, 0)
		if !bytes.Equal(joined, want) || !bytes.Equal(plainJoined, want) {
			t.Fatalf("%d frames join differently", n)
		}

		Int24s(chosen[0], raw)
		plainInt24s(plain[0], raw)
		gather24(plain[1], raw, 3)
		PutInt24s(joined, chosen[0])
		plainPutInt24s(plainJoined, plain[0])
		copy(want, raw[:3*n])
		if !slices.Equal(chosen[0], plain[1]) || !slices.Equal(plain[0], plain[1]) ||
			!bytes.Equal(joined, want) || !bytes.Equal(plainJoined, want) {
			t.Fatalf("%d mono samples differ", n)
		}
	}
}

func TestOrRowsAgree(t *testing.T) {
	for _, width := range []int{3, 24, 32, 96} {
		for at := range 10*width + 1 {
			raw, want := make([]byte, 10*width+1), make([]byte, width)
			raw[at], want[at%width] = 0x41, 0x41
			chosen, plain := make([]byte, width), make([]byte, width)
			orRows(chosen, raw)
			plainOrRows(plain, raw)
			if !bytes.Equal(chosen, want) || !bytes.Equal(plain, want) {
				t.Fatalf("byte %d is missed in rows of %d", at, width)
			}
		}
	}
}
