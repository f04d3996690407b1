package chord

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/knapsack"
	"github.com/stochknap/skp/solvers/internal/static/engine"
)

// rounding is the relative error allowed for in a sum over the items. Capacities and bounds are raised by it.
const rounding = 1e-11

// underChord returns an ordinary knapsack that holds every feasible load of the interval,
// where σ ≥ (σ² + lo·hi)/(lo + hi). Its capacity may be negative.
func (p Problem) underChord(at interval) knapsack.Problem {
	k := knapsack.Problem{
		Items:    make([]knapsack.Item, len(p.Items)),
		Capacity: p.Capacity*(1+rounding) - p.Z*at.lo*(at.hi/(at.lo+at.hi)),
		Price:    math.Inf(1),
	}
	for i, item := range p.Items {
		weight := item.Mean + p.Z*(item.Variance/(at.lo+at.hi))
		if weight <= k.Capacity || item.Min > 0 { // any other item stays in its place, with no copies
			k.Items[i] = knapsack.Item{Value: item.Value, Weight: weight, Min: item.Min, Max: item.Max}
		}
	}
	return k
}

// solveInterval solves an interval's knapsack for the loads worth more than the target.
func (p Problem) solveInterval(t *engine.Turn, at interval, states int) knapsack.Result {
	k := p.underChord(at)
	if k.Capacity < 0 {
		return knapsack.NoLoad()
	}
	if len(p.Groups) > 0 {
		limits := knapsack.Limits{Gap: t.Gap(), States: states}
		return knapsack.SolveGroups(t.Ctx, k, p.Groups, t.Target(), limits)
	}

	// The least counts are taken out, and put back into the result.
	var leastValue, margin float64
	for i, item := range k.Items {
		leastValue += float64(item.Min) * item.Value
		margin += rounding * float64(item.Min) * math.Abs(item.Value)
		k.Capacity -= float64(item.Min) * item.Weight
		k.Items[i].Min, k.Items[i].Max = 0, item.Max-item.Min
	}
	gap := t.Gap()
	if leastValue < 0 { // a gap on the rest would be a wider one on the whole
		gap = 0
	}
	found := solveAbove(t.Ctx, k, t.Target()-leastValue-margin, gap, states)
	for i := range found.Counts {
		found.Counts[i] += p.Items[i].Min
	}
	found.Value += leastValue
	found.Bound += leastValue + margin
	return found
}

// solveAbove solves a knapsack for the loads worth more than target, and its bound holds for those alone.
// If it finds at once that there are none, it returns no counts.
//
// At any price for weight, a load is worth at most the capacity's price plus the gains of its items. So a count
// whose change by one would cost more than that bound's lead over the target is decided, and is kept out of the search.
func solveAbove(ctx context.Context, k knapsack.Problem, target, gap float64, states int) knapsack.Result {
	none := knapsack.NoLoad()
	if k.Capacity < 0 {
		return none
	}
	price := breakRatio(k)
	ceiling := price * k.Capacity
	for _, item := range k.Items {
		ceiling += float64(item.Max) * max(item.Value-price*item.Weight, 0)
	}
	ceiling *= 1 + rounding
	if ceiling <= target {
		return none
	}

	lead := ceiling - target
	counts := make([]int, len(k.Items))
	core := knapsack.Problem{Capacity: k.Capacity, Price: k.Price}
	var undecided []int // the index in k of each item of the core
	decidedValue := 0.0
	for i, item := range k.Items {
		gain := item.Value - price*item.Weight
		switch {
		case item.Value == 0 || item.Max == 0 || gain < -lead:
		case gain > lead:
			counts[i] = item.Max
			decidedValue += float64(item.Max) * item.Value
			core.Capacity -= float64(item.Max) * item.Weight
		default:
			core.Items = append(core.Items, item)
			undecided = append(undecided, i)
		}
	}
	core.Capacity = max(core.Capacity, 0) // the decided items come before the break, so they fit but for rounding

	found := knapsack.Solve(ctx, core, knapsack.Limits{Gap: gap, States: states})
	for j, count := range found.Counts {
		counts[undecided[j]] = count
	}
	return knapsack.Result{
		Counts: counts,
		Value:  decidedValue + found.Value,
		Bound:  min(ceiling, (decidedValue+found.Bound)*(1+rounding)),
		Proven: found.Proven,
	}
}

// breakRatio returns the value per weight of the first item that the greedy load cannot take in full, or 0 if all fit.
func breakRatio(k knapsack.Problem) float64 {
	type stock struct{ ratio, weight float64 }
	stocks := make([]stock, 0, len(k.Items))
	for _, item := range k.Items {
		if item.Weight > 0 {
			stocks = append(stocks, stock{item.Value / item.Weight, float64(item.Max) * item.Weight})
		}
	}
	slices.SortFunc(stocks, func(a, b stock) int { return cmp.Compare(b.ratio, a.ratio) })
	room := k.Capacity
	for _, s := range stocks {
		room -= s.weight
		if room < 0 {
			return s.ratio
		}
	}
	return 0
}
