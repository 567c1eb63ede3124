package rpl

import (
	"context"
	"io"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/riff"
)

// A chunk is an extra that came from one of the audio files.
type chunk struct {
	id string
	bridge.Extra
}

// writeAudio writes a mono Broadcast Wave file for each entry, which is the
// signal of the scene in the same place.
func writeAudio(ctx context.Context, scene *bridge.Scene, entries []entry, start int64,
	out bridge.Output, options bridge.EncodeOptions, log *bridge.Log,
) error {
	own := riff.NewBext(options.Now(), start)
	job := pcm.Job{Audio: scene.Audio, Length: scene.Length, Format: pcm.FormatOf(bridge.Int24), Workers: options.Workers()}
	var elements []string
	for element, signal := range scene.Signals() {
		elements, job.Tracks = append(elements, element.ID), append(job.Tracks, signal.Track)
	}
	chunks := chunksOf(scene.Extras, entries, elements, log)
	files, writers := make([]*riff.Writer, len(entries)), make([]io.Writer, len(entries))
	for i, e := range entries {
		file, err := out.Create(e.audio.text)
		if err != nil {
			return err
		}
		files[i] = riff.NewWriter(file, riff.RIFF)
		writers[i] = files[i]
		if err := writeHead(files[i], own, chunks[i], log); err != nil {
			return err
		}
	}
	if err := pcm.WriteMono(ctx, writers, job); err != nil {
		return err
	}
	for _, file := range files {
		if err := file.Close(); err != nil {
			return err
		}
	}
	return nil
}

// chunksOf shares the extras among the entries, and logs those that have none.
func chunksOf(extras []bridge.Extra, entries []entry, elements []string, log *bridge.Log) [][]chunk {
	type owner struct{ element, speaker string }
	index := map[owner]int{}
	for i, e := range entries {
		index[owner{elements[i], string(e.speaker)}] = i
	}
	chunks := make([][]chunk, len(entries))
	for _, x := range extras {
		if rest, ok := strings.CutPrefix(x.Kind, chunkKind); ok && len(rest) >= 4 {
			if i, ok := index[owner{x.Element, rest[4:]}]; ok {
				chunks[i] = append(chunks[i], chunk{rest[:4], x})
				continue
			}
		}
		if x.Kind != playlistIDKind {
			log.Addf(bridge.ExtraLost, x.Element, "%s", x.Description)
		}
	}
	return chunks
}

// writeHead writes all that comes before the samples. The source's bext chunk
// replaces mixbridge's own, but is stamped to agree with the offset.
func writeHead(w *riff.Writer, bext riff.Bext, chunks []chunk, log *bridge.Log) error {
	var others []chunk
	for _, c := range chunks {
		if c.id != riff.BextID && c.id != riff.DataID {
			others = append(others, c)
			continue
		}
		b, err := io.ReadAll(io.LimitReader(c.Reader(), riff.MaxBextSize))
		if err != nil {
			return err
		}
		if source, err := riff.ParseBext(b); err == nil && c.id == riff.BextID {
			source.TimeReference = bext.TimeReference
			bext = *source
		} else {
			log.Addf(bridge.ExtraLost, c.Element, "%s", c.Description)
		}
	}
	// The writer's first error sticks, and comes back from Begin.
	_ = w.Chunk(riff.BextID, bext.Marshal())
	_ = w.Format(riff.Format{Channels: 1, SampleRate: sampleRate, Bits: 24})
	for _, c := range others {
		_ = w.Begin(c.id)
		if _, err := io.Copy(w, c.Reader()); err != nil {
			return err
		}
	}
	return w.Begin(riff.DataID)
}
