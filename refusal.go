package mixbridge

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// ErrRefused marks a conversion that would lose more than its options allow.
// It comes with a report that says what.
var ErrRefused = errors.New("refused")

// judge marks the losses that the options allow, and fails if any other is
// severe enough.
func judge(losses []bridge.Loss, options Options) error {
	var codes []string
	for i := range losses {
		l := &losses[i]
		l.Accepted = l.Accepted || slices.Contains(options.Allow, l.Code) || l.Code == bridge.InputDamaged && options.Input.Salvage
		if !l.Accepted && l.Severity >= cmp.Or(options.FailOn, bridge.Dropped) {
			codes = append(codes, string(l.Code))
		}
	}
	if len(codes) == 0 {
		return nil
	}
	return fmt.Errorf("%w for loss, so there is no output. To accept it, pass --allow %s", ErrRefused, strings.Join(codes, " --allow "))
}
