// Package engine runs the methods of a static search. It keeps the best load, counts the work,
// and decides whose turn it is. It knows no method, and a method knows no other.
//
// docs/theory/bounds.md says why the bound of a search holds.
package engine

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
)

// Engine searches with a list of methods. While the instances that it is given have one and the
// same Risk, it keeps what it and its methods have learnt of the weights, so asking again with
// other values, rules or objective is cheap. It is not safe for concurrent use.
type Engine struct {
	methods []Method
	risk    risk.Risk
	memory  *memory
}

// New returns an engine. Methods have their first turn in the order of the list.
func New(methods []Method) *Engine { return &Engine{methods: methods} }

// Request says how to search. The zero value asks for a proof, on one goroutine.
type Request struct {
	Gap float64 // stop when the optimum is proven to be at most 1 + Gap times the answer
	// Nodes limits the nodes of all the methods that branch together, and each other method to
	// the work of as many. 0 is no limit.
	Nodes   int
	Workers int // no result depends on it

	Cutoff *float64 // if not nil, only loads that are worth more are wanted
	Starts [][]int  // counts to try first; those that break a rule or a supply are passed over
	Pool   int      // the number of good loads to return
	// HeuristicsOnly leaves out the provers. The bound is then that of the presolvers.
	HeuristicsOnly bool
}

// Result is the answer of a search.
type Result struct {
	Counts []int // nil if no feasible load above the cutoff was found
	problem.Report
	Status     solvers.Status // Optimal, Limit or Infeasible
	UpperBound float64        // no load is worth more; it is the cutoff if none is proven to beat that
	Nodes      int
	Pool       []Pooled     // the best loads that the search met, by falling value
	Box        *problem.Box // as the presolvers left it
}

// Solve searches until it has a proof, until ctx ends, or until it reaches a limit.
// It reports its progress to solvers.WithProgress.
func (e *Engine) Solve(ctx context.Context, in *problem.Instance, request Request) (Result, error) {
	if in.OnlyGreatestMatters() {
		result, err := e.Solve(ctx, in.WorstCase(), request)
		if result.Counts != nil {
			result.Report = in.Evaluate(ctx, result.Counts)
		}
		return result, err
	}
	if in.Risk == e.risk {
		e.memory.reused = true
	} else {
		e.risk = in.Risk
		e.memory = &memory{}
	}
	request.Workers = max(request.Workers, 1)
	s := &Search{
		Incumbent: newIncumbent(ctx, in, request, e.memory),
		Request:   request,
		Box:       in.WholeBox(),
		bound:     math.Inf(1),
	}
	for _, counts := range request.Starts {
		if in.Rules.Supplies(counts) {
			s.Offer(counts)
		}
	}
	newScheduler(s, e.methods).run()
	if s.err != nil {
		return Result{}, s.err
	}
	if s.concluded != nil {
		s.concluded.Pool = s.pool.loads
		return *s.concluded, nil
	}
	result := s.result(s.bound)
	result.Box = s.Box
	return result, nil
}
