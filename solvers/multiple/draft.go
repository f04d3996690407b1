package multiple

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// The operations in the parts of a heuristic.
const (
	workOfGuess  = 110
	workOfTerm   = 15
	workOfLookup = 200
)

// bin is one knapsack of a draft.
type bin struct {
	class int
	held  []load.Term // of items, in no order
	summary
	rating
}

// draft is a plan that a heuristic is changing. It keeps the rules over all knapsacks and Only,
// but its loads may break the other rules. Whatever it believes, the incumbent checks.
type draft struct {
	*search
	bins    []bin // the knapsacks in the problem's order, and then the copies that are left out
	outside int   // the index of that last bin
	totals  *rules.Tracker

	guessers []guesser // by class
	typical  float64   // the size of a usual weight; positive
	counts   []int     // by kind, and all 0 between uses

	evaluated map[uint64]*column // by the load's key plus its class
	pending   int                // operations that are not yet counted
	// credit is the nodes that evaluations may take before guesses stand in for them.
	credit float64
}

func newDraft(s *search) *draft {
	d := &draft{search: s, counts: make([]int, len(s.kinds))}
	d.evaluated = map[uint64]*column{}
	for _, c := range s.classes {
		d.guessers = append(d.guessers, newGuesser(c))
	}
	d.guessByGuarantee()
	for n, k := range s.Knapsacks {
		for range k.Copies() {
			d.bins = append(d.bins, bin{class: s.classOf[n]})
		}
	}
	d.outside = len(d.bins)
	d.bins = append(d.bins, bin{})
	for _, w := range s.classes[0].one.Risk.Weights() {
		d.typical += typicalSize(w) / float64(len(s.kinds))
	}
	d.typical = cmp.Or(d.typical, 1)
	return d
}

func (d *draft) knapsacks() []bin { return d.bins[:d.outside] }

// countWork passes the pending operations on to the search's counter.
func (d *draft) countWork() {
	work.Add(d.ctx, d.pending)
	d.pending = 0
}

// reset empties the knapsacks. The caller must then put some counts, which meet the rules, into them.
func (d *draft) reset(counts []int) {
	for n := range d.bins {
		d.bins[n] = bin{class: d.bins[n].class, held: d.bins[n].held[:0]}
	}
	left := slices.Clone(d.overall.Supply)
	for i, count := range counts {
		left[i] -= count
	}
	d.bins[d.outside].held = termsOf(left)
	d.totals = d.overall.Track(counts)
	d.pending += workOfLookup * (len(counts) + len(d.bins))
}

// evaluatedPlan is a plan as the incumbent keeps it.
type evaluatedPlan struct {
	counts []int // by item
	loads  []*column
}

// restore makes the draft a copy of a plan that meets the rules over all knapsacks.
func (d *draft) restore(plan evaluatedPlan) {
	d.reset(plan.counts)
	left := slices.Clone(plan.counts)
	waiting := make([][]*column, len(d.classes))
	for _, col := range plan.loads {
		waiting[col.class] = append(waiting[col.class], col)
	}
	for n := range d.knapsacks() {
		b := &d.bins[n]
		if queue := waiting[b.class]; len(queue) > 0 {
			for _, t := range termsOf(d.takeItems(queue[0], left)) {
				d.put(b, t.Type, t.Count)
			}
			waiting[b.class] = queue[1:]
			d.evaluated[b.key+uint64(b.class)] = queue[0]
			b.rating = d.rate(b)
			d.pending += 4 * len(left)
		}
	}
}

// takes reports whether a bin may hold an item at all.
func (d *draft) takes(bin, item int) bool {
	return bin == d.outside || d.classes[d.bins[bin].class].one.Rules.Supply[d.kindOf[item]] > 0
}

// put adds copies of an item to a bin, or removes them. It leaves the rating and the totals alone.
func (d *draft) put(b *bin, item, copies int) {
	at := b.find(item)
	if at < 0 {
		at, b.held = len(b.held), append(b.held, load.Term{Type: item})
	}
	d.pending += workOfGuess + 2*at
	if b.held[at].Count += copies; b.held[at].Count == 0 {
		last := len(b.held) - 1
		b.held[at], b.held = b.held[last], b.held[:last]
	}
	if b.add(&d.copyOf[item], copies); len(b.held) == 0 {
		b.summary = summary{} // without the rounding errors
	}
}

func (b *bin) find(item int) int {
	return slices.IndexFunc(b.held, func(t load.Term) bool { return t.Type == item })
}

// rate rates a bin's load. Where a guess is in doubt, it evaluates the load if the credit allows.
func (d *draft) rate(b *bin) rating {
	if b.copies == 0 {
		return rating{}
	}
	g := &d.guessers[b.class]
	r, doubt := g.guess(&b.summary, 0), g.doubt(&b.summary)
	d.pending += workOfGuess
	if g.limited || doubt > 0 {
		d.pending += workOfLookup
		col := d.evaluated[b.key+uint64(b.class)]
		if col == nil && doubt > 0 && d.credit > 0 && (!g.limited || g.nearLimit(&b.summary)) {
			col = d.columnOf(b, load.Quick)
		}
		if col != nil {
			const leastFault = 0.01 // of a typical weight
			r.worth, r.fault = float64(col.worth.Guess), max(r.fault, leastFault*d.typical)
			if col.feasible {
				r.fault = 0
			}
		}
	}
	tooMuch, tooLittle := d.brokenRules(b)
	r.fault += float64(d.typical * (tooMuch + tooLittle))
	return r
}

// nearLimit reports whether a guess cannot tell if a load keeps the limit on the risk.
func (g *guesser) nearLimit(s *summary) bool {
	return g.guess(s, g.doubt(s)).fault == 0 && g.guess(s, -g.doubt(s)).fault > 0
}

// brokenRules measures, roughly in copies, how far a load breaks Apart and the upper limits in each
// knapsack, and how far it breaks the lower limits.
func (d *draft) brokenRules(b *bin) (tooMuch, tooLittle float64) {
	each := d.classes[b.class].one.Rules
	if len(each.Excludes)+len(each.Rows) == 0 {
		return 0, 0
	}
	for _, t := range b.held {
		d.counts[d.kindOf[t.Type]] += t.Count
	}
	for _, link := range each.Excludes {
		tooMuch += float64(min(d.counts[link.Type], d.counts[link.Other]))
	}
	d.pending += workOfTerm*len(b.held) + 4*len(each.Excludes)
	for _, row := range each.Rows {
		const rounding = 1e-13
		sum, unit := 0.0, 0.0
		for _, t := range row.Terms {
			sum += float64(t.Coefficient * float64(d.counts[t.Type]))
			unit += math.Abs(t.Coefficient)
		}
		unit = cmp.Or(unit, 1) / float64(max(len(row.Terms), 1))
		tooMuch += max(sum-row.Hi-rounding*math.Abs(sum), 0) / unit
		tooLittle += max(row.Lo-sum-rounding*math.Abs(sum), 0) / unit
		d.pending += 4 * len(row.Terms)
	}
	for _, t := range b.held {
		d.counts[d.kindOf[t.Type]] = 0
	}
	return tooMuch, tooLittle
}

// columnOf evaluates a bin's load, and remembers the result for later ratings.
func (d *draft) columnOf(b *bin, effort load.Effort) *column {
	var terms []load.Term
	for _, t := range b.held {
		kind := d.kindOf[t.Type]
		at, found := slices.BinarySearchFunc(terms, kind, func(t load.Term, kind int) int { return t.Type - kind })
		if !found {
			terms = slices.Insert(terms, at, load.Term{Type: kind})
		}
		terms[at].Count += t.Count
	}
	d.pending += workOfLookup * (len(terms) + 2)
	before := d.counter.Nodes()
	col := d.column(d.ctx, b.class, terms, effort)
	d.credit -= float64(d.counter.Nodes() - before)
	if len(d.evaluated) > mostKnown {
		clear(d.evaluated)
	}
	d.evaluated[b.key+uint64(b.class)] = col
	return col
}

// submit offers some knapsacks as a plan, and makes candidates of the loads that keep their rules.
func (d *draft) submit(knapsacks []bin) evaluatedPlan {
	counts := make([]int, len(d.Items))
	var loads []*column
	for n := range knapsacks {
		b := &knapsacks[n]
		if b.copies == 0 {
			continue
		}
		for _, t := range b.held {
			counts[t.Type] += t.Count
		}
		col := d.columnOf(b, load.Careful)
		if loads = append(loads, col); !col.listed && d.allowed([]*column{col}) {
			d.list(col)
		}
		d.pending += 4 * len(d.kinds)
	}
	d.pending += workOfGuess * len(counts)
	d.offer(counts, loads)
	return evaluatedPlan{counts, loads}
}
