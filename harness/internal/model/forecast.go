package model

import "github.com/stochknap/skp/solvers/forecast"

// Forecast is how a decision is expected to do on new events, when the weights are past ones.
type Forecast struct {
	OverflowProbability float64 `json:"overflow_probability"`
	Value               float64 `json:"value"`
}

// Logged is an Instance whose weights may come from a log.
type Logged interface {
	// Log returns the log, or nil if the problem has no history.
	Log() *forecast.Log
	// WithLog returns the same problem with the weights that another log gives. An item that is
	// forecast.NotLogged keeps its weight, and any other must have events.
	WithLog(log *forecast.Log, calibrate bool) (Instance, error)
}
