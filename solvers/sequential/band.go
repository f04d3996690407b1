package sequential

import (
	"fmt"
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Band says to take an item if Above < weight held ≤ UpTo and the item weighs at most MaxWeight.
// Each may be infinite. MaxWeight must be +Inf unless weights are revealed Before.
type Band struct {
	Above, UpTo float64
	MaxWeight   float64
}

// Always returns the band that takes an item in every state.
func Always() Band { return Band{Above: math.Inf(-1), UpTo: math.Inf(1), MaxWeight: math.Inf(1)} }

// atMost reports whether x ≤ limit, but for the binary rounding of a sum.
func atMost(x, limit float64) bool { return x <= withSlack(limit) }

func withSlack(limit float64) float64 {
	if math.IsInf(limit, 0) {
		return limit
	}
	return limit + numeric.Slack(math.Abs(limit))
}

// bandAt returns the band that holds a weight, or false if the item is skipped there.
func bandAt(bands []Band, held float64) (Band, bool) {
	for _, band := range bands {
		if atMost(held, band.UpTo) {
			return band, !atMost(held, band.Above)
		}
	}
	return Band{}, false
}

func takes(bands []Band, held, weight float64) bool {
	band, ok := bandAt(bands, held)
	return ok && atMost(weight, band.MaxWeight)
}

// appendBand adds a band to a rising list, and joins it to the last one if it continues that.
func appendBand(bands []Band, band Band) []Band {
	last := len(bands) - 1
	if last >= 0 && bands[last].UpTo == band.Above && bands[last].MaxWeight == band.MaxWeight {
		bands[last].UpTo = band.UpTo
		return bands
	}
	return append(bands, band)
}

func (p Problem) checkBands(take [][]Band) error {
	if len(take) != len(p.Items) {
		return invalid(0, "take", fmt.Sprintf("needs a list of bands for each of the %d items, not %d lists", len(p.Items), len(take)))
	}
	for i, bands := range take {
		end := math.Inf(-1)
		for _, band := range bands {
			switch {
			case !(band.Above >= end && band.UpTo > band.Above):
				return invalid(i+1, "take", "the bands must rise, and may neither overlap nor be empty")
			case math.IsNaN(band.MaxWeight):
				return invalid(i+1, "take", "the limit on the weight is not a number")
			case p.Reveal == After && !math.IsInf(band.MaxWeight, 1):
				return invalid(i+1, "take", "a band cannot limit the weight, which is seen only after the choice")
			}
			end = band.UpTo
		}
	}
	return nil
}
