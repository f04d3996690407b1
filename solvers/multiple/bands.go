package multiple

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// band is the loads whose gross value V lies from lo to hi.
type band struct {
	lo, hi     float64
	bound      float64 // none of them earns more
	overloaded bool    // its best loads seem more likely to overflow than to fit
}

// answerByBands prices the broken model, where a load earns V·P(fit) plus its prices. That is no
// static objective. But within a band, V·P(fit) is at most V − lo·P(overflow), and at most
// hi − hi·P(overflow). Both are recourse problems, and are exact at one end of the band.
func (q *question) answerByBands() finding {
	whole := band{bound: math.Inf(1)}
	for k, value := range q.classes[q.class].one.Values {
		whole.hi += value * float64(q.hi[k])
	}
	all := finding{bound: math.Inf(-1)}
	open := []band{whole}
	for len(open) > 0 && !all.added && !all.stopped {
		b := open[len(open)-1]
		open = open[:len(open)-1]
		found, best := q.askBand(b)
		b.bound = min(b.bound, found.bound)
		found.bound = b.bound
		if halves := q.divide(b, best); b.bound > q.cutoff && !found.added && halves != nil {
			open = append(open, halves...)
		} else {
			all.join(found)
		}
	}
	for _, b := range open {
		all.bound = max(all.bound, b.bound)
	}
	return all
}

// askBand bounds a band, and returns the load at which the bound from its lower end is reached.
func (q *question) askBand(b band) (finding, *column) {
	within := rules.Row{Lo: b.lo, Hi: b.hi}
	valuesAndPrices := make([]float64, len(q.kinds))
	for k, value := range q.classes[q.class].one.Values {
		valuesAndPrices[k] = value + q.prices.kinds[k]
		if value > 0 {
			within.Terms = append(within.Terms, rules.Term{Type: k, Coefficient: value})
		}
	}
	fromAbove := finding{bound: math.Inf(1)}
	if b.overloaded {
		fromAbove, _ = q.ask(q.prices.kinds, objective.Recourse{Penalty: b.hi}, b.hi, within)
		if fromAbove.bound <= q.cutoff*(1+math.Copysign(1e-12, q.cutoff)) || fromAbove.added {
			return fromAbove, nil
		}
	}
	found, best := q.ask(valuesAndPrices, objective.Recourse{Penalty: b.lo}, 0, within)
	found.bound = min(found.bound, fromAbove.bound)
	return found, best
}

// divide splits a band whose bound is too high because of one load, so that the bound is closer
// there. It returns nil if that cannot be done. The lower part comes last.
func (q *question) divide(b band, best *column) []band {
	if best == nil {
		return nil
	}
	// The parts overlap by the rounding that a row allows, which this distance exceeds.
	const justBelow, farAbove = 1 - 1e-10, 1.2
	gross := q.classes[q.class].one.ExactGross(best.terms)
	at := gross * justBelow
	if at*justBelow <= b.lo {
		return nil
	}
	if gross > farAbove*b.lo {
		at = (b.lo + gross) / 2
	}
	lower, upper := b, b
	lower.hi, upper.lo = at, at
	upper.overloaded = best.tails.Over.Guess > 0.5
	return []band{upper, lower}
}
