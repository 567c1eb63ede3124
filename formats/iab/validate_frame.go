package iab

import (
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// maxRDD57ID is the greatest AudioDataID and bed MetaID of RDD 57.
const maxRDD57ID = 0xFFFF

// broke records a finding in the current frame, at an element unless that is nil.
func (a *audit) broke(rule bridge.Rule, e *bitstream.Element, format string, args ...any) {
	r := a.frame
	where := place(r.number, r.offset)
	if e != nil {
		where = fmt.Sprintf("%s, %v", place(r.number, r.offset+int64(e.Offset)), e.ID)
		if n, ok := nameOf(e); ok {
			where += fmt.Sprint(" ", n.meta)
		}
	}
	a.findings.Addf(rule, where, format, args...)
}

// checkFrame checks the current frame, which has been loaded.
func (a *audit) checkFrame() {
	r, profiled := a.frame, a.has(forCinema|forIMF|ofRDD29)
	if first := a.in.format.BitDepth; r.BitDepth != first && profiled {
		a.broke(ruleChange, nil, "found %d bits, expected %d as in the first frame", r.BitDepth.Bits(), first.Bits())
	}
	if r.BitDepth != bitstream.Depth24 && profiled {
		a.broke(ruleAudio, nil, "found %d bits, expected 24", r.BitDepth.Bits())
	}
	if most := r.FrameRate.CinemaBytes(); a.has(forCinema) && most > 0 && len(r.data) > most {
		a.broke(ruleFrameSize, nil, "found %d bytes, %d of them preamble, expected at most %d", len(r.data), len(r.Preamble), most)
	}
	playing, most := r.rendered(), r.SampleRate.MaxRendered()
	if playing > most || int64(r.MaxRendered) > int64(most) {
		a.broke(ruleTooMany, nil, "found %d signals and MaxRendered %d, expected at most %d", playing, r.MaxRendered, most)
	} else if playing != int(r.MaxRendered) {
		a.broke(ruleRendered, nil, "found %d, expected %d", r.MaxRendered, playing)
	}
	a.checkQuirks(nil, r.Quirks)
	a.checkElements(r.Elements, false)
	a.checkSequence()
	if a.has(ofDolby) {
		a.checkPreamble()
	}
}

func (a *audit) checkQuirks(e *bitstream.Element, q bitstream.Quirks) {
	if q&bitstream.ReservedBits != 0 {
		a.broke(ruleSyntax, e, "found other values in reserved bits, expected the fixed ones")
	}
	if q&bitstream.LongPlex != 0 {
		a.broke(ruleSyntax, e, "found a long Plex number, expected its shortest form")
	}
}

// barredBy returns the profiles that bar an element.
func barredBy(e *bitstream.Element, child bool) traits {
	switch {
	case e.Opaque:
		return narrowCinema
	case e.ID == bitstream.ObjectZoneDefinition19:
		return narrowCinema | ofRDD29
	case child:
		return narrowCinema | ofRDD29 | forIMF
	case e.ID == bitstream.UserData:
		return forCinema
	case e.ID == bitstream.AuthoringToolInfo:
		return narrowCinema
	}
	return 0
}

func (a *audit) checkElements(elements []bitstream.Element, children bool) {
	for i := range elements {
		e := &elements[i]
		if a.has(barredBy(e, children)) {
			a.broke(ruleElement, e, "found it, expected none under %s", a.name)
		} else if e.Opaque {
			a.broke(ruleUnknown, e, "found %d bytes that mean nothing here, expected a known element", len(e.Data))
		}
		a.checkQuirks(e, e.Quirks)
		switch {
		case e.Opaque:
		case isAudio(e):
			a.checkAudio(e)
		case e.ID == bitstream.BedDefinition:
			a.checkBed(e)
		case e.ID == bitstream.ObjectDefinition:
			a.checkObject(e)
		case e.ID == bitstream.BedRemap:
			a.checkUseCase(e, bitstream.Condition{Conditional: true, UseCase: e.Remap.UseCase})
			for _, update := range e.Remap.Updates {
				for _, id := range update.Channels {
					a.checkChannelID(e, id)
				}
			}
		}
		a.checkElements(e.Children, true)
	}
}

func (a *audit) checkAudio(e *bitstream.Element) {
	switch pcm := e.ID == bitstream.AudioDataPCM; {
	case pcm && a.has(forCinema|ofRDD29):
		a.broke(ruleAudio, e, "found PCM, expected DLC")
	case !pcm && a.has(forIMF):
		a.broke(ruleAudio, e, "found DLC, expected PCM")
	}
	if e.AudioID == 0 {
		a.broke(ruleFrame, e, "found AudioDataID 0, which stands for silence, expected another")
	}
	if a.has(ofRDD57) && e.AudioID > maxRDD57ID {
		a.broke(ruleMetaID, e, "found AudioDataID %d, expected at most %d", e.AudioID, maxRDD57ID)
	}
}

func (a *audit) checkUseCase(e *bitstream.Element, c bitstream.Condition) {
	switch {
	case c.Always():
	case a.has(narrowCinema | ofRDD29 | forIMF):
		a.broke(ruleCode, e, "found the use case %v, expected one that always plays", c.UseCase)
	case a.has(forCinema) && c.UseCase >= bitstream.UseSystemA:
		a.broke(ruleCode, e, "found the use case %#x, expected none from 0x30 to 0xfe", uint8(c.UseCase))
	case c.UseCase.Reserved():
		a.broke(ruleSyntax, e, "found the reserved use case %#x, expected a known one", uint8(c.UseCase))
	}
}

// checkChannelID leaves to the scene the speakers that only narrow profiles bar.
func (a *audit) checkChannelID(e *bitstream.Element, id bitstream.ChannelID) {
	switch {
	case a.has(forCinema) && id >= bitstream.Ltf:
		a.broke(ruleCode, e, "found ChannelID %#x, expected none above 0x7f", uint32(id))
	case id.Reserved() && a.has(ofDolby|ofRDD57|ofRDD29):
		a.broke(ruleCode, e, "found the reserved ChannelID %#x, expected a known one", uint32(id))
	case id.Reserved():
		a.broke(ruleSyntax, e, "found the reserved ChannelID %#x, expected a known one", uint32(id))
	}
}

func (a *audit) checkText(e *bitstream.Element, text []byte) {
	if len(text) > bitstream.MaxText || slices.ContainsFunc(text, func(b byte) bool { return b >= 0x80 }) {
		a.broke(ruleSyntax, e, "found the text %.80q, expected at most %d characters of ASCII", text, bitstream.MaxText)
	}
}

// coded is the prefix after which a value follows in full.
const coded = 2

// plainProfiles have fixed forms for fields. Values that they bar show in the
// scene, so only an allowed value in another form is looked for here.
const plainProfiles = ofDolby | ofRDD57 | ofRDD29

func isFlag(v float64) bool { return v == 0 || v == 1 }

func (a *audit) checkBed(e *bitstream.Element) {
	bed := &e.Bed
	a.checkUseCase(e, bed.Condition)
	a.checkText(e, bed.Description.Text)
	for _, c := range bed.Channels {
		a.checkChannelID(e, c.ID)
		if a.has(plainProfiles) && (c.Gain.Prefix == coded && c.Gain.Code == 0 || c.HasDecorrelation && c.Decorrelation.Value() == 0) {
			a.broke(ruleCoding, e, "found a gain or a decorrelation spelt out for channel %v, expected neither", c.ID)
		}
	}
	const rdd29Content = bitstream.NotIndicated | bitstream.Music
	if d := bed.Description; a.has(ofRDD29) && (len(bed.Channels) != dolbyChannels || bed.Conditional || d.Content != rdd29Content || d.HasText) {
		a.broke(ruleCoding, e, "found %d channels and the description %#x, expected %d, 0x5, no text and no use case", len(bed.Channels), uint8(d.Content), dolbyChannels)
	}
	if a.has(ofRDD57) && bed.MetaID > maxRDD57ID {
		a.broke(ruleMetaID, e, "found MetaID %d, expected at most %d", bed.MetaID, maxRDD57ID)
	}
}

func (a *audit) checkObject(e *bitstream.Element) {
	o := &e.Object
	a.checkUseCase(e, o.Condition)
	a.checkText(e, o.Description.Text)
	if a.has(ofRDD57) && o.MetaID > dolbyObjects {
		a.broke(ruleMetaID, e, "found MetaID %d, expected at most %d", o.MetaID, dolbyObjects)
	}
	if a.has(ofRDD29) && !o.Conditional {
		a.broke(ruleCoding, e, "found no use case, expected the fixed bits 0x7fe")
	}
	for i := 0; i < len(o.Pans) && a.has(plainProfiles); i++ {
		pan := &o.Pans[i]
		if found := a.oddCoding(pan); found != "" {
			a.broke(ruleCoding, e, "found in sub-block %d %s", pan.SubBlock, found)
		}
		if pan.ZoneControl && a.has(ofDolbyIMF) {
			if _, preset := zonesOfPan(pan).Preset(); !preset {
				a.broke(ruleZonePattern, e, "found another pattern in sub-block %d, expected a preset", pan.SubBlock)
			}
		}
	}
}

func zonesOfPan(pan *bitstream.Pan) bridge.Zones {
	var gains [9]float64
	for i, g := range pan.Zones {
		gains[i] = g.Value()
	}
	return bridge.ZoneGains(gains)
}

// oddCoding describes the first field of a pan record that has a barred form.
func (a *audit) oddCoding(pan *bitstream.Pan) string {
	rdd29 := a.has(ofRDD29)
	switch mode := pan.Spread.Mode; {
	case mode != bitstream.Spread1D && (!rdd29 || mode != bitstream.SpreadLowRes):
		return fmt.Sprintf("spread mode %d, expected %d", mode, bitstream.Spread1D)
	case pan.Gain.Prefix == coded && isFlag(pan.Gain.Value()):
		return "a gain spelt out, expected its prefix alone"
	case pan.HasSnapTolerance && pan.Tolerance() == 1:
		return "a snap tolerance, expected none"
	case pan.Decorrelation.Prefix == coded && isFlag(pan.Decorrelation.Value()) && !rdd29:
		return "a decorrelation spelt out, expected its prefix alone"
	case !pan.ZoneControl:
	case slices.ContainsFunc(pan.Zones[:], func(g bitstream.ZoneGain) bool { return g.Prefix == coded && isFlag(g.Value()) }):
		return "a zone gain spelt out, expected its prefix alone"
	case a.has(narrowCinema) && zonesOfPan(pan) == bridge.Zones{}:
		return "zone control with every zone on, expected no zone control"
	}
	return ""
}
