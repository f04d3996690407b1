package engine

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// tolerance says which gains are too small to be worth finding.
type tolerance struct {
	exact bool    // all numbers are whole and certain, so problem.Tolerance does not apply
	gap   float64 // the relative gain that is not worth finding
	unit  float64 // every objective value is a multiple of this, or it is 0
	// cancelled is the most that negative values can take off a sum, whose rounding grows with it.
	cancelled float64
}

func newTolerance(in *problem.Instance, gap, leastGross float64) tolerance {
	const justInside = 0.999 // so that rounding cannot put the final gap above the one asked for
	t := tolerance{exact: in.WholeAndCertain(), cancelled: max(-leastGross, 0)}
	if !t.exact {
		gap = max(gap, problem.Tolerance/2)
	}
	t.gap = justInside * gap
	_, limited := in.Objective.Limit()
	excessPrice, _ := in.Objective.CertainExcess()
	if limited || t.exact && math.IsInf(excessPrice, 1) { // the objective is then a sum of values
		sizes := make([]float64, len(in.Values))
		for i, value := range in.Values {
			sizes[i] = math.Abs(value)
		}
		t.unit, _ = numeric.CommonStep(sizes...)
	}
	return t
}

// Gap returns the relative gain that is not worth finding.
func (b *Incumbent) Gap() float64 { return b.gap }

// Floor returns a value below which no load matters.
func (b *Incumbent) Floor() float64 { return b.Objective.Floor(b.value.Lo) }

// Target returns the value that a load must exceed to be worth finding. The caller may cut off the
// loads that do not, and the bound of the search allows for them.
func (b *Incumbent) Target() float64 {
	target, below := b.target()
	b.Concede(below)
	return target
}

// Concede records that loads worth up to a bound may never be offered.
func (b *Incumbent) Concede(bound float64) { b.conceded = max(b.conceded, bound) }

// target returns the target, and the most that a load can be worth without exceeding it.
func (b *Incumbent) target() (target, below float64) {
	floor := b.Floor()
	if !b.found {
		return floor, floor
	}
	tolerated := floor + b.gap*math.Abs(floor)
	if b.unit == 0 {
		return tolerated, tolerated
	}
	// A better load is worth the next multiple, though its sum may fall short of that by rounding.
	const sumRounding = 1e-10
	multiple := math.Floor(tolerated/b.unit) * b.unit
	next := multiple + b.unit
	next -= sumRounding * (math.Abs(next) + b.cancelled)
	if next <= tolerated {
		return tolerated, tolerated
	}
	return next, multiple
}
