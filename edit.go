package mixbridge

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"golang.org/x/text/language"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
)

// edit makes the scene what the options ask it to be, before any target has a
// say.
func (c *conversion) edit(ctx context.Context) error {
	if c.options.Programme != "" {
		if err := c.replace(mapping.Select(c.edited, c.options.Programme, c.log)); err != nil {
			return err
		}
	}
	if err := errors.Join(c.setNames(), c.setTimes()); err != nil {
		return err
	}
	if err := c.trim(ctx); err != nil {
		return err
	}
	return c.pad(ctx)
}

// replace takes the result of an edit, which reads the scene before it.
func (c *conversion) replace(next *bridge.Scene, err error) error {
	if err == nil {
		next.OnClose(c.edited)
		c.edited = next
	}
	return err
}

func (c *conversion) setNames() error {
	scene, o := c.edited, c.options
	if o.Title != "" {
		c.log.Addf(bridge.MetadataSet, "", "title %q", o.Title)
	}
	if o.Language != "" {
		if _, err := language.Parse(o.Language); err != nil || strings.Contains(o.Language, "_") {
			return bridge.BadOptions("--language %q is not a language tag: expected a form like en or pt-BR", o.Language)
		}
		c.log.Addf(bridge.MetadataSet, "", "language %s", o.Language)
	}
	scene.Title, scene.Language = cmp.Or(o.Title, scene.Title), cmp.Or(o.Language, scene.Language)
	if len(scene.Programmes) > 0 {
		p := &scene.Programmes[0]
		p.Name, p.Language = cmp.Or(o.Title, p.Name), cmp.Or(o.Language, p.Language)
	}
	return nil
}

func (c *conversion) setTimes() (err error) {
	scene, o := c.edited, c.options
	if o.InputFrameRate.Known() && o.InputFrameRate != scene.FrameRate {
		c.log.Addf(bridge.MetadataSet, "", "the source's frame rate is %s, not %s", o.InputFrameRate.Decimal(), scene.FrameRate.Decimal())
		scene.FrameRate, scene.DropFrame = o.InputFrameRate, false
	}
	// These two label the output, so their timecode is at its rate. A retime
	// scales them later, which keeps the count of frames.
	clock := c.clock()
	if o.FrameRate.Known() && !o.Retime && o.FrameRate != clock.FrameRate {
		clock.FrameRate, clock.DropFrame = o.FrameRate, false
	}
	if o.Start != "" {
		if clock.Start, err = clock.length("--start", o.Start); err != nil {
			return err
		}
		scene.Start = clock.Start
		for i := range scene.Programmes {
			scene.Programmes[i].Start = nil
		}
		c.log.Addf(bridge.MetadataSet, "", "start time %s", scene.Clock(scene.Start))
	}
	if o.FFOA != "" {
		at, err := clock.place("--ffoa", o.FFOA, true)
		if err != nil {
			return err
		}
		scene.FFOA = &at
		c.log.Addf(bridge.MetadataSet, "", "first frame of action %s after the start", scene.Clock(at))
	}
	return nil
}

func (c *conversion) trim(ctx context.Context) error {
	o, clock := c.options, c.clock()
	if o.TrimStart == "" && o.TrimEnd == "" {
		return nil
	}
	start, startErr := clock.place("--trim-start", cmp.Or(o.TrimStart, "0"), false)
	end, endErr := clock.place("--trim-end", cmp.Or(o.TrimEnd, "-0"), false)
	if err := errors.Join(startErr, endErr); err != nil {
		return err
	}
	return c.replace(mapping.Trim(ctx, c.edited, start, end, c.log))
}

func (c *conversion) pad(ctx context.Context) error {
	o, clock := c.options, c.clock()
	if o.PadStart == "" && o.PadEnd == "" {
		return nil
	}
	before, startErr := clock.length("--pad-start", cmp.Or(o.PadStart, "0"))
	after, endErr := clock.length("--pad-end", cmp.Or(o.PadEnd, "0"))
	if err := errors.Join(startErr, endErr); err != nil {
		return err
	}
	return c.replace(mapping.Pad(ctx, c.edited, before, after, c.log))
}
