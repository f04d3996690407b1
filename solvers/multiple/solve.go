package multiple

import (
	"cmp"
	"context"
	"math"
	"runtime"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/static"
)

// Solution is a solver's answer.
type Solution struct {
	Plan Plan // in the order of the knapsacks; nil if no feasible plan was found, and Evaluation is then empty
	Evaluation
	Status     solvers.Status
	UpperBound float64 // no plan is worth more; +Inf if the solver gives no bound
	Nodes      int     // the work that was done, in nodes of a static search

	// If the status is Infeasible, at most one of these says why. Both are empty if a short search
	// finds no cause.
	Conflict []Rule     // rules that no counts of the items meet together, whatever the knapsacks
	Unplaced []Unplaced // required copies that find no place
}

// Solve is BranchAndPrice without limits.
func Solve(ctx context.Context, p Problem) (Solution, error) {
	return BranchAndPrice(ctx, p, static.Limits{})
}

// BranchAndPrice finds the best plan. If it stops early, at a limit or when ctx ends, the status is
// Limit and UpperBound still holds. limits.Nodes limits all its work to that of so many nodes of a
// static search. It reports its progress to solvers.WithProgress.
func BranchAndPrice(ctx context.Context, p Problem, limits static.Limits) (Solution, error) {
	s, err := newSearch(ctx, p, limits)
	if err != nil {
		return Solution{}, err
	}
	s.run(s.methods()...)
	return s.solution(), nil
}

// stepper is a method of a search that works in short steps.
type stepper interface {
	// step does some work, and counts it with package work.
	step()
	// share returns how much of the work the method now wants, beside the others. The prover wants 1.
	// A method that has nothing to do wants 0.
	share() float64
}

// search is what the methods share.
type search struct {
	*incumbent
	limits  static.Limits
	caller  context.Context
	counter *work.Counter

	copyOf []summary // by item

	// candidates are feasible loads that keep the rules of their knapsack, and may be in a good plan.
	candidates []*column
	// exhausted says that the prover has no node left, or no room for more. Its bound may still
	// be above the target, and the heuristics would then go on for ever.
	exhausted bool
}

func newSearch(ctx context.Context, p Problem, limits static.Limits) (*search, error) {
	in, err := newInstance(p)
	if err := cmp.Or(err, limits.Validate()); err != nil {
		return nil, err
	}
	limits.Workers = cmp.Or(limits.Workers, runtime.GOMAXPROCS(0))
	counted, counter := work.WithCounter(ctx)
	return &search{
		incumbent: newIncumbent(counted, in, limits.Gap),
		limits:    limits, caller: ctx, counter: counter, copyOf: in.summaries(),
	}, nil
}

// methods returns those of branch and price, in the order of their first turns.
func (s *search) methods() []stepper {
	combiner := newCombiner(s)
	return []stepper{newAnnealing(s), newProver(s), combiner, newWidening(combiner), newMeanPricing(s)}
}

// run gives each step to the method that is furthest behind its share. It counts work and not
// time, so that a search can be repeated exactly.
func (s *search) run(methods ...stepper) {
	used := make([]float64, len(methods)) // the work of each step, over the share at that time
	now := 0.0
	for !s.finished() && !s.exhausted && !s.stopped() {
		next := -1
		for n, m := range methods {
			if m.share() == 0 {
				used[n] = max(used[n], now) // an idle method saves no turns for later
			} else if next < 0 || used[n] < used[next] {
				next = n
			}
		}
		if next < 0 {
			return
		}
		now = used[next]
		share, before := methods[next].share(), s.counter.Nodes()
		methods[next].step()
		work.Add(s.ctx, work.PerNode/100) // so that every step counts
		used[next] += float64(s.counter.Nodes()-before) / share
	}
}

// stopped reports whether the time or the work is used up.
func (s *search) stopped() bool { return s.ctx.Err() != nil || s.nodesLeft() <= 0 }

func (s *search) nodesLeft() int { return cmp.Or(s.limits.Nodes, math.MaxInt) - s.counter.Nodes() }

// list makes a feasible load that keeps the rules of its knapsack a candidate.
func (s *search) list(col *column) {
	if !col.listed {
		col.listed = true
		s.candidates = append(s.candidates, col)
	}
}

// solution reports the best plan and what is proven.
func (s *search) solution() Solution {
	answer := Solution{Status: solvers.Limit, UpperBound: s.bound, Nodes: s.counter.Nodes()}
	if !s.found {
		if s.finished() {
			answer.Status, answer.UpperBound = solvers.Infeasible, math.Inf(-1)
			answer.Conflict, answer.Unplaced = s.whyInfeasible(s.caller)
		}
		return answer
	}
	plan, columns := s.plan()
	answer.Plan = plan
	answer.Evaluation = s.evaluate(s.caller, plan, columns)
	answer.UpperBound = max(s.bound, answer.Value+answer.Error)
	if s.bound <= s.value.Lo+s.tolerance(s.value.Lo) {
		answer.Status = solvers.Optimal
	}
	return answer
}
