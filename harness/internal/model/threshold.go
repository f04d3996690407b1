package model

// Threshold says that in some situation a policy takes an action while the value held is below a level.
type Threshold struct {
	Situation string // "" if the policy has only one
	Action    string
	Below     float64
}

// Thresholded is an Instance whose policies are thresholds on the value held, which a study then plots.
type Thresholded interface {
	// Thresholds reads what Details.Brief wrote, since a study keeps no more of a decision.
	// Within a situation the levels rise. It returns nil for any other text.
	Thresholds(brief string, names Names) []Threshold
}
