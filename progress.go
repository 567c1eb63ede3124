package mixbridge

import (
	"sync"

	"github.com/mixbridge/mixbridge/bridge"
)

// watch returns a scene that reports, as a step, how far its audio has been
// read.
func watch(scene *bridge.Scene, step string, tell func(Progress)) *bridge.Scene {
	if tell == nil {
		return scene
	}
	watched := scene.Derive()
	watched.Audio = &watchedAudio{Audio: scene.Audio, tell: tell, progress: Progress{Step: step, Total: scene.Length}}
	return watched
}

type watchedAudio struct {
	bridge.Audio
	tell func(Progress)

	mu       sync.Mutex
	progress Progress
}

func (a *watchedAudio) Reader(start int64) (bridge.AudioReader, error) {
	reader, err := a.Audio.Reader(start)
	if err != nil {
		return nil, err
	}
	return &watchedReader{reader, a, start}, nil
}

type watchedReader struct {
	bridge.AudioReader
	audio *watchedAudio
	at    int64
}

func (r *watchedReader) Read(span *bridge.Span, n int) error {
	r.at += int64(n)
	a := r.audio
	a.mu.Lock()
	a.progress.Done = min(r.at, a.progress.Total)
	a.tell(a.progress)
	a.mu.Unlock()
	return r.AudioReader.Read(span, n)
}
