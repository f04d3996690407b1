package problem

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// Box is the part of the counts that a search has to cover. A load outside it is either not worth
// finding, or no better than some load inside.
type Box struct {
	Least, Most []int   // by type; Most is rules.Unlimited until a presolver has limited it
	Mean        float64 // a limit on the mean total weight
	Rankings    []Ranking
}

// Ranking lists types that share one distribution and that no rule names, by falling value. A copy
// of a later type can be traded for one of an earlier type at no loss, so a load needs a later type
// only once it has all the copies of the earlier ones.
type Ranking []Rank

// Rank is a type in a Ranking.
type Rank struct{ Type, Supply int }

// WholeBox returns the box of all the counts that the supplies and the least counts allow.
func (in *Instance) WholeBox() *Box {
	least, _ := in.Rules.Box()
	return &Box{Least: least, Most: slices.Clone(in.Rules.Supply), Mean: math.Inf(1)}
}

// Empty reports whether the rules demand more of some type than the box holds.
func (b *Box) Empty() bool {
	for i, most := range b.Most {
		if most < b.Least[i] {
			return true
		}
	}
	return false
}

// FirstUnlimited returns a type whose count has no limit yet, or −1.
func (b *Box) FirstUnlimited() int { return slices.Index(b.Most, rules.Unlimited) }

// Loads returns the number of loads in the box that keep the rankings.
func (b *Box) Loads() float64 {
	choices := make([]float64, len(b.Most))
	for i, most := range b.Most {
		choices[i] = float64(max(most-b.Least[i]+1, 0))
	}
	for _, ranking := range b.Rankings { // only their total count is to be chosen
		for _, later := range ranking[1:] {
			choices[ranking[0].Type] += choices[later.Type] - 1
			choices[later.Type] = 1
		}
	}
	loads := 1.0
	for _, n := range choices {
		loads *= n
	}
	return loads
}

// FollowRankings narrows the counts from lo to hi to those that keep the rankings.
// It reports false if none do.
func (b *Box) FollowRankings(lo, hi []int) bool {
	for _, ranking := range b.Rankings {
		laterIsTaken := false
		for _, rank := range slices.Backward(ranking) {
			if laterIsTaken {
				if hi[rank.Type] < rank.Supply {
					return false
				}
				lo[rank.Type] = rank.Supply
			}
			laterIsTaken = laterIsTaken || lo[rank.Type] > 0
		}
		earlierIsLeft := false
		for _, rank := range ranking {
			if earlierIsLeft {
				hi[rank.Type] = 0
			}
			earlierIsLeft = earlierIsLeft || hi[rank.Type] < rank.Supply
		}
	}
	return true
}

// Rank moves the copies of each ranking to its most valuable types.
func (b *Box) Rank(counts []int) {
	for _, ranking := range b.Rankings {
		copies := 0
		for _, rank := range ranking {
			copies += counts[rank.Type]
		}
		for _, rank := range ranking {
			counts[rank.Type] = min(copies, rank.Supply, rules.MaxCopies)
			copies -= counts[rank.Type]
		}
	}
}

// GrossRange returns the least and the greatest gross value of the loads in a box.
func (in *Instance) GrossRange(b *Box) (least, greatest float64) {
	for i, value := range in.Values {
		atLeast, atMost := float64(b.Least[i])*value, float64(b.Most[i])*value
		least += min(atLeast, atMost)
		greatest += max(atLeast, atMost)
	}
	return least, greatest
}
