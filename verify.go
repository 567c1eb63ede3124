package mixbridge

import (
	"context"
	"errors"
	"fmt"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping/compare"
)

// readBack opens the finished output afresh, to verify it and take its
// checksums.
func (c *conversion) readBack(ctx context.Context, paths []string) (err error) {
	if !c.options.Verify && !c.options.Checksums {
		return nil
	}
	output, err := c.format.Decode(ctx, c.out, bridge.DecodeOptions{}, nil)
	if err != nil {
		return fmt.Errorf("the output cannot be read back, so it was removed: %w", err)
	}
	defer func() { err = errors.Join(err, output.Close()) }()
	if c.options.Verify {
		if err := c.verify(ctx, output); err != nil {
			return err
		}
	}
	if c.options.Checksums {
		return checksums(ctx, &c.report.Target, watch(output, "output checksums", c.options.Progress), paths)
	}
	return nil
}

// ErrUnverified marks output that differs from its source in a way that the
// report does not explain. Such output is removed.
var ErrUnverified = errors.New("verification failed, so the output was removed")

func (c *conversion) verify(ctx context.Context, output *bridge.Scene) error {
	unexplained, err := compare.Verify(ctx, c.edited, watch(output, "verifying", c.options.Progress), c.report.Losses)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrUnverified, err)
	}
	if len(unexplained) == 0 {
		c.report.Verified = true
		return nil
	}
	err = fmt.Errorf("%s: %w", c.out, ErrUnverified)
	for _, difference := range unexplained {
		err = errors.Join(err, fmt.Errorf("not in the report: %s", difference.Message))
	}
	return err
}
