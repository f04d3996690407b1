package static

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// Try implements model.Triable.
func (d *details) Try(ctx context.Context, weights [][]float64) (model.Trial, error) {
	counts := d.solution.Counts
	happened := *d.problem
	happened.Items = slices.Clone(happened.Items)
	trial := model.Trial{Capacity: happened.Capacity.Moments().Mean}
	for i := range happened.Items {
		item := &happened.Items[i]
		// An unlimited supply of copies that happened to be light would be refused as unbounded.
		item.MaxCount = &counts[i]
		switch {
		case counts[i] == 0:
			item.Weight = dist.Constant(0) // spares checking a long list in every trial
		case len(weights[i]) > 0:
			item.Weight = dist.Constant(stat.Mean(weights[i], nil)) // only the total matters
		}
		trial.Weight += float64(counts[i]) * item.Weight.Moments().Mean
	}
	evaluation, err := static.Evaluate(ctx, happened, counts)
	trial.Overflow, trial.Value = evaluation.OverflowProbability, evaluation.Value
	return trial, err
}
