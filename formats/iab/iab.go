// Package iab reads and writes masters as an Immersive Audio Bitstream (SMPTE
// ST 2098-2), the form in which Dolby Atmos reaches cinemas and IMF packages.
//
// A bitstream is a run of frames, one for each frame of picture. Every frame
// stands alone: it holds that frame's audio, a list of beds, and a list of
// objects whose state may change at the start of each of its two to eight
// sub-blocks. [Cinema] compresses the audio without loss and wraps each frame
// in MXF as ST 429-18 says. [IMF] stores PCM and wraps all the frames together
// as ST 2067-201 says. A raw .iab file is the frames with no wrapper.
//
// This package joins frames to scenes. Package bitstream knows the syntax of a
// frame, and package dlc the audio codec.
package iab

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/keyfile"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

const (
	cinemaName = "iab"
	imfName    = "imf-iab"
	// family is the name under which both formats keep their extras.
	family = "iab"
	rawExt = ".iab"
)

// Cinema is the immersive audio track file of a DCP. Its Decode reads any of
// the forms that this package knows. Its Detect also claims MXF files that
// hold something else, so that Decode can say what they are.
var Cinema = bridge.Format{
	Name:       cinemaName,
	Summary:    "Cinema IAB: an SMPTE ST 429-18 track file, or a raw ST 2098-2 bitstream",
	Extensions: []string{".mxf", rawExt},
	Profiles:   cinemaProfiles.names(),
	Settings:   []bridge.Setting{keyfile.Setting},
	Detect:     func(in bridge.Input) bool { return detect(in) == cinemaName },
	Decode:     decode,
	Limits:     cinemaProfiles.limits,
	Encode:     cinemaProfiles.encode,
	Checks:     standardNames(),
	Rules:      validationRules,
	Validate:   cinemaProfiles.validate,
}

// IMF is the immersive audio track file of an IMF package. It is chosen by
// name only, since its files end as those of Cinema do.
var IMF = bridge.Format{
	Name:     imfName,
	Summary:  "IMF IAB: an SMPTE ST 2067-201 track file, or a raw ST 2098-2 bitstream of PCM",
	Profiles: imfProfiles.names(),
	Detect:   func(in bridge.Input) bool { return detect(in) == imfName },
	Decode:   decode,
	Limits:   imfProfiles.limits,
	Encode:   imfProfiles.encode,
	Checks:   standardNames(),
	Rules:    validationRules,
	Validate: imfProfiles.validate,
}

// detect returns the name of the format that the input is in, or "".
func detect(in bridge.Input) string {
	switch {
	case mxf.DetectIMFIAB(in.Head):
		return imfName
	case mxf.Detect(in.Head):
		return cinemaName
	case !looksRaw(in.Head):
		return ""
	}
	var r io.ReaderAt = bytes.NewReader(in.Head)
	if file, err := os.Open(in.Path); err == nil { // the first frame may be longer than the head
		defer func() { _ = file.Close() }()
		r = file
	}
	if firstFrameIsIMF(r) {
		return imfName
	}
	return cinemaName
}

// looksRaw recognises a bitstream, which has no signature, by the tags around
// its first preamble.
func looksRaw(head []byte) bool {
	const tagAndLength = 5
	if len(head) < tagAndLength || head[0] != 0x01 {
		return false
	}
	next := tagAndLength + int64(binary.BigEndian.Uint32(head[1:]))
	if next+tagAndLength >= int64(len(head)) {
		return bytes.HasPrefix(head[tagAndLength:], []byte(dolbyPreamble))
	}
	return head[next] == 0x02 && head[next+tagAndLength] == byte(bitstream.IAFrame)
}

// dolbyPreamble starts a preamble that holds only a mix of the frame's audio.
const dolbyPreamble = "\x11\x01"

func firstFrameIsIMF(r io.ReaderAt) bool {
	size, err := bitstream.FrameSize(r, 0)
	if err != nil {
		return false
	}
	data, err := io.ReadAll(io.NewSectionReader(r, 0, int64(size)))
	if err != nil {
		return false
	}
	var frame bitstream.Frame
	_, err = frame.Parse(data)
	return err == nil && barredFromCinema(&frame)
}

// barredFromCinema reports whether a frame is one that only IMF allows.
func barredFromCinema(f *bitstream.Frame) bool {
	return f.FrameRate.CinemaBytes() == 0 ||
		slices.ContainsFunc(f.Elements, func(e bitstream.Element) bool { return e.ID == bitstream.AudioDataPCM })
}
