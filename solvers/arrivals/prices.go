package arrivals

import (
	"math"
	"slices"
	"sort"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// BidPrices is a policy that puts a price on a unit of weight. It takes an offer that fits if
//
//	value + reject cost ≥ price · weight.
//
// Two sides that differ only by rounding count as equal.
type BidPrices struct {
	// Prices has one row for all periods, or one for each. A row has a price for each of Rooms, or
	// one price if there are no Rooms. No price is negative.
	Prices [][]float64
	// Rooms has the least room at which each column applies. It rises from 0, and may be nil.
	Rooms []float64
}

// OnePrice returns the bid prices that are the same in every state.
func OnePrice(price float64) BidPrices { return BidPrices{Prices: [][]float64{{price}}} }

// Validate returns a *solvers.Error if the prices do not suit a problem with so many periods.
func (b BidPrices) Validate(periods int) error {
	if n := len(b.Prices); n != 1 && n != periods {
		return check.Invalid("prices",
			"needs one entry, or one for each of the %d periods, not %d", periods, n)
	}
	for k, room := range b.Rooms {
		if k == 0 && room != 0 || k > 0 && !(room > b.Rooms[k-1]) || math.IsInf(room, 0) {
			return check.Invalid("rooms",
				"must be finite and rise from 0, but entry %d is %g", k+1, room)
		}
	}
	columns := max(len(b.Rooms), 1)
	for t, row := range b.Prices {
		if len(row) != columns {
			return check.Invalid("prices", "period %d has %d prices, not %d", t+1, len(row), columns)
		}
		for _, price := range row {
			if !(price >= 0 && price <= math.MaxFloat64) {
				return check.Invalid("prices",
					"must be finite and not negative, not %g as in period %d", price, t+1)
			}
		}
	}
	return nil
}

func (b BidPrices) clone() *BidPrices {
	c := BidPrices{Rooms: slices.Clone(b.Rooms)}
	for _, row := range b.Prices {
		c.Prices = append(c.Prices, slices.Clone(row))
	}
	return &c
}

// anyOffer is the price that takes even an offer of negative value.
const anyOffer = -1

// price returns an entry of the table, a little lower so that a tie is taken despite rounding.
func (b *BidPrices) price(t, column int) float64 {
	return b.Prices[min(t, len(b.Prices)-1)][column] * (1 - numeric.FitSlack)
}

// edges returns the rooms at which the column changes.
func (b *BidPrices) edges() []float64 {
	if b == nil || len(b.Rooms) == 0 {
		return nil
	}
	return b.Rooms[1:]
}

// column returns the column for a room, which rounding may have made too small by slack.
func (b *BidPrices) column(room, slack float64) int {
	edges := b.edges()
	return sort.Search(len(edges), func(k int) bool { return edges[k] > room+slack })
}

// leastValue returns the least value at which a bid price takes an offer that fits.
func leastValue(price, weight, rejectCost float64) float64 {
	if price < 0 {
		return math.Inf(-1)
	}
	return float64(price*weight) - rejectCost
}
