package damf

import (
	"context"
	"io"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/caf"
	"github.com/mixbridge/mixbridge/internal/pcm"
)

// The endings that the companions add to the manifest's name.
const (
	audioSuffix    = ".audio"
	metadataSuffix = ".metadata"
	settingsSuffix = ".dbmd"
)

func encode(ctx context.Context, scene *bridge.Scene, out bridge.Output, options bridge.EncodeOptions, log *bridge.Log) error {
	if strings.Contains(options.Name, `\`) || strings.TrimSpace(options.Name) != options.Name {
		return bridge.BadOptions("a manifest cannot name the companions of %q: leave out backslashes and padding", options.Name)
	}
	manifest, err := marshalManifest(scene, options, log)
	if err != nil {
		return err
	}
	tasks, ctx := errgroup.WithContext(ctx)
	write := func(suffix string, content func(io.Writer) error) {
		tasks.Go(func() error {
			file, err := out.Create(options.Name + suffix)
			if err != nil {
				return err
			}
			return content(file)
		})
	}
	write("", func(w io.Writer) error { _, err := w.Write(manifest); return err })
	write(audioSuffix, func(w io.Writer) error { return writeAudio(ctx, w, scene) })
	write(metadataSuffix, func(w io.Writer) error { return writeEvents(ctx, w, scene, log) })
	settings := false
	for _, x := range scene.Extras {
		switch {
		case strings.HasPrefix(x.Kind, keyKind):
		case x.Kind == encoderSettingsKind && !settings:
			settings = true
			write(settingsSuffix, func(w io.Writer) error { _, err := io.Copy(w, x.Reader()); return err })
		default:
			log.Addf(bridge.ExtraLost, x.Element, "%s", x.Description)
		}
	}
	return tasks.Wait()
}

func writeAudio(ctx context.Context, w io.Writer, scene *bridge.Scene) error {
	job := pcm.Job{Audio: scene.Audio, Length: scene.Length, Format: pcm.FormatOf(bridge.Int24)}
	for _, signal := range scene.Signals() {
		job.Tracks = append(job.Tracks, signal.Track)
	}
	format := caf.Format{Channels: len(job.Tracks), SampleRate: scene.SampleRate, Bits: job.Format.Bits, LittleEndian: true}
	if _, err := w.Write(format.Header(scene.Length)); err != nil {
		return err
	}
	return pcm.WriteInterleaved(ctx, w, job)
}
