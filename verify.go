package mixbridge

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
	"github.com/mixbridge/mixbridge/mapping/compare"
)

// ErrUnverified marks output that differs from its source in a way that the
// report does not explain. Such output is removed.
var ErrUnverified = errors.New("verification failed, so the output was removed")

func (c *conversion) verify(ctx context.Context, path string, output *bridge.Scene) error {
	unexplained, err := c.unexplained(ctx, path, output)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrUnverified, err)
	}
	if len(unexplained) == 0 {
		c.report.Verified = true
		return nil
	}
	err = fmt.Errorf("%s: %w", c.out, ErrUnverified)
	for _, message := range unexplained {
		err = errors.Join(err, fmt.Errorf("not in the report: %s", message))
	}
	return err
}

// unexplained runs the checks in turn, and words what the first to fail finds.
func (c *conversion) unexplained(ctx context.Context, path string, output *bridge.Scene) (messages []string, err error) {
	found, err := c.differences(ctx, watch(output, "verifying", c.options.Progress))
	if err == nil && len(found) == 0 && slices.ContainsFunc(c.report.Losses, isComputed) {
		found, err = c.miscopied(ctx, watch(output, "verifying samples", c.options.Progress))
	}
	if err == nil && len(found) == 0 && c.format.Verify != nil {
		return c.format.Verify(ctx, path, watch(c.fitted.Scene, "verifying the rest", c.options.Progress), c.encoding, c.report.Losses)
	}
	for _, difference := range found {
		messages = append(messages, difference.Message)
	}
	return messages, err
}

// differences compares the output with its source. In a package each version
// that was written is a whole mix of its own.
func (c *conversion) differences(ctx context.Context, output *bridge.Scene) (all []compare.Difference, err error) {
	source, rendered := c.edited.Derive(), len(c.limits.Feeds) > 0
	packaged := c.limits.Carries.Has(bridge.CarriesShow)
	if packaged && len(c.options.Settings) > 0 {
		source.Show = nil // it was changed on request
	}
	if !packaged || !rendered && !c.adding() {
		return compare.Verify(ctx, source, output, c.report.Losses, c.limits.Feeds...)
	}
	versions, err := c.newVersions(output)
	if err != nil {
		return nil, err
	}
	for i, got := range versions {
		want := source
		if !rendered && len(source.Programmes) > 1 {
			if want, err = mapping.Select(source, source.Programmes[i].ID, nil); err != nil {
				return nil, err
			}
		}
		// Each version is the render of one layout, if of any.
		found, err := compare.Verify(ctx, want, got, c.report.Losses, c.limits.Feeds[min(i, len(c.limits.Feeds)):]...)
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// newVersions returns the audio versions that were written to a package, each
// as a scene. Those that it had already come before them.
func (c *conversion) newVersions(output *bridge.Scene) (versions []*bridge.Scene, err error) {
	fitted := c.fitted.Scene
	written := max(len(fitted.Programmes), min(len(fitted.Elements()), 1))
	if len(output.Programmes) < written {
		return nil, fmt.Errorf("found %d audio versions, expected %d", len(output.Programmes), written)
	}
	for _, p := range output.Programmes[len(output.Programmes)-written:] {
		version, err := mapping.Select(output, p.ID, nil)
		if err != nil {
			return nil, err
		}
		if c.adding() { // the length and the frame rate may be those of an earlier version
			version.Length, version.FrameRate = min(version.Length, fitted.Length), fitted.FrameRate
		}
		versions = append(versions, version)
	}
	return versions, nil
}

// isComputed tells the losses after which samples can be held to the source's
// only roughly.
func isComputed(l bridge.Loss) bool {
	return slices.Contains([]bridge.Code{
		bridge.MixRendered, bridge.FieldRendered, bridge.ObjectRendered, bridge.AudioResampled, bridge.AudioRetimed,
	}, l.Code)
}

// miscopied computes such sound again, and returns the ways in which the output
// does not hold it, sample for sample and speaker for speaker.
func (c *conversion) miscopied(ctx context.Context, output *bridge.Scene) (all []compare.Difference, err error) {
	fitted, versions := c.fitted.Scene, []*bridge.Scene{output}
	packaged := c.limits.Carries.Has(bridge.CarriesShow)
	if packaged {
		if versions, err = c.newVersions(output); err != nil {
			return nil, err
		}
	}
	ofSound := []compare.Kind{compare.Samples, compare.Clipping, compare.Missing, compare.Added, compare.Routing, compare.Summed}
	for i, got := range versions {
		want := fitted
		if len(fitted.Programmes) > 1 && (packaged || len(c.limits.Feeds) > 0) {
			if want, err = mapping.Select(fitted, fitted.Programmes[i].ID, nil); err != nil {
				return nil, err
			}
		}
		result, err := compare.Scenes(ctx, want, got)
		if err != nil {
			return nil, err
		}
		all = append(all, slices.DeleteFunc(result.Differences, func(d compare.Difference) bool {
			return !d.Heard || !slices.Contains(ofSound, d.Kind)
		})...)
	}
	return all, nil
}
