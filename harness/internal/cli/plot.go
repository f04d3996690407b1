package cli

import (
	"context"
	"errors"

	"github.com/stochknap/skp/harness/internal/render"
	"github.com/stochknap/skp/harness/internal/stop"
	"github.com/stochknap/skp/harness/internal/store"
)

// writePlot draws a figure and stores it. A figure that is empty, or is not ready shortly after
// ctx ends, is left out with a warning.
func (a *app) writePlot(ctx context.Context, path string, draw func(context.Context) ([]byte, error)) error {
	finishing, cancel := stop.WithGrace(ctx)
	defer cancel()
	data, err := draw(finishing)
	switch {
	case errors.Is(err, render.ErrNothingToDraw):
		a.notef("warning: the plot is left out, since %v", err)
		return nil
	case err != nil && finishing.Err() != nil:
		a.notef("warning: the plot is left out, since it was not ready in time")
		return nil
	case err != nil:
		return err
	}
	return store.WriteFile(path, data)
}
