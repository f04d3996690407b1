package copula

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// Profile describes each weight at some values of the factor, for a search.
type Profile struct {
	Nodes []Node
	// Mean and Variance are estimates, by weight and then by node.
	Mean, Variance [][]float64

	weights []*marginal
	masses  [][]float64 // by node: of the cells from each tabulated score to the next
}

func (m *Model) newProfile() *Profile {
	const mostNodes = 160
	p := &Profile{Nodes: m.nodes(len(m.weights), mostNodes), weights: m.weights}
	ends := make([]float64, tableSize-1)
	for j := range ends {
		ends[j] = float64(j+1)*tableStep - tableReach
	}
	for _, node := range p.Nodes {
		p.masses = append(p.masses, m.masses(ends, node.Factor))
	}
	middles, squares := make([]float64, len(ends)), make([]float64, len(ends))
	for _, w := range m.weights {
		table := w.table()
		for j := range middles {
			middles[j] = (table[j] + table[j+1]) / 2
			squares[j] = middles[j] * middles[j]
		}
		var means, variances []float64
		for _, masses := range p.masses {
			mean := kernel.Dot(masses, middles)
			means = append(means, mean)
			variances = append(variances, max(kernel.Dot(masses, squares)-mean*mean, 0))
		}
		p.Mean, p.Variance = append(p.Mean, means), append(p.Variance, variances)
	}
	return p
}

// Sizes returns, by weight, a lower bound on −ln E[exp(−θW)]/θ at a node, which for θ = 0 is the
// mean. Each weight is rounded down to its table, which fails with a probability below 1e-15.
func (p *Profile) Sizes(node int, theta float64) []float64 {
	const rounding, mostExponent = 1e-12, 600
	masses := p.masses[node]
	sizes := make([]float64, len(p.weights))
	for i, w := range p.weights {
		table := w.table()
		if theta == 0 {
			sizes[i] = kernel.Dot(masses, table)
		} else {
			transform, least := 0.0, math.Inf(1)
			for j, mass := range masses {
				if mass > 0 {
					least = min(least, table[j])
					transform += mass * math.Exp(-min(theta*(table[j]-least), mostExponent))
				}
			}
			sizes[i] = least - (math.Log(transform)+rounding)/theta
		}
		sizes[i] -= rounding * math.Abs(sizes[i])
	}
	return sizes
}
