package risk

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/stream"
)

func (r *Independent) Sampler(terms []load.Term) (func(*stream.Stream) (float64, float64), float64) {
	var samplers []law.Sampler
	var fixed, draws float64
	for _, t := range terms {
		if w := r.weights[t.Type]; w.Least == w.Greatest {
			fixed += w.Mean * float64(t.Count)
			continue
		}
		samplers = append(samplers, law.NewSampler(r.laws[t.Type]).Sum(t.Count))
		draws += float64(t.Count)
	}
	sample := func(rng *stream.Stream) (total, capacity float64) {
		capacity = r.drawCapacity(rng)
		total = fixed
		for i := range samplers {
			total += samplers[i].Draw(rng)
		}
		return total, capacity
	}
	return sample, draws
}

func (r *Independent) drawCapacity(rng *stream.Stream) float64 {
	if r.exponential {
		return r.capacity.Mean * rng.Rand.ExpFloat64()
	}
	return r.capacity.Mean
}

// drawnScenarios draws each further copy of a type when it is first asked for.
type drawnScenarios struct {
	capacities []float64
	types      []drawnType
}

type drawnType struct {
	draw   func(*stream.Stream) float64
	rng    *stream.Stream
	totals [][]float64 // by count, then by scenario
}

func (r *Independent) Scenarios(samples int, seed uint64) Scenarios {
	return r.scenariosFrom(samples, seed, func(i int) func(*stream.Stream) float64 {
		return law.NewStableSampler(r.laws[i]).Draw
	})
}

// scenariosFrom takes the weights of type i from drawer(i). It numbers its streams down from
// the top, since a simulation numbers its own up from zero.
func (r *Independent) scenariosFrom(
	samples int, seed uint64, drawer func(i int) func(*stream.Stream) float64,
) Scenarios {
	s := &drawnScenarios{capacities: make([]float64, samples)}
	rng := stream.New(seed, math.MaxUint64)
	for j := range s.capacities {
		s.capacities[j] = r.drawCapacity(rng)
	}
	none := make([]float64, samples)
	for i := range r.laws {
		rng := stream.New(seed, ^uint64(i+1))
		s.types = append(s.types, drawnType{drawer(i), rng, [][]float64{none}})
	}
	return s
}

func (s *drawnScenarios) Capacities() []float64 { return s.capacities }

func (s *drawnScenarios) Totals(term load.Term) []float64 {
	t := &s.types[term.Type]
	for len(t.totals) <= term.Count {
		next := slices.Clone(t.totals[len(t.totals)-1])
		for j := range next {
			next[j] += t.draw(t.rng)
		}
		t.totals = append(t.totals, next)
	}
	return t.totals[term.Count]
}
