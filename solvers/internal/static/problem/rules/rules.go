// Package rules says which vectors of counts a static problem allows.
// It is one of the three parts of a static problem, beside objective and risk.
//
// Most of its functions take a box of vectors, as the least and the greatest count of each type.
// A greatest count of Unlimited stands for infinity.
package rules

import (
	"math"
)

const (
	// MaxCopies is the most copies of one type in any load.
	MaxCopies = 1_000_000_000
	// Unlimited is the supply of a type that has no limit of its own.
	Unlimited = MaxCopies + 1
	// generous widens a quotient, so that rounding cannot remove a count that is just allowed.
	generous = 1 + 1e-9
)

// Rules are the limits on the counts.
type Rules struct {
	Supply   []int  // by type; up to MaxCopies, or Unlimited
	Least    []int  // by type; nil if no type must be taken
	Requires []Link // a copy of the type needs one of the other
	Excludes []Link // the two types are not taken together
	Rows     []Row

	Patience int // the most boxes that Satisfy tries; 0 means a million

	index index
}

// Link joins two types.
type Link struct{ Type, Other int }

// Row is Lo ≤ Σ coefficient·count ≤ Hi. A limit may be infinite, and a type comes up at most once.
type Row struct {
	Terms  []Term
	Lo, Hi float64
}

// Term is a type's coefficient in a Row.
type Term struct {
	Type        int
	Coefficient float64
}

// Free reports whether the supplies are the only rules.
func (r *Rules) Free() bool {
	return r.Least == nil && len(r.Requires)+len(r.Excludes)+len(r.Rows) == 0
}

// Most returns the greatest count of a type that any load may have.
func (r *Rules) Most(i int) int { return min(r.Supply[i], MaxCopies) }

// Box returns the box of all the counts that the supplies and the least counts allow.
func (r *Rules) Box() (lo, hi []int) {
	lo, hi = make([]int, len(r.Supply)), make([]int, len(r.Supply))
	copy(lo, r.Least)
	for i := range hi {
		hi[i] = r.Most(i)
	}
	return lo, hi
}

// Supplies reports whether there is a count for each type, within its supply.
func (r *Rules) Supplies(counts []int) bool {
	if len(counts) != len(r.Supply) {
		return false
	}
	for i, count := range counts {
		if count < 0 || count > r.Most(i) {
			return false
		}
	}
	return true
}

// Allows reports whether counts, which are within the supplies, meet the other rules.
func (r *Rules) Allows(counts []int) bool { return r.Possible(counts, counts) }

// Possible reports whether each rule by itself is met by some vector of a box.
func (r *Rules) Possible(lo, hi []int) bool {
	for i, least := range r.Least {
		if hi[i] < least {
			return false
		}
	}
	for _, link := range r.Requires {
		if lo[link.Type] > 0 && hi[link.Other] == 0 {
			return false
		}
	}
	for _, link := range r.Excludes {
		if lo[link.Type] > 0 && lo[link.Other] > 0 {
			return false
		}
	}
	for i := range r.Rows {
		if rise, fall := r.Rows[i].slack(lo, hi); rise < 0 || fall < 0 {
			return false
		}
	}
	return true
}

// span returns the least and greatest sum on a box, and the margin for rounding by which a sum may pass a limit.
// The margin lets three times 0.1 be at most 0.3, and never hides a whole unit.
func (row *Row) span(lo, hi []int) (least, most, margin float64) {
	size := 0.0
	for _, t := range row.Terms {
		low, high := t.Coefficient*float64(lo[t.Type]), t.Coefficient*float64(hi[t.Type])
		size += math.Abs(high)
		if hi[t.Type] == Unlimited {
			high *= math.Inf(1)
		}
		if t.Coefficient < 0 {
			low, high = high, low
		}
		least += low
		most += high
	}
	return least, most, rowMargin(size)
}

// rowMargin returns the margin of a sum whose terms have some size in all.
func rowMargin(size float64) float64 {
	const rounding, widestMargin = 1e-12, 0.25
	return min(rounding*size, widestMargin)
}

// slack returns how far the sum may rise from its least on a box, and fall from its greatest.
func (row *Row) slack(lo, hi []int) (rise, fall float64) {
	least, most, margin := row.span(lo, hi)
	return row.Hi + margin - least, most - row.Lo + margin
}

// Narrow shrinks a box towards the vectors that meet the rules. It reports false if it finds that there are none.
func (r *Rules) Narrow(lo, hi []int) bool {
	const mostPasses = 20 // two rows can push each other one count at a time
	n := narrowing{lo: lo, hi: hi, changed: true}
	for i, least := range r.Least {
		n.raise(i, least)
	}
	for pass := 0; pass < mostPasses && n.changed; pass++ {
		n.changed = false
		for _, link := range r.Requires {
			n.raise(link.Other, min(lo[link.Type], 1))
			if hi[link.Other] == 0 {
				n.lower(link.Type, 0)
			}
		}
		for _, link := range r.Excludes {
			if lo[link.Type] > 0 {
				n.lower(link.Other, 0)
			}
			if lo[link.Other] > 0 {
				n.lower(link.Type, 0)
			}
		}
		for i := range r.Rows {
			n.byRow(&r.Rows[i])
		}
		if n.empty {
			return false
		}
	}
	return r.Possible(lo, hi)
}

// narrowing is a box that is being narrowed.
type narrowing struct {
	lo, hi         []int
	changed, empty bool
}

func (n *narrowing) raise(i, least int) {
	if least > n.lo[i] {
		n.empty = n.empty || least > n.hi[i]
		n.lo[i] = min(least, n.hi[i])
		n.changed = true
	}
}

func (n *narrowing) lower(i, most int) {
	if most < n.hi[i] {
		n.empty = n.empty || most < n.lo[i]
		n.hi[i] = max(most, n.lo[i])
		n.changed = true
	}
}

// byRow keeps each count within what the row's slack allows, when the other counts give way as far as they can.
func (n *narrowing) byRow(row *Row) {
	rise, fall := row.slack(n.lo, n.hi)
	if rise < 0 || fall < 0 {
		n.empty = true
		return
	}
	for _, t := range row.Terms {
		up, down := rise, fall
		if t.Coefficient < 0 {
			up, down = fall, rise
		}
		width := float64(n.hi[t.Type]-n.lo[t.Type]) * math.Abs(t.Coefficient)
		if width <= up && width <= down {
			continue
		}
		counts := func(slack float64) int { return int(min(slack/math.Abs(t.Coefficient)*generous, Unlimited)) }
		lo, hi := n.lo[t.Type], n.hi[t.Type]
		n.lower(t.Type, lo+counts(up))
		n.raise(t.Type, hi-counts(down))
	}
}

// BrokenLink returns a type that a box may leave out or take, and whose being left out or taken would
// mend a link that the counts break. It returns −1 if there is none.
func (r *Rules) BrokenLink(counts, lo, hi []int) int {
	undecided := func(i int) bool { return lo[i] == 0 && hi[i] > 0 }
	for _, link := range r.Requires {
		if counts[link.Type] > 0 && counts[link.Other] == 0 && undecided(link.Other) {
			return link.Other
		}
	}
	for _, link := range r.Excludes {
		if counts[link.Type] > 0 && counts[link.Other] > 0 && undecided(link.Type) {
			return link.Type
		}
	}
	return -1
}

// Mentioned reports, by type, whether some rule besides its supply names it.
func (r *Rules) Mentioned() []bool {
	mentioned := make([]bool, len(r.Supply))
	for i, least := range r.Least {
		mentioned[i] = least > 0
	}
	for _, links := range [][]Link{r.Requires, r.Excludes} {
		for _, link := range links {
			mentioned[link.Type] = true
			mentioned[link.Other] = true
		}
	}
	for _, row := range r.Rows {
		for _, t := range row.Terms {
			mentioned[t.Type] = true
		}
	}
	return mentioned
}

// MostNeeded returns, by type, a count down to which any allowed load may drop its copies and still
// meet the rules. It is Unlimited for a type that helps to meet a row.
func (r *Rules) MostNeeded() []int {
	needed := make([]int, len(r.Supply))
	copy(needed, r.Least)
	for _, link := range r.Requires {
		needed[link.Other] = max(needed[link.Other], 1)
	}
	for _, row := range r.Rows {
		for _, t := range row.Terms {
			raisesToLo := t.Coefficient > 0 && !math.IsInf(row.Lo, -1)
			lowersToHi := t.Coefficient < 0 && !math.IsInf(row.Hi, 1)
			if raisesToLo || lowersToHi {
				needed[t.Type] = Unlimited
			}
		}
	}
	return needed
}
