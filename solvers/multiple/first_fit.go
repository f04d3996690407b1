package multiple

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/static"
)

// FirstFit is the plain heuristic. It places the copies that the rules require, the heaviest first,
// and then the others by falling value for a unit of mean weight. Each goes into the first knapsack
// that takes it and gains by it. A knapsack that does not earn its cost is then emptied.
//
// The status is Heuristic. If it finds no plan that keeps all the rules, the status is Limit and
// the plan is nil.
func FirstFit(ctx context.Context, p Problem) (Solution, error) {
	s, err := newSearch(ctx, p, static.Limits{})
	if err != nil {
		return Solution{}, err
	}
	d := newDraft(s)
	d.credit = math.Inf(1)
	if d.firstFit() {
		d.submit(d.knapsacks())
	}
	d.countWork()
	return s.heuristicSolution(), nil
}

// heuristicSolution reports the best plan, and claims nothing about it.
func (s *search) heuristicSolution() Solution {
	answer := s.solution()
	answer.Status, answer.UpperBound = solvers.Heuristic, math.Inf(1)
	if !s.found || s.ctx.Err() != nil {
		answer.Status = solvers.Limit
	}
	return answer
}

// firstFit fills the draft. A required copy that no knapsack takes goes where it does least harm.
// It reports false if it finds no counts that meet the rules, or no knapsack for one of them.
func (d *draft) firstFit() bool {
	sizes := make([]float64, len(d.Items))
	order := make([]int, len(d.Items))
	for i := range sizes {
		const weightless = 1e-9
		sizes[i], order[i] = max(d.copyOf[i].mean, weightless*d.typical), i
	}
	required, _ := d.overall.Satisfy(d.ctx, sizes)
	if required == nil {
		return false
	}
	d.reset(required)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(sizes[j], sizes[i]) })
	for _, i := range order {
		// A small problem gets its plan even if the time is already up.
		const nodesInAnyCase = 100
		d.countWork()
		stopped := d.counter.Nodes() > nodesInAnyCase && d.ctx.Err() != nil
		if stopped || !d.placeRequired(i, required[i]) {
			return false
		}
	}
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(d.values[j]/sizes[j], d.values[i]/sizes[i]), i-j)
	})
	for _, i := range order {
		for n := 0; n < d.outside && d.totals.Counts[i] < d.overall.Supply[i] && d.ctx.Err() == nil; n++ {
			inBatches(d.overall.Supply[i]-d.totals.Counts[i], func(copies int) bool { return d.addIfGains(n, i, copies) })
		}
	}
	for n := range d.knapsacks() {
		d.emptyIfLosing(n)
	}
	return true
}

// inBatches places up to so many copies until one is refused, and returns how many it placed.
// It takes one at a time at first, and a small share of those already placed later.
func inBatches(most int, place func(copies int) bool) (placed int) {
	const singly = 64
	for batch := most; placed < most && batch > 0; {
		copies := min(batch, 1+placed/singly, most-placed)
		if place(copies) {
			placed += copies
		} else {
			batch = copies / 2
		}
	}
	return placed
}

// placeRequired places copies that the totals already have. Without a limit on the risk, a
// knapsack takes them while their mean fits.
func (d *draft) placeRequired(item, copies int) bool {
	for n := 0; n < d.outside && copies > 0; n++ {
		b, g := &d.bins[n], &d.guessers[d.bins[n].class]
		copies -= inBatches(copies, func(more int) bool {
			fits := g.limited || b.mean+float64(float64(more)*d.copyOf[item].mean) <= g.Capacity
			return fits && d.addIfWorth(n, item, more, math.Inf(-1))
		})
	}
	return copies == inBatches(copies, func(more int) bool { return d.force(item, more, d.outside) })
}

// force puts copies into the knapsack where they do least harm, other than the one that is barred.
func (d *draft) force(item, copies, barred int) bool {
	best, leastFault, leastLoss := -1, math.Inf(1), math.Inf(1)
	for n := range d.knapsacks() {
		b := &d.bins[n]
		if n == barred || !d.takes(n, item) {
			continue
		}
		d.put(b, item, copies)
		r := d.guessers[b.class].guess(&b.summary, 0)
		tooMuch, _ := d.brokenRules(b)
		d.put(b, item, -copies)
		fault, loss := max(r.fault+float64(d.typical*tooMuch)-b.fault, 0), b.worth-r.worth
		if fault < leastFault || fault == leastFault && loss < leastLoss {
			best, leastFault, leastLoss = n, fault, loss
		}
	}
	if best >= 0 {
		d.put(&d.bins[best], item, copies)
		d.bins[best].rating = d.rate(&d.bins[best])
	}
	return best >= 0
}

// addIfGains adds copies that were left out, if the rules allow it and they gain, cost aside.
func (d *draft) addIfGains(n, item, copies int) bool {
	b := &d.bins[n]
	least := b.worth - float64(float64(copies)*d.gains[item])
	if b.copies == 0 {
		least -= d.classes[b.class].Cost
	}
	d.totals.Set(item, d.totals.Counts[item]+copies)
	if !d.totals.Allowed() || !d.addIfWorth(n, item, copies, least) {
		d.totals.Undo()
		return false
	}
	d.put(&d.bins[d.outside], item, -copies)
	return true
}

// addIfWorth adds copies to a knapsack that takes them and is then worth more than some amount.
func (d *draft) addIfWorth(n, item, copies int, least float64) bool {
	b, g := &d.bins[n], &d.guessers[d.bins[n].class]
	with := b.summary
	with.add(&d.copyOf[item], copies)
	d.pending += workOfGuess
	const wideDoubt = 3 // so that a refusal by the guess alone is seldom wrong
	if r := g.guess(&with, wideDoubt*g.doubt(&with)); r.fault > 0 || r.worth <= least || !d.takes(n, item) {
		return false
	}
	d.put(b, item, copies)
	tooMuch, _ := d.brokenRules(b)
	if tooMuch == 0 && (!g.limited || d.columnOf(b, load.Quick).feasible) {
		if r := d.rate(b); r.worth > least {
			b.rating = r
			return true
		}
	}
	d.put(b, item, -copies)
	return false
}

// emptyIfLosing leaves out a load that loses or breaks a rule, if the rules allow that.
func (d *draft) emptyIfLosing(n int) {
	b := &d.bins[n]
	value := b.worth
	for _, t := range b.held {
		value += float64(float64(t.Count) * d.gains[t.Type])
		d.totals.Set(t.Type, d.totals.Counts[t.Type]-t.Count)
	}
	if value >= 0 && b.fault == 0 || !d.totals.Allowed() {
		for range b.held {
			d.totals.Undo()
		}
		return
	}
	for _, t := range b.held {
		d.put(&d.bins[d.outside], t.Type, t.Count)
	}
	*b = bin{class: b.class}
}
