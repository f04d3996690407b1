package arrivals

import (
	"context"
	"math"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/arrivals"
)

// maxSavedPrices keeps an answer's JSON to a few megabytes.
const maxSavedPrices = 200_000

// Summarise implements model.Summariser. If all offers have one weight, the best policy is a table
// of bid prices, which it adds so that the answer can be saved.
func (d *details) Summarise(ctx context.Context, _ []float64) (model.Details, error) {
	p := d.problem
	weight, isShared := sharedWholeWeight(p)
	if !d.isBest || !d.policy.Exact || !isShared || ctx.Err() != nil {
		return d, nil
	}
	columns := math.Floor(p.Capacity/weight) + 1
	if columns*float64(p.Periods) > maxSavedPrices {
		return d, nil
	}
	periods, rooms := make([]int, p.Periods), make([]float64, int(columns))
	for t := range periods {
		periods[t] = t + 1
	}
	// The rooms that can occur all leave the same remainder.
	reached := make([]float64, len(rooms))
	for j := range rooms {
		rooms[j] = float64(j) * weight
		reached[j] = p.Capacity - float64((columns-1-float64(j))*weight)
	}
	rows, err := d.policy.LeastValues(ctx, periods, reached, weight)
	if ctx.Err() != nil {
		return d, nil // the value stands without the table
	}
	if err != nil {
		return nil, err
	}
	for _, row := range rows {
		row[0] = 0 // nothing fits there
		for j := 1; j < len(row); j++ {
			row[j] = max(row[j]+p.RejectCost, 0) / weight
		}
	}
	saved := *d
	saved.prices = &arrivals.BidPrices{Prices: rows, Rooms: rooms}
	return &saved, nil
}

// sharedWholeWeight returns the weight of all offers, if it is one positive whole number. The
// multiples of such a weight are exact, so that no room falls into the wrong column.
func sharedWholeWeight(p *arrivals.Problem) (float64, bool) {
	weight := 0.0
	for i, item := range p.Items {
		least, greatest := item.Weight.Support()
		if least != greatest || i > 0 && least != weight {
			return 0, false
		}
		weight = least
	}
	return weight, weight >= 1 && weight == math.Floor(weight)
}
