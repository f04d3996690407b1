package risk

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/relax"
)

// Independent is the risk when all weights, and the capacity, are independent of each other.
type Independent struct {
	*load.Evaluator
	laws        []dist.Dist
	weights     []Quantity
	capacity    Quantity
	exponential bool // otherwise the capacity is constant
	sharers     int
	kinds       []int // nil until Kinds is asked
}

// NewIndependent takes simplified weights and a constant or exponential capacity.
func NewIndependent(weights []dist.Dist, capacity dist.Dist) *Independent {
	r := &Independent{laws: weights, capacity: describe(capacity)}
	r.exponential = r.capacity.Variance > 0
	r.Evaluator = load.New(weights, r.capacity.Mean, r.exponential)
	for _, d := range weights {
		r.weights = append(r.weights, describe(d))
	}
	return r
}

func describe(d dist.Dist) Quantity {
	moments := d.Moments()
	least, greatest := d.Support()
	return Quantity{Mean: moments.Mean, Variance: moments.Variance, Least: least, Greatest: greatest}
}

func (r *Independent) Weights() []Quantity { return r.weights }
func (r *Independent) Capacity() Quantity  { return r.capacity }
func (r *Independent) MayLower(i int) bool { return r.weights[i].Least < 0 }
func (*Independent) GreatestAdds() bool    { return true }

func (r *Independent) Bounder(ctx context.Context, price relax.Price) relax.Bounder {
	return relax.New(ctx, relax.Risk{Weights: r.laws, Capacity: r.capacity.Mean, Exponential: r.exponential, Price: price, Sharers: r.sharers})
}

func (r *Independent) Fork(sharers int) Risk {
	fork := *r
	fork.sharers = sharers
	fork.Evaluator = load.New(r.laws, r.capacity.Mean, r.exponential)
	fork.CacheCells /= sharers
	return &fork
}

func (r *Independent) Laws() []dist.Dist {
	if r.exponential || r.VariancesAdd() {
		return nil
	}
	return r.laws
}

func (r *Independent) VariancesAdd() bool {
	neitherNormalNorConstant := func(d dist.Dist) bool {
		_, normal := dist.AsNormal(d)
		_, constant := dist.AsConstant(d)
		return !normal && !constant
	}
	return !r.exponential && !slices.ContainsFunc(r.laws, neitherNormalNorConstant)
}

func (r *Independent) Kinds() []int {
	if r.kinds != nil {
		return r.kinds
	}
	// Only weights that agree in their summaries are compared in full, which is slow on long lists.
	alike := make(map[Quantity]int, len(r.laws))
	for _, w := range r.weights {
		alike[w]++
	}
	first := map[string]int{}
	r.kinds = make([]int, len(r.laws))
	for i, d := range r.laws {
		r.kinds[i] = i
		if alike[r.weights[i]] == 1 {
			continue
		}
		identity := d.Identity()
		if earlier, seen := first[identity]; seen {
			r.kinds[i] = earlier
		} else {
			first[identity] = i
		}
	}
	return r.kinds
}

// FitBounds are Chernoff's: P(S ≤ w) ≤ exp(θw)·Π E[exp(−θW)]^count for any θ > 0.
// Against an exponential capacity of mean m the factor exp(θw) is 1, and θ is at most 1/m.
func (r *Independent) FitBounds() iter.Seq[FitBound] {
	return func(yield func(FitBound) bool) {
		for _, theta := range r.tilts() {
			bound := FitBound{Prices: make([]float64, len(r.laws))}
			if !r.exponential {
				bound.Allowance = theta * r.capacity.Mean * (1 + numeric.FitSlack)
			}
			for i, d := range r.laws {
				bound.Prices[i] = -real(d.LogLaplace(complex(theta, 0)))
			}
			if !yield(bound) {
				return
			}
		}
	}
}

// tilts returns the values of θ to try. The first is gentle enough to give every type a positive price, if any is.
func (r *Independent) tilts() []float64 {
	scale := r.capacity.Mean
	gentle := math.Inf(1)
	for i, w := range r.weights {
		if scale == 0 {
			scale = w.Mean
		}
		if r.MayLower(i) && w.Mean > 0 {
			gentle = min(gentle, w.Mean/w.Variance)
		}
	}
	switch {
	case scale == 0:
		return nil
	case r.exponential:
		return []float64{min(1/scale, gentle)}
	}
	return []float64{min(1/scale, gentle), 4 / scale, 16 / scale, 128 / scale, 1024 / scale}
}
