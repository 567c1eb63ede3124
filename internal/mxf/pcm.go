package mxf

// PCM holds the descriptor of a sound track file (SMPTE ST 429-3, ST 382),
// whose essence is interleaved little-endian samples.
type PCM struct {
	SampleRate Rational
	Channels   uint32
	Bits       uint32 // in a sample
	BlockAlign uint16 // bytes in one sample of every channel
	// Assignment names a channel configuration of ST 429-2; zero if absent.
	Assignment UL
	// Soundfield and Labels are empty in a file without MCA labels.
	Soundfield Label
	Labels     []Label
}

func readPCM(d *set) PCM {
	subs := d.refs(itemSubDescriptors)
	p := PCM{
		SampleRate: d.rational(itemAudioRate),
		Channels:   d.u32(itemChannelCount),
		Bits:       d.u32(itemQuantization),
		BlockAlign: d.u16(itemBlockAlign),
		Assignment: d.ul(itemChannelAssignment),
		Soundfield: readLabel(firstOf(subs, setSoundfieldLabel)),
	}
	seen := map[*set]bool{}
	for _, s := range subs {
		if s.is(setChannelLabel) && !seen[s] {
			seen[s] = true
			p.Labels = append(p.Labels, readLabel(s))
		}
	}
	return p
}
