package render

import (
	"cmp"
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/stop"
)

// Plot returns the answer's figure in one of chart.Formats, under the problem's own title if it has
// one.
// It gives up as soon as ctx ends.
func Plot(
	ctx context.Context, p *problem.Problem, answer *model.Answer, title, format string,
) ([]byte, error) {
	return stop.Await(ctx, func() ([]byte, error) {
		figure, err := answer.Details.Plot(ctx, cmp.Or(p.Title, title), p.Names)
		if err != nil {
			return nil, err
		}
		return figure.Render(format)
	})
}
