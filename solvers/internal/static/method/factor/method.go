// Package factor searches single items whose weights are joined by a copula with one common factor.
// docs/theory/copula.md describes its heuristic and proves its bound.
package factor

import (
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
)

var (
	// Annealing looks for good loads by an estimate of their risk.
	Annealing = engine.Method{Name: "factor-annealing", Role: engine.Heuristic, Plan: planAnnealing}
	// Method is a depth-first search with bounds that hold given the factor.
	Method = engine.Method{Name: "factor", Role: engine.Prover, Plan: planProof}
)

func planAnnealing(s *engine.Search) *engine.Task {
	r, ok := s.Risk.(*risk.Copula)
	if !ok {
		return nil
	}
	return engine.Once(func(t *engine.Turn) { anneal(t, r.Profile()) })
}

func planProof(s *engine.Search) *engine.Task {
	r, ok := s.Risk.(*risk.Copula)
	if !ok {
		return nil
	}
	run := func(t *engine.Turn) { prove(t, r.Profile()) }
	return &engine.Task{Run: run, Lead: engine.Whole, Branches: true}
}
