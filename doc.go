// Package mixbridge converts immersive-audio masters, and says what that cost.
//
// [Convert] is the whole job, from file to file. [Open] and [Write] are its two
// halves, for programs that look at or build a scene in between. The scene is
// described in package bridge, and the findings in package report.
//
// Output appears whole or not at all, and nothing is overwritten unless
// [Options.Force] says so.
package mixbridge
