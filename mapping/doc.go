// Package mapping turns scenes into scenes, and knows no format.
//
// [Select] picks a programme, and [Trim], [Pad] and [Join] edit. [Fit] makes a
// scene meet the limits of a target and logs what that costs. It prefers a
// faithful approximation to a drop: a speaker that the target lacks becomes a
// fixed object, a gain that it cannot hold is applied to the audio, objects
// that never sound together share a slot, and what is still left over is
// rendered into the bed.
//
// Blocks are fitted at once, so their losses are known before anything is
// written. Audio is fitted as it is pulled, and its losses, such as clipping,
// reach the log then.
package mapping
