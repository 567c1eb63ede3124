package bridge

import (
	"context"
	"runtime"
	"time"

	"github.com/google/uuid"
)

// A Format reads or writes one kind of master. A function that the format
// does not offer is nil.
type Format struct {
	// Name is the word that selects the format, such as "adm".
	Name string
	// Summary says what it is in one line.
	Summary string
	// Extensions lists the endings, such as ".wav", of output names that
	// select the format.
	Extensions []string
	// Profiles lists its dialects, the usual one first.
	Profiles []string
	// Settings lists the choices that its encoder offers.
	Settings []Setting

	// Detect reports, cheaply and by content, whether the input is meant to
	// be in this format. A damaged file still counts, so that Decode can say
	// what is wrong with it.
	Detect func(Input) bool
	// Decode opens a master, and logs whatever it repaired or assumed. It
	// reads the metadata and leaves the audio to be pulled. The caller closes
	// the scene.
	Decode func(ctx context.Context, path string, options DecodeOptions, log *Log) (*Scene, error)

	// Limits states what the format can hold. It is given the unfitted scene
	// only to choose among alternatives, such as the default profile.
	Limits func(scene *Scene, options EncodeOptions) (Limits, error)
	// Encode writes a scene that meets those limits; options.Profile is then
	// that of the limits. It logs any change that limits cannot express.
	Encode func(ctx context.Context, scene *Scene, out Output, options EncodeOptions, log *Log) error
	// Verify reads back what Encode writes and Decode leaves out, such as the
	// main sound of a DCP. It takes the scene and the options that Encode had,
	// and returns a sentence for each difference that the losses do not explain.
	Verify func(ctx context.Context, path string, scene *Scene, options EncodeOptions, losses []Loss) ([]string, error)

	// Checks lists the profiles that Validate knows, and Rules all that it can
	// find.
	Checks []string
	Rules  []Rule
	// Validate checks the rules that do not show in the decoded scene, as far
	// as a damaged master allows. The caller then decodes it and reads all of
	// its audio. A broken rule is a finding and not an error.
	Validate func(ctx context.Context, path string, options ValidateOptions, findings *Findings) (Checked, error)
}

// A Setting is a choice that one format offers. The command line makes a flag
// of it.
type Setting struct {
	Name, Usage string
	// Values lists what is allowed, the default first; nil is any text.
	Values []string
	// Toggle makes a flag with no value. When it is given, the value is "true".
	Toggle bool
	// List lets the flag be repeated. Its values are joined by newlines.
	List bool
}

// HeadSize is how much of a file Input.Head holds at most.
const HeadSize = 64 << 10

// Input is a file or folder whose format is to be found.
type Input struct {
	Path   string
	Folder bool
	Head   []byte // the start of a file
}

// DecodeOptions tells a decoder what the input cannot.
type DecodeOptions struct {
	// Layout gives the channel order of plain audio: a layout name, "ambix",
	// or speakers between commas.
	Layout string
	// AllowOutside lets a playlist name files outside its own folder.
	AllowOutside bool
	// Salvage reads what is whole of a damaged master, and logs the rest as
	// InputDamaged, instead of failing.
	Salvage bool
	// Keys names a file that holds the keys of encrypted track files.
	Keys string
	// OV lists the folders of other DCPs, in which a version file finds the
	// assets that it lacks.
	OV []string
	// CPL chooses among the playlists of a DCP, by Id, title or file name.
	CPL string
}

// EncodeOptions says how to write. The zero value of each field but Name is a
// good default.
type EncodeOptions struct {
	// Name is the name of the main output file or folder, with no directory.
	Name    string
	Profile string
	// Settings holds values for the format's Settings, by name.
	Settings map[string]string
	// Layouts lists the feeds that the user asked for. A format that has no use
	// for them leaves Limits.Feeds empty, and the request is refused.
	Layouts []Layout
	// Folder is the folder that will hold the main output. An encoder may look
	// at what is there already, and writes only through its Output.
	Folder string
	// AllowOutside is as in DecodeOptions, for a playlist that the encoder reads.
	AllowOutside bool
	// DryRun says that the Output keeps nothing, and that nothing may be left
	// anywhere else.
	DryRun bool
	// Version is the version of mixbridge, with which output is signed.
	Version string
	// Time, unless zero, is written in place of the present time.
	Time time.Time
	// Seed, unless zero, makes identifiers repeatable.
	Seed uuid.UUID
	// Threads bounds the work done at once; 0 uses every processor.
	Threads int
}

// Now returns the time to write into the output.
func (o EncodeOptions) Now() time.Time {
	if o.Time.IsZero() {
		return time.Now().UTC()
	}
	return o.Time.UTC()
}

// NewID returns an identifier for the output. The purpose must differ from
// that of every other identifier in it: with a Seed, it decides the result.
func (o EncodeOptions) NewID(purpose string) uuid.UUID {
	if o.Seed == uuid.Nil {
		return uuid.New()
	}
	return uuid.NewSHA1(o.Seed, []byte(purpose))
}

// Workers returns the number of goroutines that may compute at once.
func (o EncodeOptions) Workers() int {
	if o.Threads > 0 {
		return o.Threads
	}
	return runtime.GOMAXPROCS(0)
}
