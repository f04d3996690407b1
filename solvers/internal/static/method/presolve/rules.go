package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// limitByRules limits the types that the risk alone does not, by the cheapest means that serves.
// docs/theory/rules.md has the arguments.
func (b limiter) limitByRules(ctx context.Context, floor float64) {
	ctx = context.WithoutCancel(ctx) // without limits there is no answer at all
	in, weights := b.in, b.in.Risk.Weights()
	spare := make([]bool, in.Types())
	for i, value := range in.Values {
		spare[i] = value <= 0 && !in.Risk.MayLower(i)
	}
	in.Rules.LimitByRows(b.Least, b.Most, spare)
	if b.FirstUnlimited() < 0 {
		return
	}

	withFloor := rules.Rules{Rows: append(slices.Clip(in.Rules.Rows), b.floorRow(floor))}
	withFloor.Rows = append(withFloor.Rows, b.requirementRows()...)
	weighs := func(i int) bool { return weights[i].Mean != 0 || weights[i].Variance != 0 }
	for _, wanted := range []func(int) bool{
		func(i int) bool { return weighs(i) && !spare[i] },
		weighs,
		func(i int) bool { return !spare[i] },
		func(int) bool { return true },
	} {
		withFloor.LimitTogether(ctx, b.Least, b.Most, wanted)
		in.Rules.LimitByRows(b.Least, b.Most, spare)
	}
	for i, most := range b.Most {
		if most == rules.Unlimited && weighs(i) {
			return
		}
	}
	in.Rules.LimitByVertices(b.Least, b.Most)
}

// limitByLinks leaves out the types that the links bar.
func (b limiter) limitByLinks() {
	for i, barred := range b.in.Rules.BarredByLinks() {
		if barred {
			b.Most[i] = 0
		}
	}
}

// requirementRows returns kᵢ ≤ Hᵢ·kⱼ for each "i requires j" in which i has a greatest count Hᵢ and j
// a negative value. Without them, i would seem to earn its value without that cost.
func (b limiter) requirementRows() (rows []rules.Row) {
	for _, link := range b.in.Rules.Requires {
		most := b.Most[link.Type]
		if most != rules.Unlimited && link.Type != link.Other && b.in.Values[link.Other] < 0 {
			terms := []rules.Term{{Type: link.Type, Coefficient: 1}}
			if most > 0 {
				terms = append(terms, rules.Term{Type: link.Other, Coefficient: -float64(most)})
			}
			rows = append(rows, rules.Row{Terms: terms, Lo: math.Inf(-1)})
		}
	}
	return rows
}

// floorRow returns Jensen's inequality for the loads above a floor, as in limitByJensen.
// Without a cost for the excess, it says that the gross value is above the floor.
func (b limiter) floorRow(floor float64) rules.Row {
	cost := b.in.Objective.Price().Cost
	row := rules.Row{Lo: math.Inf(-1), Hi: cost*b.in.Risk.Capacity().Mean*(1+numeric.FitSlack) - floor}
	for i, w := range b.in.Risk.Weights() {
		if price := cost*w.Mean - b.in.Values[i]; price != 0 {
			row.Terms = append(row.Terms, rules.Term{Type: i, Coefficient: price})
		}
	}
	return row
}
