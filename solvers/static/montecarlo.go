package static

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/sim"
)

// MonteCarlo makes a solver score vectors on one fixed set of scenarios (common random numbers).
// The scenarios never coincide with the runs of Simulate, even at the same seed, so an interval
// from Simulate is free of the optimism of the search.
type MonteCarlo struct {
	Samples int // scenarios; at least 2
	Seed    uint64
}

// samples holds the scenarios.
type samples struct {
	*instance
	types []sampledType
	floor []float64 // minus the capacity in each scenario

	// base is floor plus every type of held but the one that is being varied.
	base   []float64
	held   []int
	varied int
}

type sampledType struct {
	sampler law.Sampler
	rng     *stream.Stream
	totals  [][]float64 // by count, then by scenario
}

func newSamples(in *instance, mc MonteCarlo) (*samples, error) {
	if err := (sim.Options{Samples: mc.Samples}).Validate(); err != nil {
		return nil, err
	}
	columns := 3.0
	for i := range in.values {
		columns += min(float64(in.supply[i]), 2*in.fill(i)+2)
	}
	if err := check.Memory("the scenarios", columns*float64(mc.Samples)); err != nil {
		return nil, check.Within(0, "samples", err)
	}
	s := &samples{instance: in, floor: make([]float64, mc.Samples), held: make([]int, len(in.values))}
	zero := make([]float64, mc.Samples)
	for i, d := range in.weights {
		// Simulate numbers its streams from zero up, so these count down.
		s.types = append(s.types, sampledType{law.NewSampler(d), stream.New(mc.Seed, ^uint64(i+1)), [][]float64{zero}})
	}
	rng := stream.New(mc.Seed, math.MaxUint64)
	for j := range s.floor {
		s.floor[j] = -in.drawCapacity(rng)
	}
	s.base = slices.Clone(s.floor)
	return s, nil
}

func (t *sampledType) total(count int) []float64 {
	for len(t.totals) <= count {
		next := slices.Clone(t.totals[len(t.totals)-1])
		for j := range next {
			next[j] += t.sampler.Draw(t.rng)
		}
		t.totals = append(t.totals, next)
	}
	return t.totals[count]
}

func (s *samples) score(counts []int, _ float64) float64 {
	gross, changed, stale, columns := 0.0, s.varied, false, 0
	for i, count := range counts {
		gross += float64(count) * s.values[i]
		columns += max(count, len(s.types[i].totals))
		if count != s.held[i] {
			changed, stale = i, stale || i != s.varied
		}
	}
	if float64(columns)*float64(len(s.base)) > 2*check.MaxCells {
		return noFloor // far more copies than could fit
	}
	if copy(s.held, counts); stale {
		s.varied = changed
		copy(s.base, s.floor)
		for i, count := range counts {
			if i != s.varied && count > 0 {
				kernel.Axpy(s.base, 1, s.types[i].total(count))
			}
		}
	}
	n := float64(len(s.base))
	overflows, excess := kernel.Overflow(s.base, s.types[s.varied].total(counts[s.varied]), numeric.Slack(s.capacity))
	return float64(s.objective(gross, &load.Tails{
		Fit: load.Exactly(1 - overflows/n), Over: load.Exactly(overflows / n), Excess: load.Exactly(excess / n), Certain: overflows == 0,
	}).Guess)
}
