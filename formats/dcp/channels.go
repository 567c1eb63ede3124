package dcp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// A role is what a channel of the main sound is for, by its symbol in
// MainSoundConfiguration (ST 429-16).
type role string

const (
	roleHI     role = "HI"
	roleVI     role = "VIN"
	roleMotion role = "DBOX"
	roleSync   role = "FSKSync"
	roleSign   role = "SLVS"
	// roleSpare is channel 16, which has no agreed use and so no symbol.
	roleSpare role = "channel 16"
)

const (
	// soundChannels is how many channels are written.
	soundChannels = 16
	syncChannel   = 13 // from 0
	noChannel     = -1
	// openConfiguration is the channel configuration of ST 429-2 that immersive audio needs.
	openConfiguration = 4
)

// A use describes a role.
type use struct {
	channel int // from 0, in the open configuration as cinemas are wired for it
	speaker bridge.Speaker
	code    byte // in the dictionary of ST 428-12; 0 if it is not there
	name    string
}

var uses = map[role]use{
	"L": {0, bridge.L, 0x01, "Left"}, "R": {1, bridge.R, 0x02, "Right"},
	"C": {2, bridge.C, 0x03, "Center"}, "LFE": {3, bridge.LFE, 0x04, "LFE"},
	"Ls": {4, bridge.Ls, 0x05, "Left Surround"}, "Rs": {5, bridge.Rs, 0x06, "Right Surround"},
	"Lss": {4, bridge.Lss, 0x07, "Left Side Surround"}, "Rss": {5, bridge.Rss, 0x08, "Right Side Surround"},
	"Lrs": {10, bridge.Lrs, 0x09, "Left Rear Surround"}, "Rrs": {11, bridge.Rrs, 0x0a, "Right Rear Surround"},
	"Lc": {8, bridge.Lc, 0x0b, "Left Center"}, "Rc": {9, bridge.Rc, 0x0c, "Right Center"},
	"Cs":   {noChannel, bridge.Cs, 0x0d, "Center Surround"},
	roleHI: {6, "", 0x0e, "Hearing Impaired"}, roleVI: {7, "", 0x0f, "Visually Impaired-Narrative"},
	roleMotion: {12, "", 0, "motion data"}, roleSync: {syncChannel, "", 0x10, "FSK Sync"},
	roleSign: {14, "", 0, "sign language"}, roleSpare: {15, "", 0, "channel 16"},
}

// configurations gives the order of the channels in each configuration of
// ST 429-2: 5.1, 6.1, 7.1 SDS, open and 7.1 DS. The standard leaves the order of
// the open one to custom, which is that of ISDCF Document 4.
var configurations = map[byte][]role{
	1: {"L", "R", "C", "LFE", "Ls", "Rs", roleHI, roleVI},
	2: {"L", "R", "C", "LFE", "Ls", "Rs", "Cs", "", roleHI, roleVI},
	3: {"L", "R", "C", "LFE", "Ls", "Rs", "Lc", "Rc", roleHI, roleVI},
	4: {"L", "R", "C", "LFE", "Ls", "Rs", roleHI, roleVI, "Lc", "Rc", "Lrs", "Rrs", roleMotion, roleSync, roleSign, roleSpare},
	5: {"L", "R", "C", "LFE", "Lss", "Rss", "Lrs", "Rrs", roleHI, roleVI},
}

// soundfields lists the groups of speakers of ST 428-12, each with a role that
// tells it from those after it.
var soundfields = []struct {
	sign         role
	symbol, name string
	code         byte
}{{"Lrs", "71", "7.1DS", 2}, {"Lc", "SDS", "7.1SDS", 3}, {"", "51", "5.1", 1}}

// dictionary returns the label of a channel (group 1) or a sound field (group 2).
func dictionary(group, code byte) mxf.UL {
	return mxf.UL{0x06, 0x0e, 0x2b, 0x34, 0x04, 0x01, 0x01, 0x0d, 0x03, 0x02, group, code}
}

func (r role) speaks() bool { return uses[r].speaker != "" }

func (r role) String() string {
	if u, ok := uses[r]; ok && u.speaker == "" {
		return u.name
	}
	return string(r)
}

// unknownRole is that of a channel, counted from 0, whose use nothing tells.
func unknownRole(i int) role { return role(fmt.Sprintf("unknown channel %d", i+1)) }

func roleNamed(symbol string) role {
	for r := range uses {
		if strings.EqualFold(string(r), strings.TrimPrefix(strings.TrimSpace(symbol), "ch")) {
			return r
		}
	}
	return ""
}

func roleLabelled(l mxf.Label) role {
	for r, u := range uses {
		if u.code != 0 && l.Dictionary.Is(dictionary(1, u.code)) {
			return r
		}
	}
	return roleNamed(l.Symbol)
}

// A channel is one channel of a main sound file.
type channel struct {
	role role
	// used says that the package declares the channel, or that it was found to
	// hold sound. The role of any other is known only from its place.
	used  bool
	label *mxf.Label
}

// channelsOf says what each channel of a file is for. The file's own labels
// count first, then a configuration with a fixed order, then the playlist's
// MainSoundConfiguration, and last the customary order.
func channelsOf(pcm mxf.PCM, configuration string) (channels []channel, declared bool) {
	channels = make([]channel, pcm.Channels)
	order, fixed := configurations[openConfiguration], false
	for number, roles := range configurations {
		if number != openConfiguration && pcm.Assignment.Is(mxf.Configuration(number)) {
			order, fixed = roles, true
		}
	}
	_, listed, _ := strings.Cut(configuration, "/")
	switch {
	case len(pcm.Labels) > 0:
		for i, l := range pcm.Labels {
			at := i
			if l.Channel != 0 {
				at = int(min(l.Channel-1, pcm.Channels))
			}
			if at < len(channels) {
				channels[at] = channel{roleLabelled(l), true, &l}
			}
		}
	case !fixed && listed != "":
		for i, symbol := range strings.Split(listed, ",") {
			if i < len(channels) && strings.TrimSpace(symbol) != "-" {
				channels[i] = channel{role: roleNamed(symbol), used: true}
			}
		}
	}
	declared = slices.ContainsFunc(channels, func(c channel) bool { return c.used })
	fillRoles(channels, order, declared)
	return channels, declared
}

// fillRoles gives every channel a role of its own. A place makes a speaker only
// of a channel that says nothing else of itself.
func fillRoles(channels []channel, order []role, declared bool) {
	const always = 6 // channels in any main mix
	taken := map[role]bool{}
	for i, c := range channels {
		if taken[c.role] {
			channels[i].role = ""
		}
		taken[c.role] = true
	}
	for i := range channels {
		c := &channels[i]
		if c.role == "" && i < len(order) && !taken[order[i]] && (!c.used || !order[i].speaks()) {
			c.role, c.used = order[i], c.used || !declared && i < always
		}
		if c.role == "" {
			c.role = unknownRole(i)
		}
	}
}
