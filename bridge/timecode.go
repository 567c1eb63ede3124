package bridge

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// Clock returns a number of samples as elapsed time, "01:02:03.456".
func (s *Scene) Clock(samples int64) string {
	sign := ""
	if samples < 0 {
		sign, samples = "-", -samples
	}
	ms := Scale(samples, 1000, int64(s.SampleRate))
	return fmt.Sprintf("%s%02d:%02d:%02d.%03d", sign, ms/3600000, ms/60000%60, ms/1000%60, ms%1000)
}

var (
	timecodeForm = regexp.MustCompile(`^(\d{1,2}):(\d\d):(\d\d)([:;])(\d{2,3})$`)
	clockForm    = regexp.MustCompile(`^(?:(?:(\d{1,4}):)?(\d{1,2}):)?(\d{1,9}(?:\.\d{1,18})?)s?$`)
	samplesForm  = regexp.MustCompile(`^(\d{1,15}) ?(?:samples|smp)$`)
)

// ParseTime reads a time as a number of samples. It may be timecode at the
// scene's frame rate ("01:00:00:00", or "01:00:00;00" for drop-frame), seconds
// ("3598.5", "3598.5s" or "00:59:58.5"), or samples ("48000samples").
func (s *Scene) ParseTime(text string) (int64, error) {
	text = strings.TrimSpace(text)
	if m := samplesForm.FindStringSubmatch(text); m != nil {
		return digits(m[1]), nil
	}
	if m := clockForm.FindStringSubmatch(text); m != nil {
		seconds, _ := new(big.Rat).SetString(m[3])
		seconds.Add(seconds, big.NewRat(digits(m[1])*3600+digits(m[2])*60, 1))
		samples := seconds.Mul(seconds, big.NewRat(int64(s.SampleRate), 1))
		return digits(samples.FloatString(0)), nil
	}
	m := timecodeForm.FindStringSubmatch(text)
	if m == nil {
		return 0, BadOptions("%q is not a time: expected timecode (01:00:00:00), seconds (3598.5) or samples (48000samples)", text)
	}
	frames, err := s.countFrames(digits(m[1]), digits(m[2]), digits(m[3]), digits(m[5]), m[4] == ";")
	if err != nil {
		return 0, BadOptions("timecode %s: %w", text, err)
	}
	return s.FrameRate.Samples(frames, s.SampleRate), nil
}

// countFrames returns the frame that a timecode labels (SMPTE ST 12-1).
func (s *Scene) countFrames(hours, minutes, seconds, frame int64, drop bool) (int64, error) {
	if !s.FrameRate.Known() {
		return 0, errors.New("the source has no frame rate; pass --frame-rate, or give the time in seconds")
	}
	base := s.FrameRate.Nominal()
	if minutes > 59 || seconds > 59 || frame >= base {
		return 0, fmt.Errorf("there is no such time at %s fps", s.FrameRate.Decimal())
	}
	allMinutes := hours*60 + minutes
	count := (allMinutes*60+seconds)*base + frame
	if !drop && !s.DropFrame {
		return count, nil
	}
	if s.FrameRate.Den != 1001 || base%30 != 0 {
		return 0, fmt.Errorf("there is no drop-frame count at %s fps", s.FrameRate.Decimal())
	}
	skipped := base / 15
	if seconds == 0 && frame < skipped && minutes%10 != 0 {
		return 0, errors.New("the drop-frame count skips that number")
	}
	return count - skipped*(allMinutes-allMinutes/10), nil
}

// digits reads what a pattern has matched; nothing is 0.
func digits(s string) int64 {
	n, _ := strconv.ParseInt(s, 10, 64)
	return n
}
