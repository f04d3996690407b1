package convolution

import (
	"math"
	"slices"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers/internal/static/engine"
)

const (
	// annealingLead finds a good load before the first table is built for it.
	annealingLead = 750
	// Annealing has about a fifth of the work on grids, which is most of the work on lumpy weights.
	lumpyAnnealingShare, smoothAnnealingShare = 2, 0.25
	// warmUp is the work before which the tables are too coarse to show what their bound is worth.
	warmUp = 10_000
)

// Annealing and Method apply to independent weights and a fixed capacity.
var (
	Annealing = engine.Method{Name: "annealing", Role: engine.Heuristic, Plan: planAnnealing}
	Method    = engine.Method{Name: "convolution", Role: engine.Prover, Plan: planProof}
)

// problemOf returns nil if the weights cannot be convolved, or if there are too many.
func problemOf(s *engine.Search) *Problem {
	const mostTypes, mostCopies = 5000, 200_000 // beyond these, one move of the annealer is slow
	laws := s.Laws()
	if laws == nil {
		return nil
	}
	var types, copies int
	for _, most := range s.Box.Most {
		types += min(most, 1)
		copies += most
	}
	if _, greatest := s.GrossRange(s.Box); greatest <= 0 || types > mostTypes || copies > mostCopies {
		return nil
	}
	return &Problem{
		Objective: s.Objective, Capacity: s.Risk.Capacity().Mean, Values: s.Values, Weights: laws,
		Least: s.Box.Least, Most: s.Box.Most, Rules: s.Rules,
		Rankings: s.Box.Rankings, MostMean: s.Box.Mean, Workers: s.Request.Workers,
		grids: engine.Keep[gridCache](s, "convolution"),
	}
}

func planAnnealing(s *engine.Search) *engine.Task {
	p := problemOf(s)
	if p == nil {
		return nil
	}
	task := &engine.Task{Lead: annealingLead * p.effort(), Share: smoothAnnealingShare}
	if s.Lumpy() {
		task.Share = lumpyAnnealingShare
	}
	task.Run = func(t *engine.Turn) {
		annealer := NewAnnealer(p, t)
		for t.Spend(annealer.Advance(t.Ctx, t.Counts(t.Best())) / work.PerNode) {
		}
	}
	return task
}

func planProof(s *engine.Search) *engine.Task {
	p := problemOf(s)
	if p == nil {
		return nil
	}
	task := &engine.Task{Share: 1}
	if s.Lumpy() && s.Rules.Free() { // the table does not know the rules
		task.WarmUp = warmUp
	}
	task.Run = func(t *engine.Turn) {
		prover := NewProver(t.Ctx, p, t, func() float64 { return typicalRisk(t.Search) })
		for more := prover != nil; more; {
			operations := prover.Advance(t.Ctx)
			t.Prove(prover.Bound())
			more = t.Spend(operations / work.PerNode)
		}
	}
	return task
}

// typicalRisk returns about the risk of the best load. Without a limit, it is the risk that would
// cost a good load a hundredth of its worth.
func typicalRisk(s *engine.Search) float64 {
	const share = 0.01
	if level, limited := s.Objective.Limit(); limited {
		return level
	}
	gross := max(s.Best().Gross, slices.Max(s.Values))
	ceiling := s.Objective.Ceiling(1 / math.Sqrt(gross))
	return share * gross * ceiling.PerValue / ceiling.PerRisk
}
