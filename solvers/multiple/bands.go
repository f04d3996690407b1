package multiple

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
)

// nodesPerBand turns the limit of one static search into the number of bands that may be tried.
const nodesPerBand = 20

// band is the loads whose chance of a fit lies from lo to hi.
type band struct {
	lo, hi float64
	bound  float64 // none of them earns more
	final  bool    // dividing it would not lower the bound
}

// answerByBands prices the broken model, where a load earns V·P(fit) plus its prices. That is no
// static objective. But within a band it is at most V·hi plus the prices, for a load that fits with
// a chance of lo or more, and that is a chance problem.
func (q *question) answerByBands() finding {
	var all finding
	bands := []band{{lo: 0, hi: 1, bound: math.Inf(1)}}
	for tries := 0; ; tries++ {
		slices.SortStableFunc(bands, func(a, b band) int { return cmp.Compare(b.bound, a.bound) })
		all.bound = bands[0].bound
		next := slices.IndexFunc(bands, func(b band) bool { return !b.final })
		if next < 0 || bands[next].bound <= q.cutoff {
			return all
		}
		if tries >= q.nodes/nodesPerBand || q.stopped() {
			all.stopped = true
			return all
		}
		b := bands[next]
		found, best := q.ask(q.valuesAt(b.hi), b.chance())
		all.join(found)
		b.bound = min(b.bound, found.bound)
		bands = slices.Replace(bands, next, next+1, b.divide(best, found.stopped)...)
	}
}

// chance returns the limit that admits the band's loads. It takes back the slack that a limit is
// given, or the band would also admit the load just below it.
func (b band) chance() objective.Chance {
	const rounding = 1e-13
	return objective.NewChance(min((1-b.lo+rounding)/(1+objective.LevelSlack), 1))
}

// valuesAt returns what a copy of each kind earns in a load with some chance of a fit.
func (q *question) valuesAt(fit float64) []float64 {
	values := slices.Clone(q.prices.kinds)
	for k, value := range q.classes[q.class].one.Values {
		values[k] += fit * value
	}
	return values
}

// divide splits a band whose bound is reached at some load, or returns it as final. A narrow band
// is split just above that load's chance of a fit, so that one part lacks the load and the other
// overrates it by very little.
func (b band) divide(best *column, stopped bool) []band {
	const justAbove, wide = 1e-11, 0.02
	if best != nil {
		fit := best.tails.Fit
		at := fit.Hi + justAbove + 2*fit.Width()
		if b.hi-at > wide {
			at = (at + b.hi) / 2
		}
		if b.lo < at && at+justAbove < b.hi {
			return b.splitAt(at)
		}
	}
	if middle := (b.lo + b.hi) / 2; stopped && b.hi-b.lo > wide {
		return b.splitAt(middle)
	}
	b.final = true
	return []band{b}
}

func (b band) splitAt(fit float64) []band {
	return []band{{lo: fit, hi: b.hi, bound: b.bound}, {lo: b.lo, hi: fit, bound: b.bound}}
}
