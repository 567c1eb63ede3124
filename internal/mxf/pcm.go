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

var (
	keyPCM       = label("01020101.0d010301.16010101")
	containerPCM = label("04010101.0d010301.02060100")

	itemByteRate  = define("AvgBps", 0x3d09, "01010105.04020303.05000000")
	itemGroupLink = define("SoundfieldGroupLinkID", dynamic, "0101010e.01030701.06000000")
)

// Configuration returns the label of a channel configuration of ST 429-2, from 1 to 5.
func Configuration(number byte) UL {
	u := label("0401010b.04020210.03010000")
	u[14] = number
	return u
}

func (PCM) layout() layout {
	return layout{
		minorVersion:  2,
		pattern:       patternAtom,
		containers:    []UL{containerGeneric, containerPCM},
		container:     containerPCM,
		constantSize:  true,
		essenceKey:    keyPCM,
		definition:    definitionSound,
		descriptorKey: setWaveDescriptor,
		trackName:     "Sound Track",
		packageName:   "File Package: SMPTE ST 382 frame wrapping of wave audio",
	}
}

func (p PCM) describe(d *draft) {
	d.rational(itemAudioRate, p.SampleRate).
		u8(itemLocked, 0).
		u32(itemChannelCount, p.Channels).
		u32(itemQuantization, p.Bits).
		u16(itemBlockAlign, p.BlockAlign).
		u32(itemByteRate, uint32(p.BlockAlign)*uint32(p.SampleRate.Num/max(p.SampleRate.Den, 1)))
	if p.Assignment != (UL{}) {
		d.ul(itemChannelAssignment, p.Assignment)
	}
	if len(p.Labels) == 0 {
		return
	}
	b := d.builder
	group := b.newID()
	subs := []*draft{p.Soundfield.build(b, setSoundfieldLabel, group)}
	for _, l := range p.Labels {
		s := l.build(b, setChannelLabel, b.newID())
		if l.InSoundfield {
			s.uuid(itemGroupLink, group)
		}
		subs = append(subs, s)
	}
	d.refs(itemSubDescriptors, subs...)
}
