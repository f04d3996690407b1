package adaptive

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Rule is a way to choose actions.
type Rule int

const (
	// Optimal is the best policy, by dynamic programming.
	Optimal Rule = iota
	// PolicyN is the policy of §3.3.1. With the types in rising order of unit value, Policy k follows
	// Policy k−1 to the end unless one more item of type k first is better. Policy 0 stops.
	// It is optimal if items have unit values and the weights are all exponential or all geometric.
	PolicyN
	// PolicyTwo is PolicyN for at most two exponential types, in closed form by Theorem 7. It is optimal.
	PolicyTwo
	// Greedy (§3.3.2) inserts the type of highest unit value among those whose critical curve is not below the state.
	Greedy
	// LookAhead does what would be best if it were the last insert.
	LookAhead
	// SingleType is the best policy that uses one type only.
	SingleType

	tabulated
)

// Band is one line of a policy that the caller supplies. It applies from a remaining capacity up to the
// next band's, and inserts Items[k] for the first k with the held value below HeldBelow[k]. Otherwise it stops.
type Band struct {
	RemainingFrom float64
	HeldBelow     []float64 // rising
	Items         []int
}

func validateBands(bands []Band, types int) error {
	for b, band := range bands {
		if err := check.NonNegative("remaining_from", band.RemainingFrom); err != nil {
			return err
		}
		switch {
		case b > 0 && band.RemainingFrom <= bands[b-1].RemainingFrom:
			return check.Invalid("remaining_from", "must rise from band to band")
		case len(band.HeldBelow) != len(band.Items):
			return check.Invalid("items", "band %d has %d items for %d thresholds", b+1, len(band.Items), len(band.HeldBelow))
		case !slices.IsSorted(band.HeldBelow) || slices.ContainsFunc(band.HeldBelow, math.IsNaN):
			return check.Invalid("held_below", "must rise within band %d", b+1)
		case slices.ContainsFunc(band.Items, func(i int) bool { return i < 0 || i >= types }):
			return check.Invalid("items", "band %d names an item that the problem does not have", b+1)
		}
	}
	return nil
}

// overflows is the action of inserting an item that cannot fit.
const overflows = -2

// stretch gives the action, Stop, overflows or a position among the kinds, for held values up to and including upTo.
type stretch struct {
	upTo   float64
	action int
}

// fixedRule appends its stretches, rising, for a remaining capacity. Above the last it stops.
type fixedRule func(stretches []stretch, remaining float64) []stretch

func actionIn(stretches []stretch, held float64) int {
	for _, s := range stretches {
		if held <= s.upTo {
			return s.action
		}
	}
	return Stop
}

// Thresholds move by the fitting slack, so that a tie goes the way that its rule says despite rounding.
func including(threshold float64) float64 { return threshold * (1 + numeric.FitSlack) }

func excluding(threshold float64) float64 {
	return threshold*(1-numeric.FitSlack) - math.SmallestNonzeroFloat64
}

func greedyRule(kinds []kind) fixedRule {
	return func(stretches []stretch, remaining float64) []stretch {
		highest := 0.0
		for i := len(kinds) - 1; i >= 0 && !math.IsInf(highest, 1); i-- {
			if critical := kinds[i].critical(remaining); critical > highest {
				highest, stretches = critical, append(stretches, stretch{including(critical), i})
			}
		}
		return stretches
	}
}

// lookAheadRule walks the upper envelope of the lines gain − overflow·held, and of zero for stopping.
func lookAheadRule(kinds []kind) fixedRule {
	type line struct {
		gain, overflow float64
		action         int
	}
	return func(stretches []stretch, remaining float64) []stretch {
		lines := append(make([]line, 0, 16), line{action: Stop})
		for i := range kinds {
			gain, overflow := kinds[i].lastInsert(remaining)
			lines = append(lines, line{gain, overflow, i})
		}
		current := slices.MaxFunc(lines, func(a, b line) int { return cmp.Compare(a.gain, b.gain) })
		for current.action != Stop {
			crossing, next := math.Inf(1), lines[0]
			for _, l := range lines {
				if at := (current.gain - l.gain) / (current.overflow - l.overflow); l.overflow < current.overflow && at < crossing {
					crossing, next = at, l
				}
			}
			stretches, current = append(stretches, stretch{excluding(crossing), current.action}), next
		}
		return stretches
	}
}

// bandRule follows the bands. An item that is not among the kinds overflows.
func bandRule(kinds []kind, bands []Band) fixedRule {
	position := slices.Repeat([]int{overflows}, maxTypes)
	for i, k := range kinds {
		position[k.index] = i
	}
	return func(stretches []stretch, remaining float64) []stretch {
		b := sort.Search(len(bands), func(b int) bool { return !numeric.Fits(bands[b].RemainingFrom, remaining) }) - 1
		if b >= 0 {
			for k, item := range bands[b].Items {
				stretches = append(stretches, stretch{excluding(bands[b].HeldBelow[k]), position[item]})
			}
		}
		return stretches
	}
}
