// Package bridge is the neutral ground between immersive-audio formats.
//
// Every format decodes into a [Scene]: beds of speaker channels, objects that
// move through timed [Blocks], and Ambisonic sound fields, all drawing on the
// tracks of one [Audio]. Time is counted in whole samples from the first
// sample of that audio. Neither audio nor blocks are ever held whole; both
// are pulled through readers.
//
// A [Format] knows its own bytes and states what it can hold as [Limits].
// Package mapping makes a scene meet those limits, so that an encoder has
// nothing left to decide. Whatever that costs, and whatever a decoder had to
// repair or assume, goes into a [Log] under a stable [Code].
package bridge
