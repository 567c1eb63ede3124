// Package report presents findings to people and to programs: what a master
// holds, which rules it breaks, how it differs from another, and what a
// conversion or a batch did.
//
// Each finding is a plain value whose JSON form is stable. Names that come
// from files are shown as text, never obeyed as markup or terminal controls.
// WriteHTML makes one self-contained page, whose drawings come from a Survey.
package report

// Schema is the version of the JSON forms. Keys may be added within one.
const Schema = 1
