package dcp

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
)

// languageTag is the form that XML Schema demands of a language.
var languageTag = regexp.MustCompile(`^[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*$`)

func (j *job) note(format string, args ...any) { j.log.Addf(bridge.OutputNote, "", format, args...) }

// settleDescription fits the language, title and first frame of action to the playlist.
func (j *job) settleDescription() {
	mix, old := j.mix, j.ov.language()
	j.language = old
	switch {
	case mix.Language == "" && old != "":
		j.note("the language is the OV's, %s", old)
	case mix.Language == "":
	case !languageTag.MatchString(mix.Language):
		j.log.Addf(bridge.LanguageLost, "", "%q is not a language tag", mix.Language)
	default:
		if j.language = mix.Language; old != "" && !strings.EqualFold(old, mix.Language) {
			j.note("the language is %s, but that of the OV, and so of any sound carried over from it, is %s", mix.Language, old)
		}
	}
	if title := strings.TrimSpace(strings.Map(printable, mix.Title)); title != mix.Title {
		j.log.Addf(bridge.NameChanged, "", "the title %q became %q", mix.Title, title)
		mix.Title = title
	}
	if mix.FFOA == nil || *mix.FFOA <= 0 {
		return
	}
	j.note("the mix is as long as the picture, so the %s before its first frame of action play too: the picture must have the same leader", mix.Clock(*mix.FFOA))
	if len(j.ov.reels) > 1 && *mix.FFOA >= mix.FrameRate.Samples(j.ov.reels[0].lead.duration, mix.SampleRate) {
		j.log.Addf(bridge.FFOALost, "", "it lies after the first reel")
	}
}

func printable(r rune) rune {
	if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
		return ' '
	}
	return r
}

// report says what a cinema will play, and what it needs for that.
func (j *job) report() {
	const elsewhere = "a cinema with no immersive processor plays"
	switch {
	case j.fallback == fallbackNone:
		j.note("the OV's main mix is left out, so %s silence", elsewhere)
	case j.fallback != fallbackKeep:
		j.note("the OV's main mix is left out, and %s a %s render of the new mix", elsewhere, j.fallback)
	case j.mainHeard:
		j.note("the OV's main mix is kept unchanged, and %s that", elsewhere)
	default:
		j.note("the OV has no main mix to keep, so %s silence (--fallback 5.1 renders one)", elsewhere)
	}
	for _, c := range j.layout.channels {
		if c.used && !c.role.speaks() && c.role != roleSync {
			j.note("carried over from the OV's main sound: %v", c.role)
		}
	}
	if slices.ContainsFunc(j.ov.reels, func(r *reel) bool { return r.immersive != nil }) {
		j.note("the OV's own immersive audio is left out")
	}
	if !j.selfContained {
		j.note("the package plays only on a server that also holds the OV, %s", j.ov.title)
	}
	switch secret := j.ov.reels[0].picture.keyID != uuid.Nil; {
	case secret && j.ring == nil:
		j.note("the picture is encrypted but the new sound is not, which some servers and checkers reject (--encrypt mends it)")
	case !secret && j.ring != nil:
		j.note("the new sound is encrypted but the OV's picture is not, which some servers and checkers reject")
	}
	if j.ring != nil || j.borrowsKeys() {
		j.note("each server needs a KDM for the new playlist, with the keys of all its assets, which mixbridge does not make")
	}
}
