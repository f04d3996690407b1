package model

import "context"

// Summariser is Details that can say more of the outcome, at a cost that the jobs of a study do not pay.
type Summariser interface {
	// Summarise returns a copy with that summary. Its quantiles are at the levels, or at its own if there are none.
	Summarise(ctx context.Context, levels []float64) (Details, error)
}

// Summarise adds the summary of the outcome, if the family has one.
func (a *Answer) Summarise(ctx context.Context, levels []float64) error {
	summariser, ok := a.Details.(Summariser)
	if !ok {
		return nil
	}
	details, err := summariser.Summarise(ctx, levels)
	if err != nil {
		return err
	}
	a.Details = details
	return nil
}
