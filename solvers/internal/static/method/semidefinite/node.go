package semidefinite

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// model is what all nodes read, and none changes.
type model struct {
	*problem.Instance
	rows    int
	columns [][]float64 // by item, then by row: half the weight, as a share of the capacity
}

// node is a box of loads. Only its bound is a proven number; the price and the vectors are guesses.
type node struct {
	lo, hi  []int
	bound   float64
	price   float64         // the value that is charged for each row that overflows
	vectors [][rank]float64 // by item: the unit vector that stands for its sign
}

func newModel(in *problem.Instance, columns [][]float64) *model {
	limit := in.Risk.Capacity().Mean * (1 + 2*numeric.FitSlack)
	m := &model{Instance: in, rows: len(columns[0])}
	for _, column := range columns {
		halves := make([]float64, m.rows)
		for r, weight := range column {
			halves[r] = min(weight/limit, 2) / 2 // twice the capacity overflows as surely as more
		}
		m.columns = append(m.columns, halves)
	}
	return m
}

func (m *model) root(box *problem.Box) *node {
	n := &node{lo: slices.Clone(box.Least), hi: slices.Clone(box.Most), bound: math.Inf(1)}
	n.vectors = make([][rank]float64, m.Types())
	rng := rand.New(rand.NewPCG(1, 0))
	for i := range n.vectors {
		for k := range rank {
			n.vectors[i][k] = rng.NormFloat64()
		}
		normalise(n.vectors[i][:])
		n.price += math.Abs(m.Values[i]) / float64(m.rows)
	}
	return n
}

// with returns the part of a node in which an item has the given count.
func (n *node) with(item, count int) *node {
	child := *n
	child.lo, child.hi = slices.Clone(n.lo), slices.Clone(n.hi)
	child.lo[item], child.hi[item] = count, count
	child.vectors = slices.Clone(n.vectors)
	return &child
}

func undecided(lo, hi []int) (items []int) {
	for i := range lo {
		if lo[i] < hi[i] {
			items = append(items, i)
		}
	}
	return items
}

// branchingItem returns the item that adds most variance to the totals, or −1 if all are decided.
func (m *model) branchingItem(n *node) int {
	item, most := -1, 0.0
	for _, i := range undecided(n.lo, n.hi) {
		sign := n.vectors[i][0]
		if variance := m.Risk.Weights()[i].Variance * (1 - sign*sign); item < 0 || variance > most {
			item, most = i, variance
		}
	}
	return item
}

// tighten lowers a node's bound, with a better price in each pass, and returns its work in nodes.
func (m *model) tighten(ctx context.Context, n *node, passes int) (nodes float64) {
	r := newRelaxation(m, n)
	for range passes {
		r.price = n.price
		r.improve(ctx)
		n.price = m.nextPrice(n.price, r.gross, r.overflows)
	}
	if ctx.Err() == nil {
		// A certificate that is not a number fails this comparison.
		if bound := m.bestWorth(r.certify(), r.price); bound < n.bound {
			n.bound = bound
		}
	}
	return r.cells / cellsPerNode
}

// nextPrice moves the price towards the rate at which the objective trades value for overflows.
func (m *model) nextPrice(price, gross, overflows float64) float64 {
	rows := float64(m.rows)
	if level, limited := m.Objective.Limit(); limited {
		// The overflows are about inversely proportional to the price. A power below 1 damps.
		const damping, fewestAllowed = 0.7, 0.1
		allowed := max(math.Floor(level*rows), fewestAllowed)
		return price * math.Pow(min(max(overflows/allowed, 0.25), 4), damping)
	}
	perOverflow := m.Objective.Price().Penalty / rows
	risk := perOverflow * overflows
	worth := m.Objective.Worth(gross, risk)
	perRow := worth - m.Objective.Worth(gross, risk+perOverflow)
	perValue := m.Objective.Worth(1, risk) - m.Objective.Worth(0, risk) // it is linear in the value
	if rate := perRow / perValue; rate >= 0 && !math.IsInf(rate, 1) {
		return (price + min(rate, 4*price)) / 2
	}
	return price
}

// bestWorth returns the greatest objective of a load with V ≤ intercept + price·overflows.
func (m *model) bestWorth(intercept, price float64) float64 {
	const roundDown = 1 - 1e-14
	perOverflow := m.Objective.Price().Penalty / float64(m.rows) * roundDown
	best := math.Inf(-1)
	for count := range m.rows + 1 {
		overflows := float64(count)
		const roundUp = 1 + 1e-14
		best = max(best, m.Objective.Worth(intercept+price*overflows*roundUp, perOverflow*overflows))
	}
	return best
}
