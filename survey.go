package mixbridge

import (
	"context"
	"fmt"
	"time"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/dml"
	"github.com/mixbridge/mixbridge/report"
)

// survey gathers the drawings of one scene, or of two.
func survey(ctx context.Context, first, second *bridge.Scene, options report.SurveyOptions, tell func(Progress)) (*report.Survey, error) {
	if options.Time.IsZero() {
		options.Time = time.Now()
	}
	options.Dome = options.Dome || first.Origin.Format == dml.Format.Name
	if second != nil {
		options.Dome = options.Dome || second.Origin.Format == dml.Format.Name
		second = watch(second, "drawing the second master", tell)
	}
	return report.NewSurvey(ctx, watch(first, "drawing", tell), second, options)
}

// survey draws the edited source under the output as it reads back or, where
// there is none, under the scene that the encoder was given. The losses have
// been tallied by now, so reading that scene again adds nothing to them.
func (c *conversion) survey(ctx context.Context, output *bridge.Scene) (err error) {
	if !c.options.Survey {
		return nil
	}
	result := c.fitted.Scene
	options := report.SurveyOptions{
		Feeds: c.limits.Feeds, Dome: c.format.Name == dml.Format.Name, Retimed: c.options.Retime, Time: c.options.Time,
		Origin: "Nothing was written, so the result is drawn as it would have been.",
	}
	if output != nil {
		result, options.Origin = output, "The result is drawn from the output as it was read back."
	}
	if c.edited.Length != c.source.Length {
		options.Origin += " The source is drawn after its trimming or padding, and times count from there."
	}
	if c.report.Survey, err = survey(ctx, c.edited, result, options, c.options.Progress); err != nil {
		return fmt.Errorf("the page has no drawings: %w", err)
	}
	return nil
}
