package multiple

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
)

// mostKnown is how many evaluated loads the classes keep together, in some 100 MB.
const mostKnown = 300_000

// column is an evaluated load of one knapsack. Its terms and class never change.
type column struct {
	class int
	terms []load.Term // of kinds, in their order, each with a positive count

	worth    load.Range // the objective of the class's static problem, less the knapsack's cost
	feasible bool       // it is proven to keep the limit on the risk, if there is one
	tails    load.Tails
	effort   load.Effort // of its evaluation

	listed bool // the search has it among its candidates
}

// count returns the load's copies of a kind.
func (c *column) count(kind int) int {
	for _, t := range c.terms {
		if t.Type >= kind {
			if t.Type == kind {
				return t.Count
			}
			break
		}
	}
	return 0
}

// column evaluates a load, or recalls it. It does not keep the terms, and does not check the rules.
func (in *instance) column(ctx context.Context, class int, terms []load.Term, effort load.Effort) *column {
	c := in.classes[class]
	var buffer [64]byte
	key := buffer[:0]
	for _, t := range terms {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(t.Type)), uint64(t.Count))
	}
	col := c.known[string(key)]
	if col == nil {
		if len(c.known)*len(in.classes) > mostKnown {
			clear(c.known)
		}
		col = &column{class: class, terms: slices.Clone(terms), tails: load.Unknown}
		c.known[string(key)] = col
	} else if col.effort >= effort {
		return col
	}
	col.effort = effort
	gross := c.one.ExactGross(terms)
	settled := func(t *load.Tails) bool { return in.settled(c.one.Objective.Score(gross, t)) }
	if !settled(&col.tails) || col.tails == load.Unknown {
		col.tails = col.tails.Meet(c.one.Risk.Tails(ctx, terms, effort, settled))
		work.Add(ctx, c.workOfEvaluation(terms))
	}
	score := c.one.Objective.Score(gross, &col.tails)
	col.worth = score.Value.Plus(load.Exactly(-c.Cost))
	col.feasible = score.Feasibility == objective.Feasible
	return col
}

// settled reports whether a load is known well enough for any plan that has it.
func (in *instance) settled(score objective.Score) bool {
	const share = 0.01 // of what the tolerance allows a plan
	switch score.Feasibility {
	case objective.Infeasible:
		return true
	case objective.Undecided:
		return false
	}
	return score.Value.Width() <= share*in.tolerance(math.Abs(score.Value.Lo))
}

// workOfEvaluation returns about how many operations the evaluation of a load takes.
func (c *class) workOfEvaluation(terms []load.Term) int {
	const perNormalTerm, perOtherTerm = 100, work.PerNode / 10
	if c.hasNormalTotals() {
		return perNormalTerm * (len(terms) + 10)
	}
	return perOtherTerm * len(terms)
}

// termsOf returns the kinds that have a positive count.
func termsOf(counts []int) []load.Term {
	var terms []load.Term
	for k, count := range counts {
		if count > 0 {
			terms = append(terms, load.Term{Type: k, Count: count})
		}
	}
	return terms
}
