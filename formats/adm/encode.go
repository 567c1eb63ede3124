package adm

import (
	"context"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/riff"
)

// An encoder writes one scene.
type encoder struct {
	dialect
	ctx   context.Context
	scene *bridge.Scene
	log   *bridge.Log
	shelf *shelf

	doc       *admxml.Document
	rows      []row
	signals   map[*admxml.Channel]*signalPlan
	objectIDs map[string]string // by the ID of the element
	numbers   map[string]int    // the last number given to each kind of ID
}

func encode(ctx context.Context, scene *bridge.Scene, out bridge.Output, options bridge.EncodeOptions, log *bridge.Log) error {
	chosen, err := dialectOf(scene, options)
	if err != nil {
		return err
	}
	e := &encoder{ctx: ctx, scene: scene, log: log, dialect: chosen}
	if e.shelf, err = newShelf(ctx, scene, chosen, log); err != nil {
		return err
	}
	if err := e.buildDocument(); err != nil {
		return err
	}
	dolbyMetadata, err := e.dolbyMetadata(options.Version)
	if err != nil {
		return err
	}
	file, err := out.Create(options.Name)
	if err != nil {
		return err
	}
	if err := e.write(riff.NewWriter(file, e.signature), dolbyMetadata); err != nil {
		return err
	}
	e.shelf.reportRest()
	return nil
}

// write puts the chunks in the order of Dolby's tools. The writer's first
// error sticks, so Close reports any that is passed over here.
func (e *encoder) write(w *riff.Writer, dolbyMetadata []byte) error {
	job := pcm.Job{Audio: e.scene.Audio, Length: e.scene.Length, Format: pcm.FormatOf(e.scene.Audio.Encoding())}
	if job.Audio.Tracks() == 0 {
		job.Tracks = []int{bridge.NoTrack}
		e.log.Addf(bridge.OutputNote, "", "a silent track, since a WAV file needs one")
	}
	if job.Format.Float {
		e.log.Addf(bridge.OutputNote, "", "floating-point samples, which the EBU's renderer misreads as integers (%s converts them)", versionFlag)
	}
	if err := e.writeBext(w); err != nil {
		return err
	}
	_ = w.Format(riff.Format{
		Channels: max(job.Audio.Tracks(), 1), SampleRate: e.scene.SampleRate, Bits: job.Format.Bits, Float: job.Format.Float,
	})
	if err := w.Begin(riff.DataID); err != nil {
		return err
	}
	if err := pcm.WriteInterleaved(e.ctx, w, job); err != nil {
		return err
	}
	style := admxml.Shortest
	if e.dolby {
		style = admxml.Fixed
	}
	_ = w.Begin(axmlID)
	if err := admxml.Write(w, e.doc, style, e.writeBlocks); err != nil {
		return err
	}
	_ = w.Chunk(chnaID, marshalCHNA(e.rows))
	if dolbyMetadata != nil {
		_ = w.Chunk(dbmdID, dolbyMetadata)
	}
	if err := e.writeKeptChunks(w); err != nil {
		return err
	}
	return w.Close()
}

func (e *encoder) bitDepth() int { return pcm.FormatOf(e.scene.Audio.Encoding()).Bits }
