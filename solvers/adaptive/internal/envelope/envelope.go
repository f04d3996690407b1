// Package envelope computes the optimum of the adaptive broken knapsack when items have unit values and
// the weights are all exponential or all geometric. With unit values 0 = u_0 < u_1 < … < u_n,
//
//	V(r, v) = max over k of f_k(v + u_k·r),    f_0(s) = max(s, 0),
//
// and it is optimal to insert a type whose term is the greatest, or to stop if that is f_0. On the line of states
// with v + u_k·r = s, f_k(s) is the peak of q, the value of one item of type k followed by the best lower term.
// Each f_k is convex, rises, and is tabulated only where it is needed. docs/theory/policy-n.md has the proof.
package envelope

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
)

const (
	// Accuracy is the relative error of a value: a bound with geometric weights, and an estimate with exponential ones.
	Accuracy = 1e-9
	// Stop is the action that keeps the held value. Any other action is a position among the types.
	Stop = -1

	// leastShares is the fewest parts into which Accuracy is divided. Each f_k may add one part to the error.
	leastShares = 10
	// maxLookUps is the most readings of the f_k for one state: several seconds.
	maxLookUps = 1 << 28
	// lookUpsPerCheck is how many readings pass between two looks at the context.
	lookUpsPerCheck = 1 << 12
)

// Type is a type of item.
type Type struct {
	UnitValue  float64 // positive
	MeanWeight float64 // positive, and at least 1 if the weight is geometric
}

// Envelope is the optimal value function. It is safe for concurrent use, and no answer depends on earlier questions.
type Envelope struct {
	terms     []term // terms[0] stands for stopping
	geometric bool
	horizon   float64 // with geometric weights, the greatest remaining capacity
	tolerance float64 // the relative error that one f_k may add
	lowest    int     // the first cell of every table ends at 2^lowest
	cells     atomic.Int64
}

// Exponential returns the envelope of types with exponential weights, given in strictly rising order of unit value.
func Exponential(types []Type) *Envelope {
	e := &Envelope{terms: make([]term, 1+len(types)), tolerance: Accuracy / float64(max(len(types), leastShares))}
	for i, t := range types {
		e.terms[i+1].Type = t
	}
	if len(types) > 0 {
		_, e.lowest = math.Frexp(types[0].UnitValue * types[0].MeanWeight)
	}
	return e
}

// Geometric is like Exponential for weights on 1, 2, …. The remaining capacity in every state must be
// a whole number and at most the horizon.
func Geometric(types []Type, horizon float64) *Envelope {
	e := Exponential(types)
	e.geometric = true
	e.horizon = horizon
	if len(types) > 0 {
		_, e.lowest = math.Frexp(types[0].UnitValue)
	}
	return e
}

// Decide returns the optimal action in a state, and the state's value.
func (e *Envelope) Decide(ctx context.Context, remaining, held float64) (action int, value float64, err error) {
	q := query{Envelope: e, ctx: ctx}
	action, value = e.choose(remaining, held, func(k int, s, _ float64) point { return q.peak(k, s) })
	work.Add(ctx, q.lookUps*work.PerState)
	return action, value, q.err
}

// Action returns the optimal action from the tables, which is quicker than Decide when many states are asked about.
func (e *Envelope) Action(ctx context.Context, remaining, held float64) (int, error) {
	q := query{Envelope: e, ctx: ctx}
	action, _ := e.choose(remaining, held, q.lookUp)
	return action, q.err
}

// choose returns the greatest term and its action. A type must beat the lower ones by more than the
// error, because going on with it for too long risks an overflow, while leaving it early costs only the difference.
func (e *Envelope) choose(remaining, held float64, f func(k int, s, floor float64) point) (action int, value float64) {
	clearlyMore := 1 + e.tolerance*float64(len(e.terms)-1)
	action = Stop
	value = held
	chosen := held
	for k := 1; k < len(e.terms) && remaining > 0; k++ {
		worth := f(k, held+e.terms[k].UnitValue*remaining, chosen).value
		if worth > clearlyMore*chosen {
			action = k - 1
			chosen = worth
		}
		value = max(value, worth)
	}
	return action, value
}

// query is the work on one state. Once err is set, its results mean nothing and none is stored.
type query struct {
	*Envelope
	ctx     context.Context
	lookUps int
	err     error
}

// count notes one reading of a table, and sets err if the work must end.
func (q *query) count() {
	q.lookUps++
	if q.lookUps%lookUpsPerCheck != 0 || q.err != nil {
		return
	}
	q.err = q.ctx.Err()
	if q.lookUps >= maxLookUps {
		q.err = check.Refuse(solvers.ErrTooLarge, "capacity", "the value function needs more than %d look-ups", maxLookUps)
	}
}

// peak computes f_k(s) from the lower terms.
func (q *query) peak(k int, s float64) point {
	l := line{query: q, k: k, s: s}
	switch {
	case s <= 0:
		return point{}
	case q.geometric:
		return l.geometricPeak()
	}
	return l.exponentialPeak()
}

// line is the set of states with v + u_k·r = s, along which type k moves. A state on it is named by r.
type line struct {
	*query
	k int
	s float64
}

// drift returns how fast the argument of f_j falls as r rises.
func (l line) drift(j int) float64 { return l.terms[l.k].UnitValue - l.terms[j].UnitValue }

// term returns the term of a lower type j at r.
func (l line) term(j int, r float64) point { return l.lookUp(j, l.s-l.drift(j)*r, math.Inf(-1)) }

// greatest returns the greatest lower term at r, and its type. A tie goes to the guess.
func (l line) greatest(r float64, guess int) (point, int) {
	best := l.term(guess, r)
	leader := guess
	for j := l.k - 1; j >= 0; j-- {
		if j == guess {
			continue
		}
		rival := l.lookUp(j, l.s-l.drift(j)*r, best.value)
		if rival.value > best.value {
			best = rival
			leader = j
		}
	}
	return best, leader
}

// geometricPeak follows q(r + 1) = p·U(r) + (1 − p)·q(r), where U is the greatest lower term, while q rises.
func (l line) geometricPeak() point {
	p := 1 / l.terms[l.k].MeanWeight
	var q, u point
	leader := 0
	for r := 0.0; r < l.horizon && l.err == nil; r++ {
		u, leader = l.greatest(r, leader)
		next := q.value + p*(u.value-q.value)
		if next <= q.value {
			break
		}
		q.value = next
		q.slope += p * (u.slope - q.slope)
	}
	return q
}
