package iab

import (
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// speakers gives the meaning of each ChannelID. Where two mean the same, the
// first is the one written.
var speakers = []struct {
	id      bitstream.ChannelID
	speaker bridge.Speaker
}{
	{bitstream.L, bridge.L}, {bitstream.R, bridge.R}, {bitstream.C, bridge.C}, {bitstream.LFE, bridge.LFE},
	{bitstream.Lc, bridge.Lc}, {bitstream.Rc, bridge.Rc},
	{bitstream.Ls, bridge.Ls}, {bitstream.Rs, bridge.Rs},
	{bitstream.Lss, bridge.Lss}, {bitstream.Rss, bridge.Rss},
	{bitstream.Lrs, bridge.Lrs}, {bitstream.Rrs, bridge.Rrs},
	{bitstream.Lts, bridge.Lts}, {bitstream.Rts, bridge.Rts}, {bitstream.Ts, bridge.Ts},
	{bitstream.Lh, bridge.Lh}, {bitstream.Rh, bridge.Rh}, {bitstream.Ch, bridge.Ch},
	{bitstream.Lsh, bridge.Lsh}, {bitstream.Rsh, bridge.Rsh},
	{bitstream.Lssh, bridge.Lssh}, {bitstream.Rssh, bridge.Rssh},
	{bitstream.Lrsh, bridge.Lrsh}, {bitstream.Rrsh, bridge.Rrsh},
	{bitstream.Ltf, bridge.Ltf}, {bitstream.Rtf, bridge.Rtf},
	{bitstream.Ltb, bridge.Ltb}, {bitstream.Rtb, bridge.Rtb},
	{bitstream.Tsl, bridge.Ltm}, {bitstream.Tsr, bridge.Rtm},
	{bitstream.LFE1, bridge.LFE}, {bitstream.LFE2, bridge.LFE2},
	{bitstream.Lw, bridge.Lw}, {bitstream.Rw, bridge.Rw},
}

// speakerOf returns "" for a reserved ID.
func speakerOf(id bitstream.ChannelID) bridge.Speaker {
	for _, s := range speakers {
		if s.id == id {
			return s.speaker
		}
	}
	return ""
}

// channelOf returns the ID of a speaker from one of the profiles' layouts.
func channelOf(speaker bridge.Speaker) bitstream.ChannelID {
	for _, s := range speakers {
		if s.speaker == speaker {
			return s.id
		}
	}
	panic("iab: no ChannelID for " + speaker)
}

var contents = []struct {
	flag    bitstream.Content
	content bridge.Content
}{
	{bitstream.Dialogue, bridge.Dialogue}, {bitstream.Music, bridge.Music}, {bitstream.Effects, bridge.Effects},
	{bitstream.Foley, bridge.Foley}, {bitstream.Ambience, bridge.Ambience},
}

func contentOf(flags bitstream.Content) (content bridge.Content) {
	if flags&bitstream.NotIndicated != 0 {
		return 0
	}
	for _, c := range contents {
		if flags&c.flag != 0 {
			content |= c.content
		}
	}
	return content
}

func flagsOf(content bridge.Content) (flags bitstream.Content) {
	for _, c := range contents {
		if content&c.content != 0 {
			flags |= c.flag
		}
	}
	if flags == 0 {
		return bitstream.NotIndicated
	}
	return flags
}

// A zoning is the zone codes of one sub-block.
type zoning struct {
	control bool
	nine    [9]bitstream.ZoneGain
	hasFine bool
	fine    [19]bitstream.ZoneGain
}

func (z *zoning) gains() [9]float64 {
	gains := [9]float64{1, 1, 1, 1, 1, 1, 1, 1, 1}
	if z.control {
		for i, g := range z.nine {
			gains[i] = g.Value()
		}
	}
	return gains
}

func (z *zoning) zones() bridge.Zones {
	if !z.hasFine {
		return bridge.ZoneGains(z.gains())
	}
	var fine [19]float64
	for i, g := range z.fine {
		fine[i] = g.Value()
	}
	return bridge.FineZoneGains(z.gains(), fine)
}

// zoningOf returns the nearest codes, unless the zones are regions.
func zoningOf(zones bridge.Zones) (z zoning, ok bool) {
	gains, ok := zones.Gains()
	for i, g := range gains {
		z.nine[i] = bitstream.ZoneGainOf(g)
		z.control = z.control || g != 1
	}
	if !z.control {
		clear(z.nine[:])
	}
	fine, hasFine := zones.FineGains()
	if z.hasFine = hasFine; hasFine {
		for i, g := range fine {
			z.fine[i] = bitstream.ZoneGainOf(g)
		}
	}
	return z, ok
}

// stateOf returns what a pan record means, its zones aside. The bitstream
// measures the room from 0 to 1, from its front left corner.
func stateOf(pan *bitstream.Pan) bridge.State {
	x, y, z := pan.Position.Value()
	s := bridge.PlainState(bridge.Cartesian(2*x-1, 1-2*y, z))
	s.Gain, s.Diffuse = pan.Gain.Value(), pan.Decorrelation.Value()
	s.Size.Width, s.Size.Depth, s.Size.Height = pan.Spread.Value()
	s.Snap.On = pan.Snap
	if tolerance := pan.Tolerance(); pan.Snap && tolerance < 1 {
		s.Snap.Limited, s.Snap.Distance = true, 2*tolerance
	}
	return s
}

// panOf returns the nearest pan record, with no zone control.
func panOf(s *bridge.State) bitstream.Pan {
	c := s.Position.Coordinates
	pan := bitstream.Pan{
		Gain:          bitstream.GainOf(s.Gain),
		Position:      bitstream.PositionOf((c[0]+1)/2, (1-c[1])/2, c[2]),
		Spread:        bitstream.SpreadOf(s.Size.Width, s.Size.Depth, s.Size.Height),
		Decorrelation: bitstream.DecorrelationOf(s.Diffuse),
		Snap:          s.Snap.On,
	}
	if s.Snap.On && s.Snap.Limited {
		pan.HasSnapTolerance, pan.SnapTolerance = true, bitstream.SnapToleranceOf(s.Snap.Distance/2)
	}
	return pan
}
