package bitstream

import "slices"

// Mix adds one signal to the sum from which AppendPreamble works, which must
// be at least as long. The sum of 256 signals cannot overflow.
func Mix(sum, samples []int32) {
	n := vectorMix(sum, samples)
	sum, samples = sum[n:len(samples)], samples[n:]
	for ; len(samples) >= 8 && len(sum) >= 8; sum, samples = sum[8:], samples[8:] {
		sum[0] += samples[0]
		sum[1] += samples[1]
		sum[2] += samples[2]
		sum[3] += samples[3]
		sum[4] += samples[4]
		sum[5] += samples[5]
		sum[6] += samples[6]
		sum[7] += samples[7]
	}
	for i, s := range samples {
		sum[i] += s
	}
}

// AppendPreamble appends the preamble as Dolby fills it: three fixed bytes,
// then a mono mix of the frame as 16-bit samples at 19.2 kHz. sum is the
// plain, unclipped sum of all the frame's signals in 24-bit units. Where it
// is shorter than f.Samples() the rest is silence, so nil is a silent frame.
//
// ST 2098-2 leaves the preamble open. This rule reproduces Dolby's files at
// 48 kHz and 24 or 24000/1001 frames a second; at other frame rates it is
// only extended. No 96 kHz example is known, and pairs of samples are averaged.
func AppendPreamble(dst []byte, f Format, sum []int32) []byte {
	dst = append(dst, 0x11, 0x01, 0x0E)
	if f.Check() != nil {
		return dst
	}
	group := 5 << f.SampleRate // samples that give two of the preamble
	groups := f.Samples() / group
	start := len(dst)
	dst = slices.Grow(dst, 4*groups)[:start+4*groups]
	out := dst[start:]
	clear(out)
	for j := 0; j < groups && j*group < len(sum); j++ {
		var s [5]int32
		for i, v := range sum[j*group : min((j+1)*group, len(sum))] {
			s[i>>f.SampleRate] += min(max(v, minSample), maxSample)
		}
		first := (10*s[0] + 19*s[1] + 3*s[2]) >> (13 + f.SampleRate)
		second := (3*s[2] + 19*s[3] + 10*s[4]) >> (13 + f.SampleRate)
		out[4*j], out[4*j+1], out[4*j+2], out[4*j+3] = byte(first), byte(first>>8), byte(second), byte(second>>8)
	}
	return dst
}
