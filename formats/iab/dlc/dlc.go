// Package dlc is the lossless audio codec of SMPTE ST 2098-2, the only form
// of audio that a cinema immersive track may carry.
//
// One payload holds one mono signal for one frame, and decodes alone. Low bits
// that are zero throughout are shifted out. A linear predictor, sent as 10-bit
// reflection codes, then guesses each sample from those before it, and the
// residuals are written block by block as Rice codes or at a fixed width. At
// 96 kHz there are two such layers: a base that a 48 kHz player can use alone,
// and an extension with what interpolating the base leaves over.
//
// Samples are int32 in right-justified 24-bit units at either bit depth, so
// 16-bit audio is multiplied by 256. Payloads are the Data of an AudioDataDLC
// element of package bitstream. Encoding gives the same bytes on every
// processor. The build tag purego turns off the AVX2 kernels.
package dlc

import (
	"fmt"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// The widths of the fields of a payload, in bits.
const (
	sampleRateBits   = 2
	shiftBits        = 5
	regionCountBits  = 2
	regionLengthBits = 4
	orderBits        = 5
	codeBits         = 10
	widthBits        = 5
)

const (
	maxRegions = 1<<regionCountBits - 1
	maxOrder   = 1<<orderBits - 1
	maxBlocks  = 10
	maxSamples = 4000 // at 96 kHz and 24 frames a second

	// ShiftBits scales to a 32-bit sample, which is 8 more than 24-bit units need.
	unitShift = 8
)

// checkFormat returns an error unless DLC can carry audio of that format.
func checkFormat(f bitstream.Format) error {
	if err := f.Check(); err != nil {
		return err
	}
	if f.FrameRate.DLCBlocks() == 0 {
		return fmt.Errorf("found DLC audio at %v frames a second, expected PCM, as ST 2098-2 demands there", f.FrameRate)
	}
	return nil
}
