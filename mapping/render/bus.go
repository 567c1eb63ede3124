package render

// A bus is the sum of the signals for one speaker: the latest chunk, after a
// memory of the samples before it. One that is never used has no samples.
type bus struct {
	samples []float32
	memory  int
	// old says that the memory may hold sound, fresh that the chunk may, and
	// finished that decorrelated sound was added.
	old, fresh, finished bool
}

func (b *bus) sounding() bool { return b.old || b.fresh || b.finished }

// advance makes room for the next chunk.
func (b *bus) advance() {
	if b.sounding() {
		copy(b.samples, b.samples[chunk:])
		clear(b.samples[b.memory:])
	}
	b.old, b.fresh, b.finished = b.fresh, false, false
}

// input returns the latest chunk, to be added to.
func (b *bus) input() []float32 {
	b.fresh = true
	return b.all()[b.memory:]
}

// output returns the oldest chunk's worth of samples, to be added to.
func (b *bus) output() []float32 {
	b.finished = true
	return b.all()[:chunk]
}

func (b *bus) all() []float32 {
	if b.samples == nil {
		b.samples = make([]float32, b.memory+chunk)
	}
	return b.samples
}
