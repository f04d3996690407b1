// Package burglar solves the adaptive knapsack with exponential capacity of chapter 4, also known as the burglar problem.
//
// With value r held, one may stop, or try an item of type i. It succeeds with probability q_i and
// then adds R_i; a failure loses everything.
//
//	V(r) = max( r, max_i q_i·E[V(r + R_i)] )
//
// It is optimal to stop exactly from max_i b_i on, where b_i = q_i·E[R_i]/(1 − q_i). If every R_i is
// exponential, [Solve] uses the switch-point scheme of §4.2.1, which is exact up to rounding.
// For any other non-negative R_i it refines a grid to [Tolerance] or better.
package burglar

import (
	"cmp"
	"context"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/renewal"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/sim"
)

const (
	// Tolerance is the relative error above which an answer has status Limit.
	Tolerance = renewal.Tolerance
	// Stop is the action that keeps the held value. Any other action is the index of an item.
	Stop = -1

	maxTypes = 1000
)

// Item is a type of item. Give Success and Value; or a Weight, with either Value or UnitValue.
type Item struct {
	Success   float64   // q, from 0 to below 1
	Weight    dist.Dist // succeeds if it fits in the exponential capacity
	Value     dist.Dist // independent of the weight
	UnitValue float64   // the value of a unit of weight
}

// Problem is an instance of the model.
type Problem struct {
	MeanCapacity float64 // of the exponential capacity; needed only by items that have a Weight
	Items        []Item
}

func (p Problem) items() ([]renewal.Item, error) {
	specs := make([]renewal.Spec, len(p.Items))
	for i, item := range p.Items {
		specs[i] = renewal.Spec(item)
	}
	return renewal.NewItems(specs, p.MeanCapacity, maxTypes)
}

// Validate returns a *solvers.Error if the problem is malformed or unbounded.
func (p Problem) Validate() error {
	_, err := p.items()
	return err
}

// Gamble is what an item comes to, however it was given.
type Gamble struct {
	Success  float64 // q
	MeanGain float64 // E[R]
	Critical float64 // b: the held value at which stopping ties with one last try
}

// Gambles returns each item's gamble.
func (p Problem) Gambles() ([]Gamble, error) {
	items, err := p.items()
	var gambles []Gamble
	for _, it := range items {
		gambles = append(gambles, Gamble{it.Success, it.Mean, it.Critical()})
	}
	return gambles, err
}

// Rule is a way to choose actions.
type Rule int

const (
	// Optimal is the best policy.
	Optimal Rule = iota
	// LookAhead does what would be best if it were the last try.
	LookAhead
	// SingleType is the best policy that uses one type only.
	SingleType
)

// Stretch uses one item from the end of the previous stretch, or from zero, to just below a held value.
type Stretch struct {
	Below float64
	Item  int
}

// Policy is a rule applied to a problem. It is safe for concurrent use.
type Policy struct {
	Value     float64 // the expected return from nothing held
	Error     float64 // an estimate of the error in Value
	Status    solvers.Status
	Stretches []Stretch // rising; the policy stops from the end of the last

	items   []renewal.Item
	optimal bool
	closed  *logLinear
}

// Solve evaluates a rule. If ctx ends before it has any answer, it returns ctx's error.
func Solve(ctx context.Context, p Problem, rule Rule) (*Policy, error) {
	items, err := p.items()
	if err = cmp.Or(err, check.Between("rule", float64(rule), float64(Optimal), float64(SingleType))); err != nil {
		return nil, err
	}
	switch rule {
	case LookAhead:
		return (&Policy{items: items, Stretches: lookAhead(items)}).evaluate(ctx)
	case SingleType:
		return bestSingleType(ctx, items)
	}
	return optimise(ctx, items)
}

// Follow evaluates the caller's own policy.
func Follow(ctx context.Context, p Problem, stretches []Stretch) (*Policy, error) {
	items, err := p.items()
	if err != nil {
		return nil, err
	}
	for k, s := range stretches {
		if err := check.NonNegative("switch_points", s.Below); err != nil {
			return nil, err
		} else if k > 0 && s.Below < stretches[k-1].Below {
			return nil, check.Invalid("switch_points", "must rise, up to stop_at")
		} else if s.Item < 0 || s.Item >= len(items) {
			return nil, check.Invalid("items", "stretch %d names an item that the problem does not have", k+1)
		}
	}
	return (&Policy{items: items, Stretches: slices.Clone(stretches)}).evaluate(ctx)
}

func optimise(ctx context.Context, items []renewal.Item) (*Policy, error) {
	policy := &Policy{items: items, optimal: true}
	if slices.ContainsFunc(items, func(it renewal.Item) bool { return !it.IsExponential() }) {
		return policy.evaluate(ctx)
	}
	closed, err := switchPoints(ctx, items)
	if err != nil {
		return nil, err
	}
	policy.closed = closed
	policy.Stretches, policy.Value, policy.Status = policy.closed.stretches(), policy.closed.value(0), solvers.Optimal
	policy.Error = 1e-12 * policy.Value
	return policy, nil
}

func bestSingleType(ctx context.Context, items []renewal.Item) (*Policy, error) {
	best := &Policy{items: items, Status: solvers.Heuristic}
	for i := range items {
		alone, err := optimise(ctx, items[i:i+1])
		if err != nil {
			return nil, err
		}
		if alone.Value > best.Value {
			best.Value, best.Error, best.Stretches = alone.Value, alone.Error, []Stretch{{items[i].Critical(), i}}
		}
		if alone.Status == solvers.Limit {
			best.Status = solvers.Limit
		}
	}
	return best, nil
}

// lookAhead walks the upper envelope of the lines q·(r + E R) until it meets r.
func lookAhead(items []renewal.Item) (stretches []Stretch) {
	height := func(i int) float64 { return items[i].Success * items[i].Mean }
	current := 0
	for i := range items {
		if height(i) > height(current) {
			current = i
		}
	}
	for from := 0.0; current != Stop; {
		end, next := items[current].Critical(), Stop
		for i := range items {
			if lead := items[i].Success - items[current].Success; lead > 0 && (height(current)-height(i))/lead < end {
				end, next = (height(current)-height(i))/lead, i
			}
		}
		if end > from {
			stretches, from = append(stretches, Stretch{end, current}), end
		}
		current = next
	}
	return stretches
}

// StopAt returns the held value from which the policy stops.
func (p *Policy) StopAt() float64 {
	if len(p.Stretches) == 0 {
		return 0
	}
	return p.Stretches[len(p.Stretches)-1].Below
}

// Action returns Stop, or the index of the item to try.
func (p *Policy) Action(held float64) int {
	if rest := stretchesFrom(p.Stretches, held); len(rest) > 0 {
		return rest[0].Item
	}
	return Stop
}

// ValueAt returns the expected final return with a value held, that value included.
// Unless there is a closed form it solves again from there, so it is as accurate as Solve.
func (p *Policy) ValueAt(ctx context.Context, held float64) (float64, error) {
	if err := check.NonNegative("held", held); err != nil {
		return 0, err
	}
	if p.closed != nil {
		return p.closed.value(held), nil
	}
	result, _, err := p.refine(ctx, held)
	if err != nil {
		return 0, err
	}
	return result.Values[0], nil
}

// Simulate plays the policy from nothing held. Summary.Overflow is the share of runs that end in a failure.
func (p *Policy) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	attempts, longest := renewal.Attempters(p.items)
	return renewal.Simulate(ctx, opts, longest, func(rng *stream.Stream, run renewal.Run) (float64, bool) {
		held := 0.0
		for action := p.Action(held); action != Stop && run.Continues(); action = p.Action(held) {
			gain, succeeded := attempts[action](rng)
			if !succeeded {
				return 0, true
			}
			held += gain
		}
		return held, false
	})
}
