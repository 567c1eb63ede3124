package dml

import (
	"context"
	"errors"
	"fmt"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/pcm"
)

func validate(ctx context.Context, path string, options bridge.ValidateOptions, findings *bridge.Findings) (checked bridge.Checked, err error) {
	p, err := load(path, options.DecodeOptions, findings, nil)
	if err != nil {
		return checked, findings.Blame(ruleSyntax, err)
	}
	for _, v := range p.Videos {
		if _, err := checkVideo(ctx, p.folder, v, findings); err != nil {
			return checked, err
		}
	}
	for i, a := range p.audio {
		where := fmt.Sprintf("audio %d (%s)", i+1, a.name)
		var longest length
		for _, v := range a.versions() {
			if l := checkFiles(v, findings); l.rate > 0 && (longest.rate == 0 || l.usual() > longest.usual()) {
				longest = l
			}
		}
		checkAgainstPicture(where, a.rate, longest, p.Videos, findings)
	}
	return checked, ctx.Err()
}

// A length is so many samples at a rate; the rate is 0 when it is unknown.
type length struct {
	samples int64
	rate    int
}

// usual returns it in samples at 48 kHz.
func (l length) usual() int64 { return bridge.Scale(l.samples, sampleRate, int64(l.rate)) }

func (l length) String() string { return (&bridge.Scene{SampleRate: l.rate}).Clock(l.samples) }

func pictureLength(v bridge.Video) length {
	return length{v.FrameRate.Samples(duration(v), sampleRate), sampleRate}
}

// peek reads the header of an audio file. The samples cannot be read.
func peek(file string) (*pcm.WAV, error) {
	var holder bridge.Scene
	w, err := openWAV(&holder, file, bridge.DecodeOptions{}, nil)
	return w, errors.Join(err, holder.Close())
}

// checkFiles returns the length of the longest file of a version.
func checkFiles(v audio, findings *bridge.Findings) (longest length) {
	lengths, model := map[string]length{}, ""
	for _, c := range v.channels {
		if c.file == "" {
			continue
		}
		w, err := peek(c.file)
		if fault, ok := errors.AsType[*bridge.InputError](err); ok {
			err = fault.Err
			if errors.Is(fault, bridge.ErrUnsupported) {
				findings.Addf(ruleAudioKind, c.path, "%v, so it was not checked", err)
				continue
			}
		}
		if err != nil {
			findings.Addf(ruleAudioBroken, c.path, "%v", err)
			continue
		}
		if n := c.width(); v.beside == "" && w.Sound.Channels != n {
			findings.Addf(ruleAudioChannels, c.path, "found %d channels, expected %d for %s", w.Sound.Channels, n, c.word)
		}
		if w.Sound.SampleRate != sampleRate {
			findings.Addf(ruleAudioKind, c.path, "found %d Hz", w.Sound.SampleRate)
		}
		l := length{w.Sound.Frames, w.Sound.SampleRate}
		if lengths[c.path] = l; model == "" || l.usual() > longest.usual() {
			longest, model = l, c.path
		}
	}
	for _, c := range v.channels {
		if l, ok := lengths[c.path]; ok && l != longest {
			findings.Addf(ruleAudioUnequal, c.path, "found %d samples at %d Hz, expected %d at %d Hz as in %s",
				l.samples, l.rate, longest.samples, longest.rate, model)
		}
	}
	return longest
}

// checkAgainstPicture pairs sound and picture by frame rate, which is all that
// ties them. It is enough that one video is as long as the sound.
func checkAgainstPicture(where string, rate bridge.Rate, sound length, videos []bridge.Video, findings *bridge.Findings) {
	if len(videos) == 0 || !rate.Known() {
		return
	}
	var paired *bridge.Video
	for i, v := range videos {
		if v.FrameRate.Decimal() != rate.Decimal() {
			continue
		}
		if sound.rate == 0 {
			return
		}
		paired = &videos[i]
		if gap := sound.usual() - pictureLength(v).samples; max(gap, -gap) <= rate.Samples(1, sampleRate) {
			return
		}
	}
	if paired == nil {
		findings.Addf(ruleRate, where, "found %s fps, and the picture is at %s", rate.Decimal(), videos[0].FrameRate.Decimal())
		return
	}
	findings.Addf(ruleLength, where, "the sound lasts %v and the picture %v (%d frames)", sound, pictureLength(*paired), duration(*paired))
}
