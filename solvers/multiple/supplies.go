package multiple

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
	"github.com/stochknap/skp/solvers/static"
)

// limitSupplies lowers each supply above MaxCopies to one that some best plan keeps to, or refuses
// the problem. docs/theory/several-knapsacks.md has the argument.
func (in *instance) limitSupplies() error {
	supply := in.overall.Supply
	given := slices.Clone(supply)
	for i := range supply {
		if supply[i] > MaxCopies {
			supply[i] = rules.Unlimited
		}
	}
	if !slices.Contains(supply, rules.Unlimited) {
		return nil
	}
	in.overall.LimitByRows(make([]int, len(supply)), supply, nil)
	needed := in.neededCopies()
	totals := make([]float64, len(supply))
	for _, c := range in.classes {
		if c.size == 0 {
			continue
		}
		for i, most := range in.mostInOne(c, needed) {
			totals[i] += float64(c.size) * math.Floor(most)
		}
	}
	for i, total := range totals {
		most := min(total, float64(supply[i]), float64(given[i]))
		if most > MaxCopies {
			return check.Within(i+1, "", in.refuseSupply(i, total, needed[i]))
		}
		supply[i] = int(most)
	}
	return nil
}

func (in *instance) refuseSupply(i int, total, needed float64) error {
	if math.IsInf(total, 1) && !math.IsInf(needed, 1) && in.overall.Supply[i] == rules.Unlimited &&
		in.Items[i].MaxCount == nil && in.Items[i].Value > 0 {
		const reason = "the risk of an overflow puts no limit on its copies; give it a max_count"
		return check.Refuse(solvers.ErrUnbounded, "", reason)
	}
	const reason = "the best plan may hold more copies than the limit of %d; give it a max_count within that"
	return check.Refuse(solvers.ErrTooLarge, "", reason, MaxCopies)
}

// neededCopies returns, by item, a count down to which any load may drop its copies without
// breaking a rule. It is infinite for an item that makes up for others in a constraint.
func (in *instance) neededCopies() []float64 {
	needed := make([]float64, len(in.Items))
	for i, least := range in.overall.Least {
		needed[i] = float64(least)
	}
	for _, link := range in.overall.Requires {
		needed[link.Other] = max(needed[link.Other], 1)
	}
	for _, row := range slices.Concat(in.overall.Rows, in.Rules.rows(true)) {
		for _, t := range row.Terms {
			limit := row.Lo // the one that a copy helps to meet
			if t.Coefficient < 0 {
				limit = row.Hi
			}
			opposes := func(other rules.Term) bool { return other.Coefficient < 0 != (t.Coefficient < 0) }
			switch {
			case math.IsInf(limit, 0):
			case slices.ContainsFunc(row.Terms, opposes):
				needed[t.Type] = math.Inf(1)
			default:
				needed[t.Type] = max(needed[t.Type], math.Ceil(limit/t.Coefficient))
			}
		}
	}
	return needed
}

// mostInOne returns, by item, the most copies that one knapsack of a class needs to hold.
func (in *instance) mostInOne(c *class, needed []float64) []float64 {
	supply := slices.Clone(in.overall.Supply)
	for i, item := range in.Items {
		if !item.mayGoIn(c.members[0]) {
			supply[i] = 0
		}
	}
	each := rules.Rules{Supply: supply, Rows: in.Rules.rows(true)}
	each.LimitByRows(make([]int, len(supply)), supply, nil)

	most := make([]float64, len(supply))
	for i, item := range in.Items {
		most[i] = float64(supply[i])
		if supply[i] == rules.Unlimited {
			most[i] = math.Inf(1)
		}
		if item.Value <= 0 && !c.one.Risk.MayLower(in.kindOf[i]) {
			most[i] = min(most[i], needed[i])
		}
	}
	if in.Model == static.Recourse {
		in.limitByCost(c, most, needed)
	} else {
		in.limitByFit(c, most, needed)
	}
	for i := range most {
		most[i] *= 1 + 1e-9 // so that rounding cannot remove a count that is just allowed
	}
	return most
}

// limitByCost makes counts finite in the recourse model. A load of a best plan is worth no less
// than what is left of it without its unneeded, unlimited copies. By Jensen's inequality it is
// worth at most d·capacity + Σ count·(value − d·mean).
func (in *instance) limitByCost(c *class, most, needed []float64) {
	losses := make([]float64, len(most)) // of one copy, when the knapsack is sure to overflow
	spread := c.OverflowCost*c.Capacity + c.OverflowPenalty
	for i, item := range in.Items {
		w := c.one.Risk.Weights()[in.kindOf[i]]
		losses[i] = c.OverflowCost*w.Mean - item.Value
		kept := most[i]
		if math.IsInf(most[i], 1) {
			if losses[i] <= 1e-12*math.Abs(item.Value) {
				in.limitAllBut(i, most)
				return
			}
			kept = needed[i]
		}
		if kept > 0 {
			spread += kept * (max(-losses[i], 0) + max(-item.Value, 0) + c.OverflowCost*typicalSize(w))
		}
	}
	for i := range most {
		if math.IsInf(most[i], 1) {
			most[i] = max(spread/losses[i], needed[i])
		}
	}
}

// limitAllBut makes an item that has no limit the only one to be blamed for that.
func (in *instance) limitAllBut(i int, most []float64) {
	clear(most)
	most[i] = math.Inf(1)
}

// limitByFit makes counts finite in the chance and broken models, by bounds of the form
// P(fit) ≤ exp(allowance − Σ count·price).
func (in *instance) limitByFit(c *class, most, needed []float64) {
	finite := slices.Clone(most)
	for bound := range c.one.Risk.FitBounds() {
		price := func(i int) float64 { return bound.Prices[in.kindOf[i]] }
		allowance := bound.Allowance
		gross := 0.0 // at least V·exp(−Σ count·price), since k·exp(−k·price) ≤ 1/price
		for i, item := range in.Items {
			if most[i] > 0 && price(i) < 0 {
				allowance -= most[i] * price(i)
			}
			if most[i] > 0 && item.Value > 0 {
				gross += item.Value * min(most[i], 2/max(price(i), 0))
			}
		}
		for i := range most {
			if !math.IsInf(most[i], 1) || !(price(i) > 0) {
				continue
			}
			var copies float64
			if in.Model == static.Chance {
				copies = (allowance - c.one.Objective.LogLeastFit(0, 0)) / price(i)
			} else {
				// Half of the price limits V, and the other half makes V·P(fit) less than any float64.
				const logOfLeastFloat = -745
				copies = max(2*(allowance+math.Log(max(gross, 1))-logOfLeastFloat)/price(i), needed[i])
			}
			finite[i] = min(finite[i], copies)
		}
	}
	copy(most, finite)
}
