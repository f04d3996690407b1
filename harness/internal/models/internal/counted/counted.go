// Package counted holds what the families share whose decision is counts of the items.
package counted

import (
	"fmt"
	"math"

	"github.com/stochknap/skp/harness/internal/table"
)

// Whole converts the counts of a decision in JSON, where many languages write 3 as 3.0.
func Whole(numbers []*float64) ([]int, error) {
	counts := make([]int, len(numbers))
	for i, count := range numbers {
		if count == nil || *count != math.Floor(*count) || math.Abs(*count) > math.MaxInt32 {
			return nil, fmt.Errorf("count %d is not a whole number within the limits", i+1)
		}
		counts[i] = int(*count)
	}
	return counts, nil
}

// Cancellation bounds the rounding in a load's total value, if that has terms of both signs.
// It is then no small share of the total: 0.1 + 0.2 − 0.3 comes to 6e-17, which must not count as
// better than taking nothing.
func Cancellation(value func(item int) float64, counts []int) float64 {
	const unitRoundoff = 0x1p-53
	var gains, costs, terms float64
	whole := true
	for i, count := range counts {
		if count == 0 {
			continue
		}
		term := float64(count) * value(i)
		gains += max(term, 0)
		costs += max(-term, 0)
		terms++
		whole = whole && table.Whole(value(i))
	}
	if gains == 0 || costs == 0 || whole && table.Whole(gains+costs) {
		return 0
	}
	// Reading the values and multiplying them each round once, and adding does so terms − 1 times.
	return (terms + 1) * unitRoundoff * (gains + costs)
}
