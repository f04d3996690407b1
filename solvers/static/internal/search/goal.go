package search

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/static/internal/instance"
)

// goal says how good a vector must be for a search to want it, and accounts for what that gives up.
type goal struct {
	best      *incumbent
	gap       float64 // the relative gain that is not worth finding
	unit      float64 // every objective value is a multiple of this, or it is 0
	discarded float64 // no vector that was cut off is worth more
}

func newGoal(best *incumbent, gap float64) *goal {
	const justInside = 0.999 // so that rounding cannot put the final gap above the one asked for
	g := &goal{best: best, gap: justInside * max(gap, instance.Tolerance/2)}
	g.discarded = math.Inf(-1)
	if best.exact {
		g.gap = justInside * gap
	}
	_, limited := best.in.Objective.Limit()
	if price, _ := best.in.Objective.CertainExcess(); limited || best.exact && math.IsInf(price, 1) {
		g.unit, _ = numeric.CommonStep(best.in.Values...)
	}
	return g
}

// target returns the value that a vector must exceed to be worth finding.
func (g *goal) target() float64 {
	floor := g.best.floor()
	if !g.best.found {
		return floor
	}
	tolerated := floor + g.gap*math.Abs(floor)
	if g.unit == 0 {
		g.giveUp(tolerated)
		return tolerated
	}
	const justBelow = 1 - 1e-10 // a sum of values may fall short of its multiple by rounding
	whole := math.Floor(tolerated/g.unit) * g.unit
	g.giveUp(whole)
	return max(tolerated, (whole+g.unit)*justBelow)
}

// targetMerit returns the target on the scale of the linear programs.
func (g *goal) targetMerit() float64 { return g.best.in.Objective.Merit(g.target()) }

// giveUp records that vectors worth up to bound may never be offered.
func (g *goal) giveUp(bound float64) { g.discarded = max(g.discarded, bound) }

// judge lets a specialist's own package work towards a goal.
type judge struct{ *goal }

func (j judge) Offer(counts []int) { j.best.offer(j.best.in.Gather(counts, nil)) }
func (j judge) Best() float64      { return j.best.value.Lo }
func (j judge) Target() float64    { return j.target() }
