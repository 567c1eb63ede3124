package dcp

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab"
	"github.com/mixbridge/mixbridge/internal/keyfile"
	"github.com/mixbridge/mixbridge/internal/locate"
)

// A plan is the OV and the choices made, checked against each other.
type plan struct {
	ov            *composition
	sounds        []*soundFile // by reel; nil where the OV has none
	sampleRate    int
	fallback      string
	selfContained bool
	ring          *keyfile.Ring // nil for plain output
	signer        *signer       // nil for unsigned output
	width, height int64         // of the picture, if the OV's playlist lacks metadata
}

func newPlan(options bridge.EncodeOptions, log *bridge.Log) (p *plan, err error) {
	settings := options.Settings
	p = &plan{fallback: chosenFallback(options), selfContained: settings[settingSelfContained] == "true"}
	if !slices.Contains(fallbacks, p.fallback) {
		return nil, bridge.BadOptions("--fallback is %q, expected one of %s", p.fallback, strings.Join(fallbacks, ", "))
	}
	if len(options.Layouts) > 0 {
		return nil, bridge.BadOptions("--layout does not apply to dcp: choose the main mix with --fallback")
	}
	if err := p.openOV(options, log); err != nil {
		return nil, err
	}
	if p.ring, err = keyfile.NewRing(options); err != nil {
		return nil, err
	}
	if p.signer, err = loadSigner(settings[settingChain], settings[settingKey]); err != nil {
		return nil, err
	}
	if err := p.checkSecurity(); err != nil {
		return nil, err
	}
	if p.selfContained {
		if _, err := p.borrowed(); err != nil {
			return nil, err
		}
	}
	return p, p.measurePicture()
}

func chosenFallback(options bridge.EncodeOptions) string {
	return cmp.Or(options.Settings[settingFallback], fallbacks[0])
}

func (p *plan) openOV(options bridge.EncodeOptions, log *bridge.Log) (err error) {
	settings := options.Settings
	if settings[settingOV] == "" {
		return bridge.BadOptions("a dcp is made over an existing package, which has the picture: pass --ov FOLDER")
	}
	paths, output := strings.Split(settings[settingOV], "\n"), filepath.Join(options.Folder, options.Name)
	for _, path := range paths {
		folder := folderOf(path)
		if locate.Within(folder, output) || locate.Within(output, folder) {
			return bridge.BadOptions("the output %s is, holds or lies in the OV %s, which is never written to: choose a folder beside it", output, folder)
		}
		if keys, ok := settings[bridge.EncryptSetting]; ok && locate.Within(keys, folder) {
			return bridge.BadOptions("--encrypt %s lies in the OV, which is never written to: choose a file outside it", keys)
		}
	}
	keys := settings[settingOVKeys]
	if keys != "" {
		if _, err := keyfile.Load(keys); err != nil {
			return err
		}
	}
	reading := bridge.DecodeOptions{OV: paths[1:], CPL: settings[settingCPL], Keys: keys, AllowOutside: options.AllowOutside}
	p.ov, err = openComposition(paths[0], reading, ovFlags, log)
	if err != nil {
		return err
	}
	for _, r := range p.ov.reels {
		if r.picture == nil {
			return bridge.NotSupported(p.ov.path, "", "found no picture in reel %d, expected one for the mix to go with", r.number)
		}
		if err := p.ov.inStep(r, r.picture); err != nil {
			return err
		}
	}
	p.sounds, p.sampleRate, err = p.ov.sounds(func(*reel) bool { return true })
	p.sampleRate = cmp.Or(p.sampleRate, 48000)
	return err
}

// feed returns the rendered fallback, which is the last bed of a fitted scene,
// or nil if none was asked for.
func (p *plan) feed(scene *bridge.Scene) ([]bridge.Channel, error) {
	if _, rendered := bridge.ParseLayout(p.fallback); !rendered {
		return nil, nil
	}
	if len(scene.Beds) == 0 || len(scene.Programmes) < 2 {
		return nil, bridge.DoesNotFit("the scene has no %s feed, expected the one that the limits ask for", p.fallback)
	}
	return scene.Beds[len(scene.Beds)-1].Channels, nil
}

// takes reports whether a channel of the OV is wanted, and not replaced.
func (p *plan) takes(c channel) bool {
	return c.role != roleSync && (p.fallback == fallbackKeep || !c.role.speaks())
}

// reads reports whether anything is taken from a reel of the OV's main sound.
func (p *plan) reads(s *soundFile) bool { return s != nil && slices.ContainsFunc(s.channels, p.takes) }

func (p *plan) checkSecurity() error {
	for _, s := range p.sounds {
		if p.reads(s) && s.encrypted && p.ring == nil {
			return bridge.BadOptions("the OV's main sound is encrypted, and what is carried over from it must stay so: pass --encrypt FILE")
		}
	}
	if p.signer == nil && (p.ring != nil || p.borrowsKeys()) {
		return bridge.BadOptions("a playlist that has encrypted assets must be signed: pass --sign-chain and --sign-key")
	}
	return nil
}

// kept lists the OV's tracks that the new playlist names too.
func (p *plan) kept() (tracks []*track) {
	for _, r := range p.ov.reels {
		for _, t := range r.tracks {
			if t != r.sound && t != r.immersive {
				tracks = append(tracks, t)
			}
		}
	}
	return tracks
}

func (p *plan) borrowsKeys() bool {
	return slices.ContainsFunc(p.kept(), func(t *track) bool { return t.keyID != uuid.Nil })
}

// borrowed lists, each once, the OV's files that the new playlist needs.
func (p *plan) borrowed() (assets []*asset, err error) {
	var ids []uuid.UUID
	for _, t := range p.kept() {
		ids = append(ids, t.id)
	}
	if icon, err := uuid.Parse(textAt(p.ov.Root, "IconId")); err == nil {
		ids = append(ids, icon)
	}
	for _, id := range ids {
		a, err := p.ov.find(id)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(assets, a) {
			assets = append(assets, a)
		}
	}
	return assets, nil
}

// measurePicture finds the size that new composition metadata must state.
func (p *plan) measurePicture() error {
	if p.ov.metadata != nil {
		return nil
	}
	picture := p.ov.reels[0].picture
	f, err := p.ov.header(picture)
	if err == nil && f.Width > 0 && f.Height > 0 {
		p.width, p.height = int64(f.Width), int64(f.Height)
		return nil
	}
	// By custom the aspect ratio is the size in pixels, not in lowest terms.
	const leastHeight = 480
	var ok bool
	if p.width, p.height, ok = pair(textAt(picture.element, "ScreenAspectRatio")); ok && p.height >= leastHeight {
		return nil
	}
	return errors.Join(err, bridge.NotSupported(p.ov.path, "", "found no size for the picture, expected one in its track file or in composition metadata"))
}

func limits(scene *bridge.Scene, options bridge.EncodeOptions) (bridge.Limits, error) {
	p, err := newPlan(options, nil)
	if err != nil {
		return bridge.Limits{}, err
	}
	resampled := scene.Derive()
	resampled.SampleRate, options.Name = p.sampleRate, ""
	l, err := iab.Cinema.Limits(resampled, options)
	switch {
	case err != nil:
		return l, err
	case !slices.Contains(l.FrameRates, p.ov.rate):
		return l, bridge.NotSupported(p.ov.path, "", "found %s frames a second, expected a rate that SMPTE ST 429-18 has: %v", p.ov.rate.Decimal(), l.FrameRates)
	case !slices.Contains(l.SampleRates, p.sampleRate):
		return l, bridge.BadOptions("the OV's sound is at %d Hz, which the profile %s does not have: pass --profile st429-18", p.sampleRate, l.Profile)
	}
	l.FrameRates, l.SampleRates = []bridge.Rate{p.ov.rate}, []int{p.sampleRate}
	l.Carries |= bridge.CarriesTitle | bridge.CarriesLanguage
	if layout, ok := bridge.ParseLayout(p.fallback); ok {
		l.Feeds = []bridge.Layout{layout}
	}
	return l, p.checkSourceLength(scene)
}
