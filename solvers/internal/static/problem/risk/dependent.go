package risk

import (
	"iter"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
)

// dependent has what the risks of dependent weights share. Each type is a single item, and the capacity is fixed.
type dependent struct {
	weights  []Quantity
	capacity Quantity
}

func (r *dependent) Weights() []Quantity { return r.weights }
func (r *dependent) Capacity() Quantity  { return r.capacity }
func (r *dependent) MayLower(i int) bool { return r.weights[i].Least < 0 }

// FitBounds has none to give, and single items need none to have a finite box.
func (*dependent) FitBounds() iter.Seq[FitBound] { return slices.Values([]FitBound(nil)) }

// singleScenarios are outcomes for single items.
type singleScenarios struct {
	capacities, none []float64
	weights          [][]float64 // by item, then by outcome
}

// newScenarios returns outcomes whose weights are all 0, for the caller to fill in.
func (r *dependent) newScenarios(samples int) *singleScenarios {
	s := &singleScenarios{capacities: slices.Repeat([]float64{r.capacity.Mean}, samples), none: make([]float64, samples)}
	for range r.weights {
		s.weights = append(s.weights, make([]float64, samples))
	}
	return s
}

func (s *singleScenarios) Capacities() []float64 { return s.capacities }

func (s *singleScenarios) Totals(t load.Term) []float64 {
	if t.Count == 0 {
		return s.none
	}
	return s.weights[t.Type]
}
