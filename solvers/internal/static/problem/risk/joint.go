package risk

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/relax"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/internal/total"
)

// Joint is the risk when the weights are one of some equally likely rows.
type Joint struct {
	dependent
	columns [][]float64 // by item, then by row
	scratch []float64   // by row
}

// NewJoint takes weights that are not negative, and a constant capacity.
func NewJoint(columns [][]float64, capacity dist.Dist) *Joint {
	r := &Joint{columns: columns, scratch: make([]float64, len(columns[0]))}
	r.capacity = describe(capacity)
	for _, column := range columns {
		r.weights = append(r.weights, describe(dist.Empirical{Samples: column}.Simplest()))
	}
	return r
}

func (r *Joint) Fork(int) Risk {
	fork := *r
	fork.scratch = make([]float64, len(r.scratch))
	return &fork
}

func (r *Joint) Columns() [][]float64 { return r.columns }

// GreatestAdds does not hold, since two items may be at their heaviest in different rows.
func (*Joint) GreatestAdds() bool { return false }

// totals writes a load's total in each row.
func (r *Joint) totals(terms []load.Term, totals []float64) []float64 {
	clear(totals)
	for _, t := range terms {
		kernel.Axpy(totals, 1, r.columns[t.Type])
	}
	return totals
}

func (r *Joint) Tails(_ context.Context, terms []load.Term, _ load.Effort, _ func(*load.Tails) bool) load.Tails {
	return load.OfOutcomes(r.totals(terms, r.scratch), r.capacity.Mean)
}

func (r *Joint) Total(ctx context.Context, terms []load.Term) (Total, error) {
	totals := r.totals(terms, make([]float64, len(r.scratch)))
	return total.New(ctx, []total.Term{{Weight: dist.Empirical{Samples: totals}.Simplest(), Count: 1}})
}

func (r *Joint) Bounder(_ context.Context, price relax.Price) relax.Bounder {
	means := make([]float64, len(r.weights))
	for i, w := range r.weights {
		means[i] = w.Mean
	}
	return relax.NewJoint(means, r.columns, r.capacity.Mean, price)
}

func (r *Joint) Sampler(terms []load.Term) (func(*stream.Stream) (float64, float64), float64) {
	sample := func(rng *stream.Stream) (total, capacity float64) {
		row := rng.Rand.IntN(len(r.scratch))
		for _, t := range terms {
			total += r.columns[t.Type][row]
		}
		return total, r.capacity.Mean
	}
	return sample, float64(len(terms))
}

// Scenarios draws rows with replacement.
func (r *Joint) Scenarios(samples int, seed uint64) Scenarios {
	s := r.newScenarios(samples)
	rng := stream.New(seed, math.MaxUint64)
	for j := range samples {
		row := rng.Rand.IntN(len(r.scratch))
		for i, column := range r.columns {
			s.weights[i][j] = column[row]
		}
	}
	return s
}
