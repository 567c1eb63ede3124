package admxml

import "slices"

// Block is an audioBlockFormat of any type. Each stands alone: a value that
// is left out takes the standard's default, not that of the block before.
type Block struct {
	Line            int
	Start, Duration Time // Start is rtime: it counts from the start of the object

	Position             Coordinates
	EdgeLock             [6]Edge // by axis
	Cartesian            Number  // the flag, which real files get wrong
	Width, Height, Depth Number
	Gain                 Number // linear
	Diffuse              Number
	Importance           Number
	HeadLocked           Number // 0 or 1
	ChannelLock          Number // 0 or 1
	MaxDistance          Number
	Divergence           Number
	AzimuthRange         Number // degrees
	PositionRange        Number
	Jump                 Number // 0 or 1
	Interpolation        Time
	Zones                []Zone

	Labels []string // speakerLabel

	Sphere
	Order, Degree Number

	Unknown Unknown
}

// Edge is a value of screenEdgeLock.
type Edge uint8

// The edges of the screen. Zero is no lock.
const (
	Left Edge = 1 + iota
	Right
	Top
	Bottom
)

var edgeNames = [...]string{"", "left", "right", "top", "bottom"}

// Zone is a region in which an object must not be played. Min and Max have
// X, Y and Z, or azimuth and elevation.
type Zone struct {
	Min, Max Coordinates
	Name     string
}

var (
	zoneMinNames = [6]string{Azimuth: "minAzimuth", Elevation: "minElevation", X: "minX", Y: "minY", Z: "minZ"}
	zoneMaxNames = [6]string{Azimuth: "maxAzimuth", Elevation: "maxElevation", X: "maxX", Y: "maxY", Z: "maxZ"}
)

// Unknown is what a block holds that [Block] has no field for.
type Unknown struct {
	// Attrs has one line for each attribute: its owner, a space, and
	// name="value". The owner is the name of a child, the axis of a position,
	// or audioBlockFormat.
	Attrs []byte
	// Elements is a run of whole elements, as XML.
	Elements []byte
}

// IsZero reports whether the block held nothing unknown.
func (u Unknown) IsZero() bool { return len(u.Attrs)+len(u.Elements) == 0 }

// Clone returns a copy that shares no storage with b.
func (b *Block) Clone() *Block {
	c := *b
	c.Zones, c.Labels = slices.Clone(b.Zones), slices.Clone(b.Labels)
	c.Unknown = Unknown{slices.Clone(b.Unknown.Attrs), slices.Clone(b.Unknown.Elements)}
	return &c
}

// Reset empties the block and keeps its storage.
func (b *Block) Reset() {
	*b = Block{
		Zones: b.Zones[:0], Labels: b.Labels[:0],
		Unknown: Unknown{b.Unknown.Attrs[:0], b.Unknown.Elements[:0]},
	}
}
