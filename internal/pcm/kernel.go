package pcm

import "encoding/binary"

// groupSize is how many neighbouring channels are transposed at once.
const groupSize = 8

// A group is the same stretch of eight channels.
type group [groupSize][]int32

// Int24s fills dst from packed little-endian 24-bit samples.
func Int24s(dst []int32, src []byte) {
	n := vectorInt24s(dst, src)
	plainInt24s(dst[n:], src[3*n:])
}

// PutInt24s packs src as little-endian 24-bit samples.
func PutInt24s(dst []byte, src []int32) {
	n := vectorPutInt24s(dst, src)
	plainPutInt24s(dst[3*n:], src[n:])
}

// split24 fills a group from frames that are stride bytes apart.
func split24(dst *group, src []byte, stride int) {
	plainSplit24(dst, src, stride, vectorSplit24(dst, src, stride))
}

// join24 stores a group in frames that are stride bytes apart.
func join24(dst []byte, src *group, stride int) {
	plainJoin24(dst, src, stride, vectorJoin24(dst, src, stride))
}

// load4 and store4 move four samples with two loads or stores and no bounds check.
func load4(b *[12]byte) (s0, s1, s2, s3 int32) {
	low, high := binary.LittleEndian.Uint64(b[:8]), binary.LittleEndian.Uint64(b[4:])
	return int32(low<<8) >> 8, int32(low>>16) >> 8, int32(high>>8) >> 8, int32(int64(high) >> 40)
}

func store4(b *[12]byte, s0, s1, s2, s3 int32) {
	const mask = 1<<24 - 1
	binary.LittleEndian.PutUint64(b[:8], uint64(s0&mask)|uint64(s1&mask)<<24|uint64(s2)<<48)
	binary.LittleEndian.PutUint32(b[8:], uint32(uint8(s2>>16))|uint32(s3)<<8)
}

func plainInt24s(dst []int32, src []byte) {
	i := 0
	for ; i < len(dst)-3; i += 4 {
		d := (*[4]int32)(dst[i : i+4])
		d[0], d[1], d[2], d[3] = load4((*[12]byte)(src[3*i : 3*i+12]))
	}
	gather24(dst[i:], src[3*i:], 3)
}

func plainPutInt24s(dst []byte, src []int32) {
	i := 0
	for ; i < len(src)-3; i += 4 {
		s := (*[4]int32)(src[i : i+4])
		store4((*[12]byte)(dst[3*i:3*i+12]), s[0], s[1], s[2], s[3])
	}
	scatter24(dst[3*i:], src[i:], 3)
}

// plainSplit24 starts at frame from. It takes four channels a pass, which is
// as many as stay in registers.
func plainSplit24(dst *group, src []byte, stride, from int) {
	for c := 0; c < groupSize && from < len(dst[0]); c += 4 {
		d0 := dst[c][from:]
		d1, d2, d3 := dst[c+1][from:][:len(d0)], dst[c+2][from:][:len(d0)], dst[c+3][from:][:len(d0)]
		at := from*stride + 3*c
		for i := range d0 {
			d0[i], d1[i], d2[i], d3[i] = load4((*[12]byte)(src[at : at+12]))
			at += stride
		}
	}
}

func plainJoin24(dst []byte, src *group, stride, from int) {
	for c := 0; c < groupSize && from < len(src[0]); c += 4 {
		s0 := src[c][from:]
		s1, s2, s3 := src[c+1][from:][:len(s0)], src[c+2][from:][:len(s0)], src[c+3][from:][:len(s0)]
		at := from*stride + 3*c
		for i := range s0 {
			store4((*[12]byte)(dst[at:at+12]), s0[i], s1[i], s2[i], s3[i])
			at += stride
		}
	}
}

func gather24(dst []int32, src []byte, stride int) {
	for i := range dst {
		b := (*[3]byte)(src[i*stride : i*stride+3])
		dst[i] = int32(binary.LittleEndian.Uint16(b[:2])) | int32(int8(b[2]))<<16
	}
}

func scatter24(dst []byte, src []int32, stride int) {
	for i, v := range src {
		b := (*[3]byte)(dst[i*stride : i*stride+3])
		binary.LittleEndian.PutUint16(b[:2], uint16(v))
		b[2] = byte(v >> 16)
	}
}
