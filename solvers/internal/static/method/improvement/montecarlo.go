package improvement

import (
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/sim"
)

// sampled scores vectors on one set of scenarios. The searches change one count at a time, so it keeps the sum of the others.
type sampled struct {
	in        *problem.Instance
	scenarios risk.Scenarios
	drawn     []int // the most copies of each type that have been asked for

	held   []int     // the last vector
	varied int       // the type whose count is being changed
	others []float64 // by scenario: the weight of the other types of held, less the capacity
}

// SampledScorer rates vectors by their mean over a fixed set of scenarios.
func SampledScorer(in *problem.Instance, samples int, seed uint64) (Scorer, error) {
	if err := (sim.Options{Samples: samples}).Validate(); err != nil {
		return nil, err
	}
	columns := 3.0
	for i, supply := range in.Rules.Supply {
		columns += min(float64(supply), 2*in.Fill(i)+2)
	}
	if err := check.Memory("the scenarios", columns*float64(samples)); err != nil {
		return nil, check.Within(0, "samples", err)
	}
	s := &sampled{
		in:        in,
		scenarios: in.Risk.Scenarios(samples, seed),
		drawn:     make([]int, in.Types()),
		held:      make([]int, in.Types()),
		others:    make([]float64, samples),
	}
	s.sumOthers()
	return s.score, nil
}

func (s *sampled) totals(i int) []float64 {
	s.drawn[i] = max(s.drawn[i], s.held[i])
	return s.scenarios.Totals(load.Term{Type: i, Count: s.held[i]})
}

func (s *sampled) sumOthers() {
	clear(s.others)
	kernel.Axpy(s.others, -1, s.scenarios.Capacities())
	for i, count := range s.held {
		if i != s.varied && count > 0 {
			kernel.Axpy(s.others, 1, s.totals(i))
		}
	}
}

func (s *sampled) score(counts []int, _ Rating) Rating {
	if !s.in.Rules.Allows(counts) {
		return Worst
	}
	var gross, columns float64
	changed, stale := s.varied, false
	for i, count := range counts {
		gross += float64(count) * s.in.Values[i]
		columns += float64(max(count, s.drawn[i]+1))
		if count != s.held[i] {
			changed = i
			stale = stale || i != s.varied
		}
	}
	samples := float64(len(s.others))
	if columns*samples > 2*check.MaxCells {
		return Worst // far more copies than could fit
	}
	copy(s.held, counts)
	if stale {
		s.varied = changed
		s.sumOthers()
	}
	overflows, excess := kernel.Overflow(s.others, s.totals(s.varied), numeric.Slack(s.in.Risk.Capacity().Mean))
	onScenarios := load.Tails{
		Fit:     load.Exactly(1 - overflows/samples),
		Over:    load.Exactly(overflows / samples),
		Excess:  load.Exactly(excess / samples),
		Certain: overflows == 0,
	}
	return rate(s.in.Objective.Score(gross, &onScenarios), &onScenarios)
}
