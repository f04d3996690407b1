package model

import "cmp"

// Goal says which way an answer's value should go. The zero value maximises the expected return.
//
// Values and bounds are kept as the user reads them, and whatever compares two of them goes through
// Merit. Only solvers.Progress carries merits, since the solvers of the library all maximise.
type Goal struct {
	Minimised string // what the value counts, such as "knapsacks", if less of it is better
}

// Minimiser is an Instance whose value is to be as small as possible. Its answers have a LowerBound
// and no UpperBound.
type Minimiser interface {
	// Minimises returns what the value counts, as a label for people.
	Minimises() string
}

// GoalOf returns the goal of an instance.
func GoalOf(in Instance) Goal {
	if m, ok := in.(Minimiser); ok {
		return Goal{Minimised: m.Minimises()}
	}
	return Goal{}
}

// Minimises reports whether a smaller value is better.
func (g Goal) Minimises() bool { return g.Minimised != "" }

// Merit gives a value, or a difference of values, the sign with which more is better. It is its own
// inverse.
func (g Goal) Merit(value float64) float64 {
	if g.Minimises() {
		return 0 - value // −0 would be printed with its sign
	}
	return value
}

// Label returns what to call the value.
func (g Goal) Label() string { return cmp.Or(g.Minimised, "expected return") }

// Word returns the wording that suits the goal.
func (g Goal) Word(ifMaximised, ifMinimised string) string {
	if g.Minimises() {
		return ifMinimised
	}
	return ifMaximised
}

// Bound returns the value that no decision betters, or nil if the solver gives none.
func (a *Answer) Bound() *float64 { return cmp.Or(a.UpperBound, a.LowerBound) }
