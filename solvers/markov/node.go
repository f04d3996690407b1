package markov

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/renewal"
)

// node solves for the surpluses V − r of all types at one held value, given the choices there:
//
//	arrival = constant + link·after,    after = see·(−c + P·arrival).
type node struct {
	*chain
	constant, link, see []float64
	arrival, after      []float64
	seeing              []float64 // −c + P·arrival

	feedback []float64 // link·see, for which inverse was computed
	inverse  mat.Dense
	right    []float64
}

func newNode(c *chain) *node {
	vector := func() []float64 { return make([]float64, len(c.items)) }
	return &node{chain: c, constant: vector(), link: vector(), see: vector(), arrival: vector(), after: vector(), seeing: vector(), right: vector()}
}

func (n *node) choose(i int, constant, link, see float64) {
	n.constant[i], n.link[i], n.see[i] = constant, link, see
}

func (n *node) solve() {
	size, same := len(n.items), n.feedback != nil
	for i := range size {
		n.right[i] = n.constant[i] - n.link[i]*n.see[i]*n.observe
		same = same && n.feedback[i] == n.link[i]*n.see[i]
	}
	if !same {
		system := mat.NewDense(size, size, nil)
		n.feedback = slices.Grow(n.feedback[:0], size)
		for i, row := range n.transition {
			n.feedback = append(n.feedback, n.link[i]*n.see[i])
			system.Set(i, i, 1)
			kernel.Axpy(system.RawRowView(i), -n.feedback[i], row)
		}
		// Singular only if the choices reject for ever, which no improvement leads to.
		_ = n.inverse.Inverse(system)
	}
	for i := range size {
		n.arrival[i] = kernel.Dot(n.right, n.inverse.RawRowView(i))
	}
	for i, row := range n.transition {
		n.seeing[i] = kernel.Dot(row, n.arrival) - n.observe
		n.after[i] = n.see[i] * n.seeing[i]
	}
}

// surpluses holds V0 − r and V1 − r, by type and then by node.
type surpluses struct{ arrival, after [][]float64 }

func newSurpluses(types int, g renewal.Grid) *surpluses {
	s := &surpluses{}
	for range types {
		s.arrival, s.after = append(s.arrival, make([]float64, g.Last+1)), append(s.after, make([]float64, g.Last+1))
	}
	return s
}

func (s *surpluses) store(j int, n *node) {
	for i := range s.arrival {
		s.arrival[i][j], s.after[i][j] = n.arrival[i], n.after[i]
	}
}
