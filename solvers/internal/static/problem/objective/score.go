package objective

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/load"
)

// Feasibility says what is proven of a load under a limit on the risk.
type Feasibility int

// A model without such a limit has only Feasible loads.
const (
	Feasible Feasibility = iota
	Undecided
	Infeasible
)

// Score is what an evaluation proves of a load.
type Score struct {
	Value       load.Range // the objective, whether or not the load is feasible
	Feasibility Feasibility
}

// Proven returns a value that the load is sure to reach, or −∞ if it may be infeasible.
func (s Score) Proven() float64 {
	if s.Feasibility != Feasible {
		return math.Inf(-1)
	}
	return s.Value.Lo
}

// Ceiling returns a value that the load cannot exceed, or −∞ if it is infeasible.
func (s Score) Ceiling() float64 {
	if s.Feasibility == Infeasible {
		return math.Inf(-1)
	}
	return s.Value.Hi
}

// Settled reports whether the load is known not to exceed the floor, or is feasible and known to
// the relative precision.
func (s Score) Settled(precision, floor float64) bool {
	return s.Ceiling() <= floor || s.Feasibility == Feasible && s.Value.Within(precision)
}
