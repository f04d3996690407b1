package adaptive

import (
	"cmp"
	"context"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
)

// Policy is a rule applied to a problem. It is safe for concurrent use.
type Policy struct {
	Value  float64        // the expected return from the full capacity and nothing held
	Error  float64        // of Value: a bound on an exact lattice, and otherwise an estimate
	Status solvers.Status // Limit if Error is above Tolerance; otherwise Optimal if the rule is proven to be
	First  int            // the action at the start

	kinds  []kind
	rule   Rule
	bands  []Band // for a tabulated rule
	fixed  fixedRule
	closed twoTypes
	start  State
	grid   grid    // on which Value was found
	played *Policy // the same rule on only the kinds that Value rests on

	optimum *memorylessOptimum // in a played policy, if Value was found without a grid
}

// Decision is what a policy does in a state.
type Decision struct {
	Action int     // Stop, or the index of the item to insert
	Value  float64 // the expected final return, the held value included
	Error  float64
}

// Solve evaluates a rule. If ctx ends during the search, or the problem is too large, the rule Optimal returns the best
// policy so far, and Value + Error bounds the optimum. Otherwise, if ctx ends before there is an answer, it returns ctx's error.
func Solve(ctx context.Context, p Problem, rule Rule) (*Policy, error) {
	if err := cmp.Or(p.Validate(), check.Between("rule", float64(rule), float64(Optimal), float64(SingleType))); err != nil {
		return nil, err
	}
	kinds, err := byRate(ctx, p.Items)
	if err != nil {
		return nil, err
	}
	base := &Policy{rule: rule, start: State{Remaining: p.Capacity}}
	if rule == SingleType {
		return bestSingleType(ctx, base, kinds)
	}
	policy := base.using(kinds)
	if rule == PolicyTwo && policy.closed == nil {
		return nil, check.Refuse(solvers.ErrUnsupported, "", "Policy Two needs unit values and exponential weights, and at most two undominated types")
	}
	return policy.evaluate(ctx)
}

// Follow evaluates the caller's own policy.
func Follow(ctx context.Context, p Problem, bands []Band) (*Policy, error) {
	if err := cmp.Or(p.Validate(), validateBands(bands, len(p.Items))); err != nil {
		return nil, err
	}
	kinds, err := byRate(ctx, p.Items)
	if err != nil {
		return nil, err
	}
	base := &Policy{rule: tabulated, bands: bands, start: State{Remaining: p.Capacity}}
	return base.using(kinds).evaluate(ctx)
}

// using returns the policy's rule applied to the given kinds, not yet evaluated.
func (p *Policy) using(kinds []kind) *Policy {
	q := &Policy{kinds: kinds, rule: p.rule, bands: p.bands, start: p.start}
	switch q.rule {
	case Greedy:
		q.fixed = greedyRule(kinds)
	case LookAhead:
		q.fixed = lookAheadRule(kinds)
	case tabulated:
		q.fixed = bandRule(kinds, q.bands)
	case PolicyN, PolicyTwo, SingleType:
		q.kinds = undominated(kinds)
		if q.rule != PolicyN && len(q.kinds) <= 2 && allWeights[dist.Exponential](q.kinds) {
			q.closed = q.kinds
		}
	}
	return q
}

func bestSingleType(ctx context.Context, base *Policy, kinds []kind) (*Policy, error) {
	var best *Policy
	ceiling := 0.0 // the most that any one type may be worth
	for i := range kinds {
		alone, err := base.using(kinds[i : i+1]).evaluate(ctx)
		if err != nil {
			return nil, err
		}
		ceiling = max(ceiling, alone.Value+alone.Error)
		if best == nil || alone.Value > best.Value {
			best = alone
		}
	}
	if ceiling > best.Value+best.Error {
		best.Error = ceiling - best.Value
		best.Status = best.status()
	}
	return best, nil
}

func (p *Policy) evaluate(ctx context.Context) (*Policy, error) {
	result, err := p.bestAt(ctx, p.start)
	if err != nil {
		return nil, err
	}
	p.Value = result.value
	p.Error = result.err
	p.Status = p.status()
	p.First = p.firstItem(result, p.start)
	p.played = result.policy
	p.played.grid = result.grid
	return p, nil
}

func (p *Policy) status() solvers.Status {
	switch {
	case !(p.Error <= Tolerance*p.Value):
		return solvers.Limit
	case p.rule == Optimal || p.rule == PolicyTwo || p.rule == PolicyN && policyNIsOptimal(p.kinds):
		return solvers.Optimal
	}
	return solvers.Heuristic
}

// firstItem returns the action, as Stop or an index among the problem's items, in the state that a result is for.
func (p *Policy) firstItem(result outcome, s State) int {
	if result.action == overflows { // only the whole table knows the item
		return p.item(actionIn(p.fixed(nil, s.Remaining), s.Held))
	}
	return result.policy.item(result.action)
}

// Decide returns the action and the value in any state, by solving again from there, so it is as
// accurate as Solve and may take as long. PolicyN, which remembers how far down the types it has gone, starts afresh.
func (p *Policy) Decide(ctx context.Context, s State) (Decision, error) {
	if err := cmp.Or(check.NonNegative("remaining", s.Remaining), check.NonNegative("held", s.Held)); err != nil {
		return Decision{}, err
	}
	result, err := p.bestAt(ctx, s)
	if err != nil {
		return Decision{}, err
	}
	return Decision{p.firstItem(result, s), result.value, result.err}, nil
}

// item turns a position among the kinds into an index among the problem's items.
func (p *Policy) item(action int) int {
	if action == Stop {
		return Stop
	}
	return p.kinds[action].index
}

// Map returns a quick look-up of the action in the states up to a corner, for drawing.
// Near the border between two actions it is only as accurate as a grid of some hundred rows.
func (p *Policy) Map(ctx context.Context, corner State) (func(State) int, error) {
	if err := cmp.Or(check.Positive("remaining", corner.Remaining), check.Positive("held", corner.Held)); err != nil {
		return nil, err
	}
	if optimum := p.memorylessOptimum(corner.Remaining); optimum != nil {
		return optimum.actionMap(ctx, corner)
	}
	switch {
	case p.closed != nil:
		return func(s State) int { return p.item(p.closed.action(s)) }, nil
	case p.fixed != nil:
		return func(s State) int { return p.item(actionIn(p.fixed(nil, s.Remaining), s.Held)) }, nil
	}
	start := State{Remaining: corner.Remaining}
	rows, ok := latticeRows(p.kinds, start)
	if !ok || rows.top > 1000 {
		rows = approximateRows(p.kinds, start, corner.Remaining/400)
	}
	g, _ := rows.withColumns(p.kinds, false, true)
	extent := corner.Held + g.extent()
	g.columnStep, g.exactCols = extent/4096, false
	if exact, ok := rows.withColumns(p.kinds, true, true); ok && extent/exact.columnStep <= 1<<14 {
		g = exact
	}
	g.cover(p.kinds, extent)
	g.everyState = true
	actions, err := p.tabulate(ctx, g)
	if err != nil {
		return nil, err
	}
	return func(s State) int { return p.item(actions.lookUp(len(actions.levels)-1, s.Remaining, s.Held)) }, nil
}
