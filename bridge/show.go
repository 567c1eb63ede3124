package bridge

// A Show is what a fulldome package holds besides sound.
type Show struct {
	Videos    []Video
	Subtitles []Subtitle
	Credits   Credits
}

// A Video is one version of the picture.
type Video struct {
	Name       string
	FrameRate  Rate // for each eye
	Resolution int  // pixels along a side of the square frame
	BitDepth   int  // for each colour; 0 when unknown
	Preview    string
	Sequences  []Sequence
}

// A Sequence is a run of numbered image files.
type Sequence struct {
	Eye string // "left", "right", or empty for both
	// Pattern is a path with one printf verb for the frame number.
	Pattern     string
	First, Last int64 // inclusive
}

// A Subtitle is a file of subtitles in one language.
type Subtitle struct{ Language, Path string }

// Credits says who made a show.
type Credits struct {
	Producer, Copyright, Description string
}
