package improvement

import "github.com/stochknap/skp/solvers/internal/static/engine"

// Greedy offers the best greedy fill, and what a short climb makes of it.
var Greedy = engine.Method{
	Name: "greedy",
	Role: engine.Heuristic,
	Plan: func(*engine.Search) *engine.Task { return engine.Once(offerGreedy) },
}

func offerGreedy(t *engine.Turn) {
	s := Search{Context: t.Ctx, Instance: t.Instance, Score: ExactScorer(t.Ctx, t.Instance), Base: t.Base}
	counts := s.Greedy()
	t.Offer(counts)
	if !t.Lumpy() { // evaluations are slow there, and annealing on a grid does better
		s.ShortClimb(counts)
		t.Offer(counts)
	}
}
