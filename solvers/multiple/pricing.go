package multiple

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method"
	"github.com/stochknap/skp/solvers/internal/static/method/convolution"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
	"github.com/stochknap/skp/solvers/static"
)

// loadsPerRound is the most loads that one source brings into the program at a time.
const loadsPerRound = 20

// leastProfit returns the profit below which a load is not worth bringing in. All knapsacks
// together then leave a small part of the tolerance.
func (m *master) leastProfit(value float64) float64 {
	return m.tolerance(value) / float64(8*max(m.mostLoadsInAll(), 1))
}

func (m *master) mostLoadsInAll() int {
	sum := 0
	for _, most := range m.most[:len(m.classes)] {
		sum += most
	}
	return sum
}

// addCandidates brings in the candidates of most profit, and reports whether there were any.
func (m *master) addCandidates(p prices, leastProfit float64) bool {
	type offer struct {
		*column
		profit float64
	}
	lowestCharge := slices.Repeat([]float64{math.Inf(1)}, len(m.classes))
	for at, g := range m.node.groups {
		if g.isLeaf() && m.most[at] > 0 {
			lowestCharge[g.class] = min(lowestCharge[g.class], p.leaves[at])
		}
	}
	var offers []offer
	for _, col := range m.candidates {
		paid := p.paid(col)
		if paid-lowestCharge[col.class] <= leastProfit {
			continue
		}
		profit := paid - p.leaves[m.node.leafOf(col)]
		if profit > leastProfit && m.admits(col) && !m.present[col] {
			offers = append(offers, offer{col, profit})
		}
	}
	work.Add(m.ctx, 60*len(m.candidates))
	slices.SortStableFunc(offers, func(a, b offer) int { return cmp.Compare(b.profit, a.profit) })
	for _, o := range offers[:min(len(offers), loadsPerRound)] {
		m.add(o.column)
	}
	return len(offers) > 0
}

// addNeighbours brings in loads that differ in one copy from those in use or from the empty
// one, and reports whether it found any. That is far quicker than a static search.
func (m *master) addNeighbours(p prices, leastProfit float64) bool {
	const evaluations = 20 // for each load in use
	before := len(m.candidates)
	for n, col := range m.columns {
		if m.use(n) > 0 && len(m.candidates) < before+2*loadsPerRound {
			m.neighbours(col, p, p.leaves[m.node.leafOf(col)]+leastProfit, evaluations)
		}
	}
	for class := range m.classes {
		m.neighbours(&column{class: class}, p, p.leaves[class]+leastProfit, evaluations)
	}
	return len(m.candidates) > before && m.addCandidates(p, leastProfit)
}

// pricer looks for the loads of most profit with the static engine.
type pricer struct {
	*master
	engines []*engine.Engine // by class
	nodes   int              // the limit of one static search
}

// firstNodeLimit is the work of a static search until that proves too little.
const firstNodeLimit = 200

func newPricer(m *master) *pricer {
	p := &pricer{master: m, nodes: firstNodeLimit}
	for range m.classes {
		// Its annealer would take most of a short search, for loads that the neighbours give sooner.
		p.engines = append(p.engines, engine.New(method.Without(convolution.Annealing.Name)))
	}
	return p
}

// finding is the result of looking for loads that earn more than a cutoff.
type finding struct {
	bound   float64 // no load earns more
	added   bool    // some load was brought into the program
	stopped bool    // a search reached its limit
}

func (f *finding) join(other finding) {
	f.bound = max(f.bound, other.bound)
	f.added = f.added || other.added
	f.stopped = f.stopped || other.stopped
}

// priceAll brings in loads with more than some profit. The finding's bound is on the whole node.
func (p *pricer) priceAll(at prices, leastProfit float64) finding {
	var all finding
	profits := make([]float64, len(p.node.groups))
	for leaf, g := range p.node.groups {
		if !g.isLeaf() || p.most[leaf] == 0 {
			continue
		}
		q := question{pricer: p, class: g.class, prices: at}
		charge := at.leaves[leaf] + p.classes[g.class].Cost
		q.cutoff = charge + leastProfit
		found := q.answer(leaf)
		profits[leaf] = found.bound - charge
		all.join(found)
	}
	all.bound = p.lagrangeBound(at, profits)
	return all
}

// question asks for the loads of a box that earn more than a cutoff at some prices. What a load
// earns is here its static objective plus the prices of its copies.
type question struct {
	*pricer
	class  int
	prices prices
	cutoff float64
	lo, hi []int // by kind
}

func (q *question) answer(leaf int) finding {
	one := q.classes[q.class].one
	q.lo, q.hi = make([]int, len(q.kinds)), slices.Clone(one.Rules.Supply)
	for k, room := range q.room {
		q.hi[k] = min(q.hi[k], room)
	}
	q.node.narrowToGroup(leaf, q.lo, q.hi)
	for k := range q.lo {
		if q.lo[k] > q.hi[k] {
			return finding{bound: math.Inf(-1)}
		}
	}
	if q.Model == static.Broken {
		return q.answerByBands()
	}
	found, _ := q.ask(q.prices.kinds, one.Objective)
	return found
}

// ask solves a static problem on the box, and gives its bound. It brings in the loads that it meets
// and that earn enough, and returns that problem's best load, or nil.
func (q *question) ask(values []float64, o objective.Objective) (finding, *column) {
	if q.stopped() {
		return finding{bound: math.Inf(1), stopped: true}, nil
	}
	one := q.classes[q.class].one
	limits := &rules.Rules{
		Supply:   slices.Clone(q.hi),
		Excludes: one.Rules.Excludes,
		Rows:     one.Rules.Rows,
	}
	if slices.Max(q.lo) > 0 {
		limits.Least = slices.Clone(q.lo)
	}
	if !limits.Free() {
		limits.Index()
	}
	request := engine.Request{
		Cutoff:  &q.cutoff,
		Pool:    loadsPerRound,
		Nodes:   min(q.nodes, q.nodesLeft()),
		Workers: q.limits.Workers,
	}
	result, err := q.engines[q.class].Solve(q.ctx, problem.New(values, o, one.Risk, limits), request)
	work.Add(q.ctx, work.PerNode) // for setting it up
	switch {
	case err != nil: // the engine cannot take these prices, so they prove nothing
		return finding{bound: math.Inf(1)}, nil
	case result.Status == solvers.Infeasible:
		return finding{bound: math.Inf(-1)}, nil
	}
	found := finding{bound: result.UpperBound}
	found.stopped = result.Status != solvers.Optimal && found.bound > q.cutoff
	for _, pooled := range result.Pool {
		_, added := q.bringIn(pooled.Counts)
		found.added = found.added || added
	}
	if result.Counts == nil {
		return found, nil
	}
	best, added := q.bringIn(result.Counts)
	found.added = found.added || added
	return found, best
}

// bringIn evaluates a load of the box, and adds it to the program if it earns enough.
func (q *question) bringIn(counts []int) (col *column, added bool) {
	col = q.column(q.ctx, q.class, termsOf(counts), load.Careful)
	if !col.feasible {
		col = q.column(q.ctx, q.class, col.terms, load.Thorough)
	}
	if !col.feasible || q.prices.paid(col)+q.classes[q.class].Cost <= q.cutoff {
		return col, false
	}
	q.list(col)
	return col, q.add(col)
}
