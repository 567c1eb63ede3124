package bridge

// A Show is what a fulldome package holds besides sound. Its paths have
// forward slashes and, unless absolute, start from Folder.
type Show struct {
	// Folder is where the package lies; empty is the working folder.
	Folder    string
	Videos    []Video
	Versions  []AudioVersion
	Subtitles []Subtitle
	Credits   Credits
}

// A Video is one version of the picture.
type Video struct {
	Name       string
	FrameRate  Rate // for each eye
	Resolution int  // pixels along a side of the square frame; 0 when unknown
	BitDepth   int  // for each colour; 0 when unknown
	// Preview is the path of a small reference film, or empty. OtherPreviews
	// holds any more.
	Preview       string
	OtherPreviews []string
	// Sequences play one after another, for each eye.
	Sequences []Sequence
}

// A Sequence is a run of numbered image files.
type Sequence struct {
	Eye string // "left", "right", or empty for both
	// Pattern is a path with one %d or %0Nd for the frame number.
	Pattern     string
	First, Last int64 // inclusive
}

// An AudioVersion is what a show says of one programme of its scene.
type AudioVersion struct {
	Programme string // its ID
	// FrameRate is that of the picture which the sound was made for.
	FrameRate Rate
	// Joined says that it is listed as part of the version before, as a stereo
	// mix may be beside the speakers of 5.1.
	Joined bool
}

// A Subtitle is a file of subtitles in one language.
type Subtitle struct{ Language, Path string }

// Credits says who made a show. Each is empty when unknown.
type Credits struct {
	Producer, Copyright, Description string
	// Published is a date such as 2026-03-14.
	Published string
}
