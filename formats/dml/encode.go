package dml

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"path"
	"path/filepath"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/feeds"
)

// usualRate is assumed when nothing gives a frame rate.
var usualRate = bridge.NewRate(30, 1)

// A packer is one run of the encoder.
type packer struct {
	document
	request
	*cargo
	scene   *bridge.Scene
	options bridge.EncodeOptions
	log     *bridge.Log
	// stem begins the names of the files that belong to this document.
	stem string
	rate bridge.Rate
	// earlier counts the videos that the package had already.
	earlier int
}

func encode(ctx context.Context, scene *bridge.Scene, output bridge.Output, options bridge.EncodeOptions, log *bridge.Log) error {
	out, ok := output.(bridge.Packager)
	if !ok {
		return errors.New("dml: the output is not a bridge.Packager")
	}
	r, err := readRequest(options)
	if err != nil {
		return err
	}
	p := &packer{
		request: r, scene: scene, options: options, log: log, cargo: newCargo(cmp.Or(options.Folder, "."), r.add),
		stem: cmp.Or(strings.TrimLeft(legal(strings.TrimSuffix(options.Name, path.Ext(options.Name))), ". "), "show"),
	}
	if err := errors.Join(p.loadEarlier(), p.chooseRate()); err != nil {
		return err
	}
	// The picture is checked first, since its faults are found in seconds.
	if err := p.addShow(ctx); err != nil {
		return err
	}
	files, err := p.addVersions()
	if err != nil {
		return err
	}
	if disk, ok := output.(bridge.Disk); ok {
		const sampleBytes = 3
		if err := p.reserve(disk, scene.Length*int64(scene.Audio.Tracks())*sampleBytes); err != nil {
			return err
		}
	}
	if err := feeds.Write(ctx, scene, files, out, options); err != nil {
		return err
	}
	for _, f := range files {
		p.sums[f.Name] = checksum(f.Hash.Sum(nil))
	}
	if err := p.deliver(ctx, out); err != nil {
		return err
	}
	return p.writeLists(out)
}

func (p *packer) readMeName() string    { return p.stem + "_README.txt" }
func (p *packer) checksumsName() string { return p.stem + ".sha256" }

// loadEarlier starts from the package that is added to. None of its files need
// be at hand.
func (p *packer) loadEarlier() error {
	if !p.add {
		return nil
	}
	reading := bridge.DecodeOptions{AllowOutside: p.options.AllowOutside}
	earlier, err := load(filepath.Join(p.options.Folder, p.options.Name), reading, new(bridge.Findings), p.log)
	if err != nil {
		return err
	}
	if earlier.fatal != nil {
		return earlier.fatal
	}
	p.document, p.earlier = earlier.document, len(earlier.Videos)
	for _, what := range p.unknown {
		p.log.Addf(bridge.ExtraLost, "", "%s, in the earlier %s", what, p.options.Name)
	}
	if err := p.readSums(p.checksumsName()); err != nil {
		return err
	}
	return p.keep(earlier)
}

func (p *packer) chooseRate() error {
	candidates := []bridge.Rate{p.scene.FrameRate}
	for _, v := range p.videos {
		candidates = append(candidates, v.rate)
	}
	for _, v := range p.Videos {
		candidates = append(candidates, v.FrameRate)
	}
	for _, a := range p.audio {
		candidates = append(candidates, a.rate)
	}
	exact := cmp.Or(cmp.Or(candidates...), usualRate)
	if !statable(exact) {
		return bridge.DoesNotFit("DML cannot state a frame rate of %v", exact)
	}
	p.rate, _ = bridge.ParseRate(exact.Decimal())
	switch {
	case !p.scene.FrameRate.Known():
		p.log.Addf(bridge.FrameRateAssumed, "", "%s fps", p.rate.Decimal())
	case p.rate != exact:
		p.log.Addf(bridge.FrameRateChanged, "", "from %v to %s fps", exact, p.rate.Decimal())
	case p.scene.DropFrame:
		p.log.Addf(bridge.FrameRateLost, "", "DML keeps the rate, but has no drop-frame count")
	}
	for i := range p.audio {
		p.audio[i].rate = cmp.Or(p.audio[i].rate, p.rate)
	}
	return nil
}

// writeLists writes the three files that describe all the others.
func (p *packer) writeLists(out bridge.Packager) error {
	write := func(name string, content []byte) error {
		p.sums[name] = sha256.Sum256(content)
		file, err := out.Replace(name)
		if err == nil {
			_, err = file.Write(content)
		}
		return err
	}
	main, err := p.marshal(p.options.Version)
	if err != nil {
		return err
	}
	if err := errors.Join(write(p.readMeName(), p.readMe()), write(p.options.Name, main)); err != nil {
		return err
	}
	file, err := out.Replace(p.checksumsName())
	if err != nil {
		return err
	}
	delete(p.sums, p.checksumsName())
	return p.writeSums(file)
}
