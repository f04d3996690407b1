package model

import (
	"context"

	"github.com/stochknap/skp/harness/internal/table"
)

// StateKey is one part of a state, as --state names it.
type StateKey struct {
	Name   string
	IsItem bool // an item's name or number, rather than an amount
}

// State has a number for each StateKey: an amount that is not negative, or an item's number from 1.
type State map[string]float64

// Policy is the Details of an answer that acts on a state.
type Policy interface {
	Decide(ctx context.Context, s State) (Choice, error)
}

// Choice is what a policy does in one state. Its JSON is the answer's "state".
type Choice interface {
	// Lines puts the choice into words, with values to so many significant digits.
	Lines(names Names, digits int) []Line
}

// Insertion is the Choice of a policy that either inserts an item or stops.
type Insertion struct {
	Action string  `json:"action"`         // insert or stop
	Item   int     `json:"item,omitempty"` // from 1
	Value  float64 `json:"value"`
}

// NewInsertion returns the choice of an action, which is an item's index, or negative to stop.
func NewInsertion(action int, value float64) Insertion {
	if action < 0 {
		return Insertion{Action: "stop", Value: value}
	}
	return Insertion{Action: "insert", Item: action + 1, Value: value}
}

// Lines implements Choice.
func (c Insertion) Lines(names Names, digits int) []Line {
	return []Line{Linef("in that state", "%s, worth %s", names.InsertOrStop(c.Item-1), table.Readable(c.Value, digits))}
}
