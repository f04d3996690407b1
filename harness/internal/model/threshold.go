package model

import (
	"math"
	"slices"
)

// Threshold says that in some situation a policy takes an action while the value held is below a
// level. Its JSON is part of a saved job.
type Threshold struct {
	Situation string  `json:"situation,omitempty"` // "" if the policy has only one
	Action    string  `json:"action"`
	Below     float64 `json:"below"`
}

// Thresholded is the Details of a policy of thresholds on the value held, which a study then plots.
type Thresholded interface {
	// Thresholds lists them by situation. Within a situation the levels rise.
	Thresholds(Names) []Threshold
}

// Thresholds returns those of the answer's policy, or nil if it has none to plot.
func (a *Answer) Thresholds(names Names) []Threshold {
	policy, ok := a.Details.(Thresholded)
	if !ok {
		return nil
	}
	thresholds := policy.Thresholds(names)
	// A user's policy may never stop, and neither an axis nor JSON can hold that level.
	if slices.ContainsFunc(thresholds, func(t Threshold) bool { return math.IsInf(t.Below, 0) }) {
		return nil
	}
	return thresholds
}
