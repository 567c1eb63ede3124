package bridge

import (
	"context"
	"io"
)

// Output is where an encoder puts its files. They appear together once it has
// succeeded, or not at all.
type Output interface {
	// Create starts a file. The name has forward slashes and is relative to
	// the folder that holds the main output, EncodeOptions.Name. Files may be
	// written at once. The Output syncs and closes them.
	Create(name string) (File, error)
}

// AddSetting names the Toggle with which a format adds to an output that
// exists. The main file may then be replaced without force.
const AddSetting = "add"

// EncryptSetting names the Setting with which a format encrypts. Its value is
// the file in which the new keys are saved, as DecodeOptions.Keys reads them.
const EncryptSetting = "encrypt"

// A Packager is an Output for a master that takes in files which exist already,
// or that grows. Every Output that mixbridge itself provides is one.
type Packager interface {
	Output
	// Place gives the output a file with the content of the one at source: a
	// hard link if that can be made, or else a copy. It leaves nothing open.
	Place(ctx context.Context, name, source string) error
	// Replace is Create for a file that, under AddSetting, takes the place of
	// an earlier one.
	Replace(name string) (File, error)
}

// A Disk is an Output that knows how much room it has, as those of mixbridge
// itself do outside a dry run. An encoder asks it before any long work.
type Disk interface {
	// Reserve fails if there is known to be less room than so many bytes.
	Reserve(bytes int64) error
	// Links reports whether Packager.Place would link a file, which then takes
	// no room.
	Links(source string) bool
}

// A File is an output file. Write appends; WriteAt patches what was written.
// Neither is buffered. A format that hashes its files needs them to be an
// io.ReaderAt too, as those of mixbridge itself are outside a dry run.
type File interface {
	io.Writer
	io.WriterAt
}
