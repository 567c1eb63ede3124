package iab

import (
	"context"
	"errors"
	"path/filepath"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// An audit is one validation of a stream.
type audit struct {
	standard
	in       *stream
	frame    *frameReader
	findings *bridge.Findings
	damaged  bool // some frame could not be loaded

	history
	// preambles holds the checksum of each frame's, or 0 if it is not to be
	// compared with the audio.
	preambles []uint32
	silence   []byte // the preamble of a silent frame
}

func (ps profiles) validate(ctx context.Context, path string, options bridge.ValidateOptions, findings *bridge.Findings) (bridge.Checked, error) {
	scene := &bridge.Scene{}
	in, err := openStream(scene, path, bridge.DecodeOptions{Keys: options.Keys, Salvage: true}, new(bridge.Log))
	if err != nil {
		return bridge.Checked{}, errors.Join(err, scene.Close())
	}
	a := &audit{in: in, frame: newFrameReader(in), findings: findings}
	err = a.run(ctx, scene, options.Profile, ps[0].imf)
	checked := bridge.Checked{Profile: a.name, Source: a.source, Limits: a.limits, Decoded: true}
	if err != nil {
		return checked, errors.Join(findings.Blame(ruleFrame, err), scene.Close())
	}
	if scene.Audio == nil {
		return checked, scene.Close()
	}
	checked.Scene = scene
	return checked, nil
}

// run checks the stream, and fills in the scene if any frame can be read.
func (a *audit) run(ctx context.Context, scene *bridge.Scene, asked string, imf bool) (err error) {
	in, name := a.in, filepath.Base(a.in.path)
	fault := in.findFrames(ctx)
	if err := a.findings.Blame(ruleCut, fault); err != nil {
		return err
	}
	a.findings.AddLogged(ruleCut, name, in.log, bridge.InputDamaged)
	a.findings.AddLogged(ruleWrapper, name, in.log, bridge.InputRepaired)
	if in.wrapper == nil && !imf {
		imf = a.soundsAsPCM(ctx)
	}
	var first *bitstream.Frame
	if fault == nil {
		if fault = (&scan{stream: in}).findFormat(a.frame); fault == nil {
			first = &a.frame.Frame
		} else if !errors.Is(fault, bridge.ErrMalformed) {
			return fault
		}
	}
	if a.standard, err = standardFor(asked, imf, first); err != nil {
		return err
	}
	if err := a.checkFrames(ctx); err != nil || first == nil {
		return err
	}
	if in.wrapper != nil {
		a.checkWrapper(name)
	}
	in.log = new(bridge.Log)
	if err := read(ctx, scene, in); err != nil {
		return err
	}
	if !a.damaged { // so the damage is to the embedded documents
		a.findings.AddLogged(ruleWrapper, name, in.log, bridge.InputDamaged)
	}
	in.salvage = false // the caller looks for damage in the audio
	if a.has(ofDolby) {
		scene.Audio = &preambleCheck{Audio: scene.Audio, audit: a}
	}
	return nil
}

// soundsAsPCM reports whether the first audio is PCM. A raw stream that starts
// in silence is detected as cinema, whatever follows.
func (a *audit) soundsAsPCM(ctx context.Context) bool {
	for i := 0; i < len(a.in.frames) && ctx.Err() == nil; i++ {
		if a.frame.parse(i) == nil && slices.ContainsFunc(a.frame.Elements, func(e bitstream.Element) bool { return isAudio(&e) }) {
			return barredFromCinema(&a.frame.Frame)
		}
	}
	return false
}

func (a *audit) checkFrames(ctx context.Context) error {
	a.preambles = make([]uint32, len(a.in.frames))
	for i := range a.in.frames {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := a.frame.load(i); err == nil {
			a.checkFrame()
		} else if err := a.diagnose(i, err); err != nil {
			return err
		}
	}
	return nil
}

// diagnose finds the rule behind a frame that could not be loaded.
func (a *audit) diagnose(i int, err error) error {
	fault, ok := errors.AsType[*bridge.InputError](err)
	if !ok {
		return err
	}
	r, rule := a.frame, ruleFrame
	if r.fetch(i) == nil {
		switch _, err := r.Parse(r.data); {
		case err != nil:
		case r.Version != bitstream.Version:
			rule = ruleVersion
		case r.SampleRate != a.in.format.SampleRate || r.FrameRate != a.in.format.FrameRate:
			rule = ruleChange
		default: // its elements are sound, if not the links between them
			a.checkElements(r.Elements, false)
			a.checkOrder()
		}
	}
	a.findings.Addf(rule, fault.Place, "%v", fault.Err)
	// Among frames that can be read, one that claims a later version or rate is
	// damage. Emptying it lets the rest be salvaged.
	if a.damaged = true; errors.Is(err, bridge.ErrUnsupported) {
		a.in.frames[i].Length = 0
	}
	return nil
}

func (a *audit) checkWrapper(name string) {
	f, format := a.in.wrapper, a.in.format
	broke := func(format string, args ...any) { a.findings.Addf(ruleWrapper, name+", MXF header", format, args...) }
	hertz := bridge.NewRate(int64(format.SampleRate.Hz()), 1)
	for want, kind := range map[traits]mxf.Kind{forCinema: mxf.KindCinemaIAB, forIMF: mxf.KindIMFIAB} {
		if a.has(want) && f.Kind != kind {
			broke("found %v, expected %v", f.Kind, kind)
		}
	}
	if f.EditRate.Rate() != a.in.frameRate() {
		broke("found the edit rate %v, expected the frames' %v", f.EditRate, a.in.frameRate())
	}
	if f.Kind == mxf.KindIMFIAB {
		d := f.IMFIAB
		if d.SampleRate.Rate() != hertz || int(d.Bits) != format.BitDepth.Bits() {
			broke("found %d bits at %v Hz, expected the frames' %d at %v", d.Bits, d.SampleRate, format.BitDepth.Bits(), hertz)
		}
		if d.Soundfield.Symbol != "IAB" {
			broke("found the soundfield label %q, expected IAB", d.Soundfield.Symbol)
		}
		return
	}
	d := f.CinemaIAB
	if d.SampleRate != (mxf.Rational{}) && d.SampleRate.Rate() != hertz {
		broke("found the IAB Sample Rate %v, expected the frames' %v", d.SampleRate, hertz)
	}
	if d.Version != 0 && d.Version != bitstream.Version {
		broke("found the Immersive Audio Version %d, expected the frames' %d", d.Version, bitstream.Version)
	}
	if d.MaxChannels == 0 || d.MaxObjects == 0 {
		a.findings.Addf(ruleCounts, name+", MXF header", "found %d channels and %d objects, expected %d and %d",
			d.MaxChannels, d.MaxObjects, dolbyChannels, dolbyObjects)
	}
}
