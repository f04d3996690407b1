package static

import (
	"context"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method"
	"github.com/stochknap/skp/solvers/internal/static/method/enumeration"
	"github.com/stochknap/skp/solvers/internal/static/method/improvement"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// Exhaustive tries every vector in a box that holds the optimum: k ≤ k¹ (Corollary 2) if
// Problem.Unimodal, and otherwise a box from bounds that always hold. With the exact evaluator its answer
// is Optimal. If mc is not nil it scores by sampling, as the thesis does, and proves nothing.
func Exhaustive(ctx context.Context, p Problem, mc *MonteCarlo) (Solution, error) {
	if mc != nil {
		return runHeuristic(ctx, p, mc, func(s improvement.Search) ([]int, error) {
			return bestRated(s, p.Unimodal())
		})
	}
	in, err := searchable(p)
	if err != nil {
		return Solution{}, err
	}
	var bestAlone []int
	if p.Unimodal() {
		s := improvement.Search{Context: ctx, Instance: in, Base: make([]int, in.Types())}
		s.Score = improvement.ExactScorer(ctx, in)
		bestAlone = s.BestAlone()
	}
	methods := append(method.Opening(), enumeration.Exhaustive(bestAlone))
	result, err := engine.New(methods).Solve(ctx, in, engine.Request{})
	if err != nil {
		return Solution{}, err
	}
	return provenSolution(ctx, p, result)
}

// bestRated returns the load in such a box that a search's scorer rates highest.
func bestRated(s improvement.Search, unimodal bool) ([]int, error) {
	box := &problem.Box{Least: s.Base, Most: s.Base}
	if unimodal {
		box.Most = s.BestAlone()
	} else {
		opening, err := engine.New(method.Opening()).Solve(solvers.WithProgress(s.Context, nil), s.Instance, engine.Request{})
		if err != nil {
			return nil, err
		}
		if opening.Box != nil && opening.Box.FirstUnlimited() < 0 {
			box = opening.Box
		}
	}
	best := s.NewLeader()
	_, err := enumeration.Walk(s.Context, box, func(counts []int) {
		best.Consider(counts, s.Score(counts, improvement.Worst))
	})
	return best.Counts, err
}
