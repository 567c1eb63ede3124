package mxf

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha1"
	"encoding"
	"fmt"
	"hash"

	"github.com/google/uuid"
)

// A Secret is an AES-128 content key.
type Secret [16]byte

// Format keeps a secret out of anything that prints it by mistake.
func (Secret) Format(f fmt.State, _ rune) { _, _ = f.Write([]byte("(secret)")) }

// A Key is a secret and the identifier by which files name it. The zero Key
// means no encryption.
type Key struct {
	ID     uuid.UUID
	Secret Secret
}

// checkValue is the first block of every encrypted frame (ST 429-6).
const checkValue = "CHUKCHUKCHUKCHUK"

var (
	schemeCrypto       = label("04010107.0d010401.02010100")
	setCryptoFramework = label("02530101.0d010401.02010000")
	cipherAES          = label("04010107.02090201.01000000")
	micHMAC            = label("04010107.02090202.01000000")

	itemContext         = define("ContextSR", dynamic, "01010109.06010104.020d0000")
	itemContextID       = define("CryptographicContextID", dynamic, "01010109.01011511.00000000")
	itemSourceContainer = define("SourceEssenceContainer", dynamic, "01010109.06010102.02000000")
	itemCipher          = define("CipherAlgorithm", dynamic, "01010109.02090301.01000000")
	itemMIC             = define("MICAlgorithm", dynamic, "01010109.02090302.01000000")
)

func contextID(asset uuid.UUID) uuid.UUID {
	return uuid.NewSHA1(asset, []byte("cryptographic context"))
}

// cryptoTrack builds the track that says how the essence is encrypted.
func (m metadata) cryptoTrack(id uint32) *draft {
	track := m.set(setStaticTrack).u32(itemTrackID, id).u32(itemTrackNumber, 0).text(itemTrackName, "Descriptive Track")
	sequence := m.set(setSequence).ul(itemDefinition, definitionMetadata)
	segment := m.set(setDMSegment).ul(itemDefinition, definitionMetadata).text(itemEventComment, "SMPTE ST 429-6 encryption")
	framework := m.set(setCryptoFramework)
	context := m.set(setCryptoContext).
		uuid(itemContextID, contextID(m.AssetID)).
		ul(itemSourceContainer, m.container).
		ul(itemCipher, cipherAES).
		ul(itemMIC, micHMAC).
		uuid(itemKeyID, m.Key.ID)
	sequence.refs(itemComponents, segment.ref(itemFramework, framework.ref(itemContext, context)))
	return track.ref(itemSequence, sequence)
}

// A chain is CBC that can be started again, as that of the standard library can.
type chain interface {
	cipher.BlockMode
	SetIV([]byte)
}

// A crypter works on the frames of one file, one at a time.
type crypter struct {
	chain chain
	mac   hash.Hash
	sum   [sha1.Size]byte
}

func newCrypter(secret Secret, mode func(cipher.Block, []byte) cipher.BlockMode) *crypter {
	block, _ := aes.NewCipher(secret[:]) // which fails only for another length
	return &crypter{chain: mode(block, make([]byte, aes.BlockSize)).(chain), mac: hmac.New(sha1.New, micKey(secret))}
}

func (c *crypter) mic(covered []byte) []byte {
	c.mac.Reset()
	c.mac.Write(covered)
	return c.mac.Sum(c.sum[:0])
}

// micKey is the second output of the FIPS 186-2 generator, seeded with the secret.
func micKey(secret Secret) []byte {
	var seed [sha1.BlockSize]byte
	copy(seed[:], secret[:])
	first, carry := compress(seed), 1
	for i := sha1.Size - 1; i >= 0; i-- {
		carry += int(seed[i]) + int(first[i])
		seed[i], carry = byte(carry), carry>>8
	}
	return compress(seed)[:len(secret)]
}

// compress returns the state of SHA-1 after one block, with no final padding.
// The saved form of a hash, which Go keeps stable, has it after four bytes.
func compress(block [sha1.BlockSize]byte) []byte {
	h := sha1.New()
	h.Write(block[:])
	state, _ := h.(encoding.BinaryMarshaler).MarshalBinary() // which never fails
	return state[4:][:sha1.Size]
}

func appendField(b, value []byte) []byte {
	return append(appendLength(b, int64(len(value)), shortLength), value...)
}

func appendNumber(b []byte, n int) []byte {
	return be.AppendUint64(appendLength(b, 8, shortLength), uint64(n))
}

// seal returns the value of the triplet that stands for the next frame.
func (w *Writer) seal(frame []byte) []byte {
	padding := aes.BlockSize - len(frame)%aes.BlockSize
	b := appendField(w.triplet[:0], w.context[:])
	b = appendNumber(b, 0) // no bytes are left in the clear
	b = appendField(b, w.layout.essenceKey[:])
	b = appendNumber(b, len(frame))
	b = appendLength(b, int64(2*aes.BlockSize+len(frame)+padding), shortLength)
	start := len(b)
	b = append(append(append(b, make([]byte, aes.BlockSize)...), checkValue...), frame...)
	for i := range padding {
		b = append(b, byte(i))
	}
	iv, data := b[start:][:aes.BlockSize], b[start+aes.BlockSize:]
	_, _ = rand.Read(iv) // which never fails
	w.crypter.chain.SetIV(iv)
	w.crypter.chain.CryptBlocks(data, data)
	b = appendField(b, w.header.AssetID[:])
	b = appendNumber(b, len(w.sizes)+1)
	b = appendLength(b, sha1.Size, shortLength)
	b = append(b, w.crypter.mic(b[start:])...)
	w.triplet = b
	return b
}
