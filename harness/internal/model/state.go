package model

import (
	"context"
	"strconv"

	"github.com/stochknap/skp/harness/internal/table"
)

// StateKey is one part of a state, as --state names it.
type StateKey struct {
	Name   string
	IsItem bool // an item's name or number, rather than an amount
	// IsItems is for copies of any items, as in "hip|2 × knee". It is the last key, and may be left
	// out if there are none.
	IsItems bool
}

// State has a number for each StateKey: an amount that is not negative, or an item's number from 1.
// A key with IsItems has a number for each item instead.
type State map[string]float64

// AddCopies adds copies of an item to a key with IsItems.
func (s State) AddCopies(key string, item, copies int) { s[copiesKey(key, item)] += float64(copies) }

// Copies returns how many copies of an item a key with IsItems has.
func (s State) Copies(key string, item int) int { return int(s[copiesKey(key, item)]) }

func copiesKey(key string, item int) string { return key + "." + strconv.Itoa(item) }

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
