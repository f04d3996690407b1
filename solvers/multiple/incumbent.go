package multiple

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/static"
)

// Tolerance is the relative distance from the optimum within which an answer is Optimal. Near a
// value of 0, a thousandth of the largest value or cost in the problem takes the value's place,
// or the smallest value of an item that is not 0, if that is less.
const Tolerance = static.Tolerance

// tolerance returns the gain over a value that does not count as one.
func (in *instance) tolerance(value float64) float64 {
	return Tolerance * max(math.Abs(value), in.nearZero)
}

// incumbent is the best plan that the methods of a search have offered.
type incumbent struct {
	*instance
	ctx context.Context // counts the work, and tells no watcher of the static searches
	gap float64         // the relative gain that is not worth finding

	found   bool
	counts  []int      // by item
	loads   []*column  // they hold exactly those counts
	value   load.Range // until a plan is found, a value below that of every plan
	changes int        // how often the plan has changed

	bound float64 // no plan is worth more
	watch func(solvers.Progress)
}

// newIncumbent starts with the empty plan, if the rules allow it.
func newIncumbent(ctx context.Context, in *instance, gap float64) *incumbent {
	b := &incumbent{instance: in, ctx: solvers.WithProgress(ctx, nil), gap: gap, watch: solvers.Watcher(ctx)}
	b.value = load.Exactly(in.belowAnyPlan())
	lo, hi := in.overall.Box()
	for i, value := range in.values { // no plan is worth more than the values of its items
		b.bound += max(value*float64(lo[i]), value*float64(hi[i]))
	}
	b.offer(make([]int, len(in.Items)), nil)
	return b
}

// belowAnyPlan returns a value that every plan exceeds by a wide margin.
func (in *instance) belowAnyPlan() float64 {
	loss, overflowCost := in.scale, 0.0
	for _, c := range in.classes {
		loss += float64(c.size) * (c.Cost + c.OverflowPenalty)
		overflowCost = max(overflowCost, c.OverflowCost)
	}
	weights := in.classes[0].one.Risk.Weights()
	for i, supply := range in.overall.Supply {
		loss += float64(supply) * (max(-in.values[i], 0) + overflowCost*typicalSize(weights[in.kindOf[i]]))
	}
	return -1.01 * loss
}

// offer takes a plan if it is feasible and better than the best, and reports whether it did. It
// checks every rule. The loads may have more copies than the counts, which it then drops.
func (b *incumbent) offer(counts []int, loads []*column) bool {
	if !b.overall.Supplies(counts) || !b.overall.Allows(counts) {
		return false
	}
	loads, ok := b.holdingExactly(counts, loads)
	if !ok {
		return false
	}
	value := load.Exactly(0)
	if b.Model != static.Broken {
		value = load.Exactly(b.gross(counts))
	}
	for _, col := range loads {
		value = value.Plus(col.worth)
	}
	const rounding = 1e-6 // of the tolerance
	better := value.Lo > b.value.Lo+rounding*b.tolerance(b.value.Lo)
	if !better || !b.allowed(loads) {
		return false
	}
	b.found, b.counts, b.loads, b.value = true, slices.Clone(counts), loads, value
	b.changes++
	b.report()
	return true
}

// holdingExactly returns the loads without their surplus copies and without the empty ones.
// It reports false if they lack a copy.
func (b *incumbent) holdingExactly(counts []int, loads []*column) ([]*column, bool) {
	left := b.kindTotals(counts)
	var kept []*column
	for _, col := range loads {
		var terms []load.Term
		for _, t := range col.terms {
			t.Count = min(t.Count, left[t.Type])
			left[t.Type] -= t.Count
			if t.Count > 0 {
				terms = append(terms, t)
			}
		}
		if len(terms) == 0 {
			continue
		}
		if !slices.Equal(terms, col.terms) {
			col = b.column(b.ctx, col.class, terms, load.Thorough)
		}
		kept = append(kept, col)
	}
	return kept, slices.Max(left) == 0
}

// allowed reports whether there are knapsacks for the loads, and each load keeps its rules.
func (in *instance) allowed(loads []*column) bool {
	used := make([]int, len(in.classes))
	counts := make([]int, len(in.kinds))
	for _, col := range loads {
		c := in.classes[col.class]
		used[col.class]++
		clear(counts)
		for _, t := range col.terms {
			counts[t.Type] = t.Count
		}
		if !col.feasible || used[col.class] > c.size || !c.one.Rules.Supplies(counts) || !c.one.Rules.Allows(counts) {
			return false
		}
	}
	return true
}

// target returns the bound at or below which a part of the search has nothing worth finding.
func (b *incumbent) target() float64 {
	if !b.found {
		return b.value.Lo
	}
	const justInside = 0.999 // so that rounding cannot put the final gap above the one asked for
	allowed := justInside * max(b.gap*math.Abs(b.value.Lo), b.tolerance(b.value.Lo))
	return b.belowNextValue(b.value.Lo + allowed)
}

// roundingOfBounds is the share of the unit by which a bound must fall short of a multiple of it.
const roundingOfBounds = 1e-4

// attainable rounds a bound down to a value that a plan can have.
func (in *instance) attainable(bound float64) float64 {
	if !in.unitIsOfUse(bound) {
		return bound
	}
	return min(bound, math.Floor(bound/in.unit+roundingOfBounds)*in.unit)
}

// belowNextValue returns a bound, at least the given one, that rounds down to no more than it.
func (in *instance) belowNextValue(bound float64) float64 {
	if !in.unitIsOfUse(bound) {
		return bound
	}
	return max(bound, (math.Floor(bound/in.unit)+1-2*roundingOfBounds)*in.unit)
}

// unitIsOfUse reports whether values of some size are exact to far less than the unit.
func (in *instance) unitIsOfUse(value float64) bool {
	return max(math.Abs(value), in.scale) < 1e7*in.unit
}

// prove records that no plan is worth more than a bound.
func (b *incumbent) prove(bound float64) {
	if bound = b.attainable(bound); bound < b.bound {
		b.bound = bound
		b.report()
	}
}

// finished reports whether the bound leaves nothing worth finding.
func (b *incumbent) finished() bool { return b.bound <= b.target() }

func (b *incumbent) report() {
	if b.found {
		b.watch(solvers.Progress{Value: float64(b.value.Guess), UpperBound: max(b.bound, b.value.Hi)})
	}
}

// plan names the knapsack and the items of each load of the best plan. It also returns the loads'
// columns in the plan's order.
func (b *incumbent) plan() (Plan, []*column) {
	left := slices.Clone(b.counts)
	waiting := make([][]*column, len(b.classes))
	for _, col := range b.loads {
		waiting[col.class] = append(waiting[col.class], col)
	}
	plan, columns := Plan{}, []*column{}
	for n, k := range b.Knapsacks {
		queue := &waiting[b.classOf[n]]
		taken := min(k.Copies(), len(*queue))
		for _, col := range (*queue)[:taken] {
			plan = append(plan, Load{Knapsack: n, Counts: b.takeItems(col, left)})
			columns = append(columns, col)
		}
		*queue = (*queue)[taken:]
	}
	return plan, columns
}

// takeItems fills a load from the copies that are left, the earlier items first.
func (in *instance) takeItems(col *column, left []int) []int {
	counts := make([]int, len(in.Items))
	for _, t := range col.terms {
		for _, i := range in.kinds[t.Type].items {
			counts[i] = min(t.Count, left[i])
			left[i] -= counts[i]
			t.Count -= counts[i]
		}
	}
	return counts
}
