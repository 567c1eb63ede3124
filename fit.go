package mixbridge

import (
	"context"
	"os"
	"path/filepath"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/suggest"
	"github.com/mixbridge/mixbridge/internal/venue"
	"github.com/mixbridge/mixbridge/mapping"
	"github.com/mixbridge/mixbridge/report"
)

// fit makes the scene meet the target's limits, and starts the report.
func (c *conversion) fit(ctx context.Context) (err error) {
	if err := c.askLimits(); err != nil {
		return err
	}
	if s := c.edited; s.Length == 0 && s.Audio.Tracks() == 0 && !c.limits.Carries.Has(bridge.CarriesShow) {
		return bridge.DoesNotFit("it holds no sound")
	}
	// Verification starts from the edited scene, so the cut is made there.
	if err := c.replace(mapping.DropLeader(ctx, c.edited, c.limits, c.log)); err != nil {
		return err
	}
	o := c.options
	c.fitted, err = mapping.Fit(ctx, c.edited, c.limits, mapping.Options{
		FrameRate: o.FrameRate, Retime: o.Retime, SampleRate: o.SampleRate, Gain: o.Gain, Loudness: o.Loudness,
	}, c.log)
	if err != nil {
		return err
	}
	c.report = &report.Conversion{
		Schema: report.Schema, Tool: thisTool(), Options: c.choices,
		Source: report.NewMaster(c.in, c.source), Target: report.NewMaster(c.out, c.fitted.Scene), TrackMap: trackMap(c.fitted),
	}
	c.report.Target.Format, c.report.Target.Profile = c.format.Name, c.limits.Profile
	return nil
}

func (c *conversion) askLimits() (err error) {
	o, out := c.options, filepath.Clean(c.out)
	c.encoding = bridge.EncodeOptions{
		Name: filepath.Base(out), Folder: filepath.Dir(out), Profile: o.Profile, Settings: o.Settings,
		Version: Version(), Time: o.Time, Threads: o.Threads, DryRun: o.DryRun, AllowOutside: o.Input.AllowOutside,
	}
	for _, name := range o.Layouts {
		layout, err := findLayout(name, c.log)
		if err != nil {
			return err
		}
		c.encoding.Layouts = append(c.encoding.Layouts, layout)
	}
	if c.limits, err = c.format.Limits(c.edited, c.encoding); err != nil {
		return err
	}
	// Some limits, such as a count of objects or the length of a glide, go with
	// the sample rate.
	if o.SampleRate > 0 && o.SampleRate != c.edited.SampleRate {
		if c.limits, err = c.format.Limits(relabelled(c.edited, o.SampleRate), c.encoding); err != nil {
			return err
		}
	}
	if len(o.Layouts) > 0 && len(c.limits.Feeds) == 0 {
		return bridge.BadOptions("--layout does not apply to %s; for speaker feeds as WAV, use mixbridge render", c.format.Name)
	}
	if all := c.format.Profiles; o.Profile == "" && len(all) > 0 && c.limits.Profile != all[0] && c.limits.Profile != c.source.Origin.Profile {
		c.log.Add(bridge.ProfileChosen, bridge.Event{
			Detail: c.limits.Profile, Hint: "--profile " + all[0] + " writes the usual one, and reports what that costs.",
		})
	}
	c.encoding.Profile = c.limits.Profile
	return nil
}

// relabelled returns a scene that claims another sample rate and lasts as long.
// It is only for choosing limits: its audio and blocks are not converted.
func relabelled(scene *bridge.Scene, rate int) *bridge.Scene {
	s := scene.Derive()
	s.SampleRate, s.Length = rate, bridge.Scale(s.Length, int64(rate), int64(s.SampleRate))
	return s
}

// findLayout takes the name of a layout, or the path of a venue's file.
func findLayout(name string, log *bridge.Log) (bridge.Layout, error) {
	if layout, ok := bridge.ParseLayout(name); ok {
		return layout, nil
	}
	if _, err := os.Stat(name); err != nil {
		return bridge.Layout{}, bridge.BadOptions("%s", suggest.Unknown(name, "a layout or a layout file", append(bridge.LayoutNames(), "mono", "stereo")))
	}
	return venue.Load(name, log)
}

func trackMap(fitted *mapping.Fitted) []report.Route {
	routes := []report.Route{}
	for i, target := range mapping.Signals(fitted.Scene) {
		route := report.Route{Target: reportSignal(target), Sources: []report.Signal{}}
		for _, source := range fitted.Sources[i] {
			route.Sources = append(route.Sources, reportSignal(source))
		}
		routes = append(routes, route)
	}
	return routes
}

func reportSignal(s mapping.Signal) report.Signal {
	return report.Signal{Element: s.Element, Channel: s.Channel, Track: s.Track + 1}
}
