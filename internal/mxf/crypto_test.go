package mxf_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/internal/mxf"
)

var testKey = mxf.Key{ID: uuid.NameSpaceDNS, Secret: mxf.Secret{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}}

func encrypt(tb testing.TB, essence mxf.Essence, frames ...[]byte) []byte {
	tb.Helper()
	var out memory
	h := header
	h.Key = testKey
	w, err := mxf.NewWriter(&out, h, essence)
	if err != nil {
		tb.Fatal(err)
	}
	for _, f := range frames {
		err = errors.Join(err, w.WriteFrame(f))
	}
	if err := errors.Join(err, w.Close()); err != nil {
		tb.Fatal(err)
	}
	return out.Bytes()
}

func decrypt(b []byte, secret mxf.Secret) (f *mxf.File, body *mxf.Body, frames [][]byte, err error) {
	if f, err = mxf.Open(bytes.NewReader(b), int64(len(b))); err == nil && f.Encrypted {
		err = f.Unlock(secret)
	}
	if err == nil {
		body, err = f.Body()
	}
	if err != nil {
		return nil, nil, nil, err
	}
	r := f.Frames()
	for i, at := range body.Essence {
		data, _, err := r.Read(i, at)
		if err != nil {
			return nil, nil, nil, err
		}
		frames = append(frames, bytes.Clone(data))
	}
	return f, body, frames, nil
}

func TestARealEncryptedFileEqualsItsTwin(t *testing.T) {
	_, _, want, _ := decrypt(corpus(t, "dcp/encrypted/iab_plain.mxf"), mxf.Secret{})
	_, _, got, err := decrypt(corpus(t, "dcp/encrypted/iab_encrypted.mxf"), testKey.Secret)
	if err != nil || len(want) != 12 || !slices.EqualFunc(got, want, bytes.Equal) {
		t.Errorf("got %d frames, want the same %d: %v", len(got), len(want), err)
	}
}

func TestEncryptedRoundTrip(t *testing.T) {
	var want [][]byte
	for n := range 35 {
		want = append(want, []byte(strings.Repeat("clear", 7)[:n+1]))
	}
	b := encrypt(t, cinema, want...)
	f, body, got, err := decrypt(b, testKey.Secret)
	if err != nil || !slices.EqualFunc(got, want, bytes.Equal) {
		t.Fatalf("got %q: %v", got, err)
	}
	if f.KeyID != testKey.ID || !f.Authenticated || body.CheckIndex(body.Essence) != "" || bytes.Contains(b, []byte("clear")) {
		t.Errorf("got %+v, and the index: %s", f, body.CheckIndex(body.Essence))
	}
	if _, _, _, err := decrypt(b, mxf.Secret{1}); !errors.Is(err, mxf.ErrWrongKey) {
		t.Errorf("with another key: %v", err)
	}
}

func TestEveryChangedByteOfAFrameIsFound(t *testing.T) {
	b := encrypt(t, cinema, make([]byte, 40), make([]byte, 40))
	_, body, _, _ := decrypt(b, testKey.Secret)
	first, second := body.Essence[0], body.Essence[1]
	const keyOfEssence = 36 // ST 429-6 leaves it outside the check
	for i := first.Offset; i < first.End(); i++ {
		b[i] ^= 0x10
		_, _, _, err := decrypt(b, testKey.Secret)
		if _, broken := errors.AsType[*mxf.FormatError](err); !broken && (i-first.Offset < keyOfEssence || i-first.Offset >= keyOfEssence+16) {
			t.Errorf("byte %d of the packet: %v", i-first.Offset, err)
		}
		b[i] ^= 0x10
	}
	copy(b[first.Offset:first.End()], b[second.Offset:])
	if _, _, _, err := decrypt(b, testKey.Secret); err == nil || !strings.Contains(err.Error(), "sequence number") {
		t.Errorf("a repeated frame: %v", err)
	}
}

func TestSoundRoundTrip(t *testing.T) {
	want := mxf.PCM{
		SampleRate: mxf.Rational{Num: 48000, Den: 1}, Channels: 2, Bits: 24, BlockAlign: 6, Assignment: mxf.Configuration(4),
		Soundfield: mxf.Label{Symbol: "sg51", Name: "5.1"},
		Labels:     []mxf.Label{{Symbol: "chL", Channel: 1, InSoundfield: true}, {Symbol: "chHI", Channel: 2, Language: "en"}},
	}
	f, body, _, err := decrypt(encrypt(t, want, make([]byte, 12), make([]byte, 12)), testKey.Secret)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, f.PCM) + body.CheckIndex(body.Essence); diff != "" {
		t.Error(diff)
	}
}

func FuzzTriplet(f *testing.F) {
	b := encrypt(f, cinema, []byte("a frame"))
	_, body, _, _ := decrypt(b, testKey.Secret)
	f.Add(b[body.Essence[0].Offset:body.Essence[0].End()])
	f.Fuzz(func(t *testing.T, packet []byte) {
		all := slices.Concat(b, packet)
		file, err := mxf.Open(bytes.NewReader(all), int64(len(all)))
		if err != nil || file.Unlock(testKey.Secret) != nil {
			t.Fatal(err)
		}
		data, _, err := file.Frames().Read(0, mxf.Extent{Offset: int64(len(b)), Length: int64(len(packet))})
		if err == nil && len(data) > len(packet) {
			t.Errorf("%d bytes from %d", len(data), len(packet))
		}
	})
}
