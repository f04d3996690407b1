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
	supply, none := in.overall.Supply, make([]int, len(in.Items))
	for i := range supply {
		if supply[i] > MaxCopies {
			supply[i] = rules.Unlimited
		}
	}
	if !slices.Contains(supply, rules.Unlimited) {
		return nil
	}
	in.overall.LimitByRows(none, supply, nil)

	needed := in.neededCopies()
	totals := make([]float64, len(supply))
	alwaysGains := make([]bool, len(supply))
	for _, c := range in.classes {
		if c.size == 0 {
			continue
		}
		for i, most := range in.mostInOne(c, needed) {
			totals[i] += float64(c.size) * most
			alwaysGains[i] = alwaysGains[i] || math.IsInf(most, 1) && in.alwaysGains(c, i)
		}
	}
	for i, total := range totals {
		if total <= MaxCopies {
			supply[i] = min(supply[i], int(total))
		}
	}
	in.overall.LimitByRows(none, supply, nil) // the new limits may limit other items
	return in.refuseUnlimited(alwaysGains)
}

// refuseUnlimited returns an error if a supply is still above MaxCopies. An item that always gains
// can also take away the limits of others, so it is named first.
func (in *instance) refuseUnlimited(alwaysGains []bool) error {
	supply := in.overall.Supply
	for i, item := range in.Items {
		if supply[i] == rules.Unlimited && item.MaxCount == nil && alwaysGains[i] {
			const reason = "the risk of an overflow puts no limit on its copies; give it a max_count"
			return check.Within(i+1, "", check.Refuse(solvers.ErrUnbounded, "", reason))
		}
	}
	if i := slices.IndexFunc(supply, func(most int) bool { return most > MaxCopies }); i >= 0 {
		const reason = "its copies cannot be shown to stay within the limit of %d; " +
			"give it a max_count within that"
		return check.Within(i+1, "", check.Refuse(solvers.ErrTooLarge, "", reason, MaxCopies))
	}
	return nil
}

// alwaysGains reports whether the risk lets a load of more and more copies of an item gain value.
func (in *instance) alwaysGains(c *class, item int) bool {
	w := c.one.Risk.Weights()[in.kindOf[item]]
	switch {
	case in.values[item] <= 0:
		return false
	case in.Model == static.Recourse:
		return in.lossInOverflow(c, item) <= 0
	case in.Model == static.Chance && w.Mean == 0: // the risk is 0, or it rises towards a half
		return w.Variance == 0 || c.MaxOverflowProbability >= 0.5
	case in.Model == static.Chance:
		return c.MaxOverflowProbability == 1
	}
	return w.Mean == 0
}

// neededCopies returns, by item, a count down to which any load may drop its copies without
// breaking a rule. It is infinite for an item that makes up for an unlimited one in a constraint.
func (in *instance) neededCopies() []float64 {
	needed := make([]float64, len(in.Items))
	for i, least := range in.overall.Least {
		needed[i] = float64(least)
	}
	for _, link := range in.overall.Requires {
		needed[link.Other] = max(needed[link.Other], 1)
	}
	// reach raises the counts so that each item alone can bring sign·sum up to a limit.
	reach := func(terms []rules.Term, sign, limit float64) {
		if math.IsInf(limit, -1) {
			return
		}
		for _, t := range terms {
			if step := sign * t.Coefficient; step < 0 {
				limit -= step * countOrInfinity(in.overall.Supply[t.Type])
			}
		}
		for _, t := range terms {
			if step := sign * t.Coefficient; step > 0 {
				needed[t.Type] = max(needed[t.Type], math.Ceil(limit/step))
			}
		}
	}
	for _, row := range slices.Concat(in.overall.Rows, in.Rules.rows(true)) {
		reach(row.Terms, 1, row.Lo)
		reach(row.Terms, -1, -row.Hi)
	}
	return needed
}

func countOrInfinity(supply int) float64 {
	if supply == rules.Unlimited {
		return math.Inf(1)
	}
	return float64(supply)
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
		most[i] = countOrInfinity(supply[i])
		if item.Value <= 0 && !c.one.Risk.MayLower(in.kindOf[i]) {
			most[i] = min(most[i], needed[i])
		}
	}
	limitByRisk := in.limitByFit
	if in.Model == static.Recourse {
		limitByRisk = in.limitByCost
	}
	const generous = 1 + 1e-9 // so that rounding cannot remove a count that is just allowed
	for i, limit := range limitByRisk(c, most, needed) {
		if limit < most[i] { // and not NaN
			most[i] = math.Floor(limit * generous)
		}
	}
	return most
}

// lossInOverflow returns what a copy loses in a load that is sure to overflow, less some rounding.
func (in *instance) lossInOverflow(c *class, item int) float64 {
	const rounding = 1e-12
	mean, value := c.one.Risk.Weights()[in.kindOf[item]].Mean, in.values[item]
	return c.OverflowCost*mean - value - rounding*math.Abs(value)
}

// limitByCost returns limits for the recourse model. A load of a best plan is worth no less than its
// needed copies alone. By Jensen's inequality it is worth at most d·capacity − Σ count·loss.
func (in *instance) limitByCost(c *class, most, needed []float64) []float64 {
	spread := c.OverflowCost*c.Capacity + c.OverflowPenalty // between the two, without the losses
	for i, value := range in.values {
		if loss := in.lossInOverflow(c, i); loss < 0 {
			spread -= most[i] * loss
		}
		size := typicalSize(c.one.Risk.Weights()[in.kindOf[i]])
		if worst := max(-value, 0) + c.OverflowCost*size; worst > 0 {
			spread += min(most[i], needed[i]) * worst
		}
	}
	limits := slices.Clone(most)
	for i := range limits {
		if loss := in.lossInOverflow(c, i); loss > 0 {
			limits[i] = spread / loss
		}
	}
	return limits
}

// limitByFit returns limits for the chance and broken models, from bounds of the form
// P(fit) ≤ exp(allowance − Σ count·price).
func (in *instance) limitByFit(c *class, most, needed []float64) []float64 {
	limits := slices.Clone(most)
	for bound := range c.one.Risk.FitBounds() {
		allowance := bound.Allowance
		gross := 0.0 // at least V·exp(−Σ count·price/2), since k·exp(−k·price/2) ≤ 2/price
		for i, value := range in.values {
			price := bound.Prices[in.kindOf[i]]
			if most[i] > 0 && price < 0 {
				allowance -= most[i] * price
			}
			if most[i] > 0 && value > 0 {
				gross += value * min(most[i], 2/max(price, 0))
			}
		}
		for i := range limits {
			price := bound.Prices[in.kindOf[i]]
			if !(price > 0) {
				continue
			}
			var copies float64
			if in.Model == static.Chance {
				copies = (allowance - c.one.Objective.LogLeastFit(0, 0)) / price
			} else {
				// Half of the price limits V, and the other half makes V·P(fit) less than any float64.
				const logOfLeastFloat = -745
				copies = max(2*(allowance+math.Log(max(gross, 1))-logOfLeastFloat)/price, needed[i])
			}
			if copies < limits[i] { // and not NaN
				limits[i] = copies
			}
		}
	}
	return limits
}
