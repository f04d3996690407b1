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
	allowed float64     // the most rows that may overflow
	columns [][]float64 // by item, then by row: half the weight, as a share of the capacity
}

// node is a box of loads. Only its bound is a proven number; the rest are guesses.
type node struct {
	lo, hi  []int
	bound   float64
	anchor  float64         // the value near which the bound is expected
	price   float64         // the value that is charged for each row that overflows
	vectors [][rank]float64 // by item: the unit vector that stands for its sign
}

func newModel(in *problem.Instance, columns [][]float64) *model {
	limit := in.Risk.Capacity().Mean * (1 + 2*numeric.FitSlack)
	m := &model{Instance: in, rows: len(columns[0])}
	level, _ := in.Objective.Limit()
	const roundUp = 1 + 1e-12
	m.allowed = math.Floor(level * float64(m.rows) * roundUp)
	for _, column := range columns {
		halves := make([]float64, m.rows)
		for r, weight := range column {
			halves[r] = min(weight/limit, 2) / 2 // twice the capacity overflows as surely as more
		}
		m.columns = append(m.columns, halves)
	}
	return m
}

func (m *model) root(box *problem.Box, best float64) *node {
	n := &node{lo: slices.Clone(box.Least), hi: slices.Clone(box.Most), bound: math.Inf(1)}
	n.anchor = best
	n.vectors = make([][rank]float64, m.Types())
	rng := rand.New(rand.NewPCG(1, 0))
	for i := range n.vectors {
		for k := range rank {
			n.vectors[i][k] = rng.NormFloat64()
		}
		normalise(n.vectors[i][:])
		n.price += 2 * math.Abs(m.Values[i]) / float64(m.Types()) / (m.allowed + 1)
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

// tighten lowers a node's bound, and returns its work in nodes.
func (m *model) tighten(ctx context.Context, n *node, passes int) (nodes float64) {
	r := newRelaxation(m, n)
	if r.leastOverflows() > m.allowed {
		n.bound = math.Inf(-1)
		return r.cells / cellsPerNode
	}
	n.bound = min(n.bound, r.mostGross+r.grossRounding())
	if r.largestValue == 0 {
		return r.cells / cellsPerNode
	}
	for range passes {
		r.price, r.anchor = n.price, min(max(n.anchor, r.baseGross), n.bound)
		r.improve(ctx)
		n.price, n.anchor = r.nextGuess()
	}
	if ctx.Err() == nil {
		n.bound = min(n.bound, r.bound(ctx))
	}
	return r.cells / cellsPerNode
}

// nextGuess returns a price and an anchor at which the relaxation should have about the allowed
// overflows, and a value at the anchor. It takes the overflows to grow exponentially with the value.
func (r *relaxation) nextGuess() (price, anchor float64) {
	const damping, fewestAllowed, mostChange = 0.7, 0.1, 3.0
	limited := func(factor float64) float64 { return min(max(factor, 1/mostChange), mostChange) }
	allowed := max(r.allowed, fewestAllowed)
	surplus := limited(r.overflows / allowed)
	valuePerOverflow := r.price / limited(1-2*(r.gross-r.anchor)/r.width())
	anchor = r.gross - valuePerOverflow*surplus*allowed*math.Log(surplus)
	return r.price * math.Pow(valuePerOverflow/r.price*surplus, damping), anchor
}
