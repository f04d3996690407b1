// Package solvers holds what every model family shares: the status of an
// answer, the kinds of error, and progress. The models are in its subpackages:
//
//   - static: choose all counts before any weight is known
//   - multiple: the same for several knapsacks, and packing into the fewest
//   - kept: insert items one at a time until one does not fit, and keep what was earned
//   - adaptive: insert items one at a time or stop, since an overflow loses everything
//   - burglar: the same against an exponential capacity
//   - markov: the same when item types arrive by a Markov chain
//   - sequential: take or skip items that are offered in order, and pay for overflow
//   - arrivals: take or reject offers that arrive at random before a deadline
//
// Package dist gives the distributions and package sim the simulation settings.
// Package forecast says how a plan that was made from a log will do on new events.
// Section numbers refer to Kai Chen, Variants of Stochastic Knapsack Problems,
// University of Southern California, 2013.
package solvers

import (
	"errors"
	"fmt"
)

// Status says how much is known about an answer.
type Status string

const (
	// Optimal means that no decision is better by more than the solver's stated tolerance.
	Optimal Status = "optimal"
	// Heuristic means that the method makes no claim about the optimum.
	Heuristic Status = "heuristic"
	// Limit means that an exact method stopped short of its tolerance.
	Limit Status = "limit"
	// Infeasible means that the problem is proven to allow no decision.
	Infeasible Status = "infeasible"
)

// The kinds of refusal, for errors.Is.
var (
	ErrInvalid     = errors.New("invalid")
	ErrUnbounded   = errors.New("unbounded")
	ErrUnsupported = errors.New("not supported")
	ErrTooLarge    = errors.New("too large")
)

// Error is a refusal that names the parameter at fault.
type Error struct {
	Kind   error  // ErrInvalid, ErrUnbounded, ErrUnsupported or ErrTooLarge
	Item   int    // the item, counted from 1; 0 for the problem as a whole
	Field  string // as a problem file spells it, such as "weight.mean"; may be empty
	Reason string
}

func (e *Error) Error() string {
	text := e.Cause()
	if e.Field != "" {
		text = e.Field + ": " + text
	}
	if e.Item > 0 {
		text = fmt.Sprintf("item %d: %s", e.Item, text)
	}
	return text
}

// Cause is the message without the item and the field.
func (e *Error) Cause() string {
	if e.Kind == ErrInvalid {
		return e.Reason
	}
	return fmt.Sprintf("%v: %s", e.Kind, e.Reason)
}

// Unwrap returns the kind.
func (e *Error) Unwrap() error { return e.Kind }
