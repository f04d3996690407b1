package markov

import (
	"gonum.org/v1/gonum/floats"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/renewal"
)

// node solves for the surpluses V − r of all types at one held value, given the choices there:
//
//	arrival = constant + link·after,    after = see·(−c + P·arrival).
type node struct {
	*process
	constant, link, see []float64
	surpluses           []float64 // arrival and then after
	arrival, after      []float64
	seeing              []float64 // −c + P·arrival

	feedback []float64   // link·see, for which factors was computed
	factors  [][]float64 // of I − feedback·P: pivots on the diagonal, and the other entries negated
}

func newNode(c *process) *node {
	size := len(c.items)
	vector := func() []float64 { return make([]float64, size) }
	n := &node{process: c, constant: vector(), link: vector(), see: vector(), seeing: vector(), feedback: vector()}
	n.surpluses = make([]float64, 2*size)
	n.arrival = n.surpluses[:size]
	n.after = n.surpluses[size:]
	n.factors = renewal.Tables(size, size)
	n.factorise()
	return n
}

func (n *node) choose(i int, constant, link, see float64) {
	n.constant[i] = constant
	n.link[i] = link
	n.see[i] = see
}

func (n *node) solve() {
	changed := false
	for i := range n.feedback {
		feedback := n.link[i] * n.see[i]
		changed = changed || feedback != n.feedback[i]
		n.feedback[i] = feedback
	}
	if changed {
		n.factorise()
	}
	for i, row := range n.factors {
		n.arrival[i] = n.constant[i] - n.feedback[i]*n.observe + kernel.Dot(row[:i], n.arrival)
	}
	for i := len(n.factors) - 1; i >= 0; i-- {
		row := n.factors[i]
		n.arrival[i] = (n.arrival[i] + kernel.Dot(row[i+1:], n.arrival[i+1:])) / row[i]
	}
	for i, row := range n.transition {
		n.seeing[i] = kernel.Dot(row, n.arrival) - n.observe
		n.after[i] = n.see[i] * n.seeing[i]
	}
}

// factorise is the elimination of Grassmann, Taksar and Heyman. It takes each pivot as the chance of
// leaving a type and never subtracts. So unlike a general solver it keeps the digits of a rare
// transition, and leaks nothing from a large type into a small one that cannot reach it.
func (n *node) factorise() {
	ending := make([]float64, len(n.factors)) // the chance that no further type is seen at this node
	for i, row := range n.factors {
		floats.ScaleTo(row, n.feedback[i], n.transition[i])
		ending[i] = max(1-n.feedback[i], 0)
	}
	for k, pivotRow := range n.factors {
		pivotRow[k] = ending[k] + floats.Sum(pivotRow[k+1:])
		if pivotRow[k] == 0 { // these choices reject for ever, which gains nothing
			pivotRow[k] = 1
			ending[k] = 1
		}
		for i := k + 1; i < len(n.factors); i++ {
			row := n.factors[i]
			if row[k] == 0 {
				continue
			}
			row[k] /= pivotRow[k]
			kernel.Axpy(row[k+1:], row[k], pivotRow[k+1:])
			ending[i] += row[k] * ending[k]
		}
	}
}
