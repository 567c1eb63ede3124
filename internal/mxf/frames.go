package mxf

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"
)

// ErrWrongKey says that a secret is not the one that a file was encrypted with.
var ErrWrongKey = errors.New("wrong key")

// Unlock lets Body and Frames read an encrypted file. Several frames are tried,
// so that one damaged frame is not taken for a wrong key.
func (f *File) Unlock(secret Secret) error {
	if f.Kind == KindIMFIAB || f.cipher != (UL{}) && !f.cipher.Is(cipherAES) {
		return fmt.Errorf("found encrypted %v with the cipher %v, expected a cinema track file and AES-128: %w", f.Kind, f.cipher, errors.ErrUnsupported)
	}
	const tries = 4
	f.secret = &secret
	r, refused := f.Frames(), 0
	for offset, packets := int64(0), 0; refused < tries && packets < 2*maxSets; packets++ {
		p, err := f.src.packet(offset)
		if err != nil {
			break // Body says what is wrong
		}
		if offset = p.value.End(); !p.key.Is(keyTriplet) || r.load(p.value) != nil {
			continue
		}
		if t, ok := parseTriplet(r.packet); ok && r.opens(&t) {
			return nil
		} else if ok {
			refused++
		}
	}
	if refused > 0 {
		f.secret = nil
		return ErrWrongKey
	}
	return nil
}

// A FrameReader reads frames, one at a time. Different readers may run at once.
type FrameReader struct {
	file    *File
	crypter *crypter // nil for a plain file
	packet  []byte
	check   [aes.BlockSize]byte
}

// Frames returns a reader for the frames that Body finds.
func (f *File) Frames() *FrameReader {
	r := &FrameReader{file: f}
	if f.secret != nil {
		r.crypter = newCrypter(*f.secret, cipher.NewCBCDecrypter)
	}
	return r
}

func (r *FrameReader) load(at Extent) error {
	if at.Length > maxShort {
		return broken(at.Offset, fmt.Sprint("at most ", maxShort), "a frame of %d bytes", at.Length)
	}
	r.packet = slices.Grow(r.packet[:0], int(at.Length))[:at.Length]
	return r.file.src.readAt(r.packet, at.Offset)
}

// Read returns the frame with a number, from 0, that lies at an extent, and the
// offset of its first byte. An encrypted frame is decrypted, and must pass its
// integrity check. The bytes last until the next call.
func (r *FrameReader) Read(frame int, at Extent) (data []byte, offset int64, err error) {
	if err := r.load(at); err != nil || r.crypter == nil {
		return r.packet, at.Offset, err
	}
	t, ok := parseTriplet(r.packet)
	if !ok {
		return nil, 0, broken(at.Offset, "the eight fields of SMPTE ST 429-6", "a damaged encrypted packet")
	}
	if err := r.authenticate(&t, frame, at.Offset); err != nil {
		return nil, 0, err
	}
	if !r.opens(&t) {
		return nil, 0, broken(at.Offset, "the same key for every frame", "a frame that does not decrypt")
	}
	data = t.sealed[2*aes.BlockSize:]
	r.crypter.chain.CryptBlocks(data, data)
	return data[:t.length], at.Offset + int64(t.start) + 2*aes.BlockSize, nil
}

// opens reports whether the check value decrypts, and leaves the chain at the data.
func (r *FrameReader) opens(t *triplet) bool {
	r.crypter.chain.SetIV(t.sealed[:aes.BlockSize])
	r.crypter.chain.CryptBlocks(r.check[:], t.sealed[aes.BlockSize:][:aes.BlockSize])
	return string(r.check[:]) == checkValue
}

func (r *FrameReader) authenticate(t *triplet, frame int, offset int64) error {
	f := r.file
	switch {
	case f.context != uuid.Nil && t.context != f.context || !t.key.isSMPTE() || !t.key.isEssence():
		return broken(offset, fmt.Sprint("essence in the context ", f.context), "an encrypted packet of the key %v in the context %v", t.key, t.context)
	case t.clear != 0: // the integrity check does not cover this field, and only pictures have a use for it
		return broken(offset, "none in a sound file", "%d bytes left unencrypted", t.clear)
	case len(t.mic) == 0 && !f.Authenticated:
		return nil
	case !hmac.Equal(t.mic, r.crypter.mic(t.covered)):
		return broken(offset, "the bytes that were encrypted; the file is damaged or was altered", "a frame that fails its integrity check")
	case string(t.asset) != string(f.AssetID[:]):
		return broken(offset, fmt.Sprint("one of ", f.AssetID), "a frame of the track file %x", t.asset)
	case len(t.sequence) != 8 || be.Uint64(t.sequence) != uint64(frame)+1:
		return broken(offset, fmt.Sprintf("%016x; frames were moved or removed", frame+1), "a frame with the sequence number %x", t.sequence)
	}
	return nil
}

// A triplet is an encrypted frame (ST 429-6).
type triplet struct {
	context       uuid.UUID
	key           UL
	clear, length uint64 // bytes left unencrypted, and bytes in all
	// sealed is the IV, the check value and the padded frame. It is start bytes in.
	sealed []byte
	start  int
	// These are empty in a file with no integrity checks.
	asset, sequence, mic []byte
	covered              []byte // by mic
}

func parseTriplet(b []byte) (t triplet, ok bool) {
	var fields [8][]byte
	var starts [8]int
	at := 0
	for i := range fields {
		if i == 5 && at == len(b) {
			starts[7] = at
			break
		}
		length, width := fieldLength(b[at:])
		if at += width; width == 0 || length > uint64(len(b)-at) {
			return t, false
		}
		fields[i], starts[i] = b[at:][:length], at
		at += int(length)
	}
	if at != len(b) || len(fields[0]) != 16 || len(fields[1]) != 8 || len(fields[2]) != 16 || len(fields[3]) != 8 {
		return t, false
	}
	t = triplet{
		context: uuid.UUID(fields[0]), clear: be.Uint64(fields[1]), key: UL(fields[2]), length: be.Uint64(fields[3]),
		sealed: fields[4], start: starts[4], asset: fields[5], sequence: fields[6], mic: fields[7], covered: b[starts[4]:starts[7]],
	}
	return t, t.clear <= t.length && t.length <= maxShort &&
		uint64(len(t.sealed)) == t.clear+((t.length-t.clear)/aes.BlockSize+3)*aes.BlockSize
}

// fieldLength reads a BER length. The width is 0 if there is none.
func fieldLength(b []byte) (length uint64, width int) {
	if len(b) == 0 {
		return 0, 0
	}
	if b[0] < 0x80 {
		return uint64(b[0]), 1
	}
	if width = 1 + int(b[0]&0x7f); width == 1 || width > 9 || width > len(b) {
		return 0, 0
	}
	for _, c := range b[1:width] {
		length = length<<8 | uint64(c)
	}
	return length, width
}
