// Package compare tells whether two scenes hold the same mix, and whether a
// loss report accounts for all that a conversion changed.
//
// Each scene is taken apart into voices: bed channels, objects and the
// components of sound fields. Voices are paired by what they mean, and then one
// pass reads both scenes side by side and measures every sample and every
// state. Where that finds trouble, short excerpts kept on the way are used to
// pair the voices again by their sound. Pairing is only ever a guess; the pass
// that follows is what proves it.
//
// The package knows nothing of how a conversion is made. It sees two scenes and
// the report, as a user would.
package compare
