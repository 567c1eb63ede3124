package bitstream

import "fmt"

// ChannelID names the loudspeaker or array that a bed channel is for.
type ChannelID uint32

// The channels of cinema.
const (
	L    ChannelID = iota // left screen
	Lc                    // left of centre, screen
	C                     // centre screen
	Rc                    // right of centre, screen
	R                     // right screen
	Lss                   // left side surround
	Ls                    // left surround of 5.1
	Lrs                   // left rear surround
	Rrs                   // right rear surround
	Rss                   // right side surround
	Rs                    // right surround of 5.1
	Lts                   // left top surround
	Rts                   // right top surround
	LFE                   // low-frequency effects
	Lh                    // left height
	Rh                    // right height
	Ch                    // centre height
	Lsh                   // left surround height
	Rsh                   // right surround height
	Lssh                  // left side surround height
	Rssh                  // right side surround height
	Lrsh                  // left rear surround height
	Rrsh                  // right rear surround height
	Ts                    // top surround, centre
)

// The channels taken from ITU-R BS.2051, which ST 429-18 bars from cinema.
const (
	Ltf  ChannelID = 0x80 + iota // left top front
	Rtf                          // right top front
	Ltb                          // left top back
	Rtb                          // right top back
	Tsl                          // top side left
	Tsr                          // top side right
	LFE1                         // first low-frequency effects
	LFE2                         // second low-frequency effects
	Lw                           // left wide
	Rw                           // right wide
)

var channelNames = [...]string{
	"L", "Lc", "C", "Rc", "R", "Lss", "Ls", "Lrs", "Rrs", "Rss", "Rs", "Lts", "Rts", "LFE",
	"Lh", "Rh", "Ch", "Lsh", "Rsh", "Lssh", "Rssh", "Lrsh", "Rrsh", "Ts",
	Ltf: "Ltf", "Rtf", "Ltb", "Rtb", "Tsl", "Tsr", "LFE1", "LFE2", "Lw", "Rw",
}

// Reserved reports whether ST 2098-2 gives the ID no meaning.
func (c ChannelID) Reserved() bool { return c > Rw || channelNames[c] == "" }

// String returns the name of the constant.
func (c ChannelID) String() string {
	if c.Reserved() {
		return fmt.Sprintf("reserved channel 0x%X", uint32(c))
	}
	return channelNames[c]
}

// UseCase names a kind of room by its loudspeaker layout.
type UseCase uint8

// The use cases. ST 429-18 bars those of ITU-R BS.2051 from cinema.
const (
	Use51      UseCase = 0x01
	Use71DS    UseCase = 0x02
	Use71SDS   UseCase = 0x03
	Use111HT   UseCase = 0x04
	Use131HT   UseCase = 0x05
	Use91OH    UseCase = 0x06
	UseSystemA UseCase = 0x30 // BS.2051: stereo
	UseSystemD UseCase = 0x31 // BS.2051: 5.1.4
	UseSystemJ UseCase = 0x32 // BS.2051: 7.1.4
	UseAlways  UseCase = 0xFF
)

var useCaseNames = [256]string{
	Use51: "5.1", Use71DS: "7.1DS", Use71SDS: "7.1SDS",
	Use111HT: "11.1HT", Use131HT: "13.1HT", Use91OH: "9.1OH",
	UseSystemA: "BS.2051 system A", UseSystemD: "BS.2051 system D", UseSystemJ: "BS.2051 system J",
	UseAlways: "always",
}

// Reserved reports whether ST 2098-2 gives the code no meaning.
func (u UseCase) Reserved() bool { return useCaseNames[u] == "" }

// String returns the name of the layout.
func (u UseCase) String() string {
	if u.Reserved() {
		return fmt.Sprintf("reserved use case 0x%02X", uint8(u))
	}
	return useCaseNames[u]
}

var elementNames = map[ElementID]string{
	IAFrame:                "IAFrame",
	BedDefinition:          "BedDefinition",
	BedRemap:               "BedRemap",
	ObjectDefinition:       "ObjectDefinition",
	ObjectZoneDefinition19: "ObjectZoneDefinition19",
	AuthoringToolInfo:      "AuthoringToolInfo",
	UserData:               "UserData",
	AudioDataDLC:           "AudioDataDLC",
	AudioDataPCM:           "AudioDataPCM",
}

// Reserved reports whether ST 2098-2 gives the ID no meaning.
func (id ElementID) Reserved() bool { return elementNames[id] == "" }

// String returns the standard's name for the element.
func (id ElementID) String() string {
	if id.Reserved() {
		return fmt.Sprintf("element 0x%X", uint32(id))
	}
	return elementNames[id]
}

// belongsUnder reports whether the standard allows the element in that parent.
func (id ElementID) belongsUnder(parent ElementID) bool {
	switch id {
	case BedDefinition, ObjectDefinition:
		return parent == IAFrame || parent == id
	case BedRemap:
		return parent == BedDefinition
	case ObjectZoneDefinition19:
		return parent == ObjectDefinition
	case AuthoringToolInfo, UserData, AudioDataDLC, AudioDataPCM:
		return parent == IAFrame
	}
	return false
}
