// Package copula evaluates sums of weights that are joined by a Gaussian copula with one factor.
// Weight i is Fᵢ⁻¹(Φ(√ρ·Z + √(1 − ρ)·Eᵢ)), where Z and the Eᵢ are independent standard normals.
// The argument of Φ is the weight's score. docs/theory/copula.md proves the ranges.
package copula

import (
	"math"
	"sync"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// allowance covers, in a probability, floating-point rounding and the tails that are cut off.
const allowance = 1e-9

// Model holds the weights and their correlation. It is safe for concurrent use.
type Model struct {
	weights []*marginal
	rho     float64
	// Profile returns the weights' moments given the factor, which it computes once.
	Profile func() *Profile
}

// New takes simplified weights, and a correlation above 0 and at most 1.
func New(weights []dist.Dist, rho float64) *Model {
	m := &Model{rho: rho}
	for _, d := range weights {
		m.weights = append(m.weights, newMarginal(d))
	}
	m.Profile = sync.OnceValue(m.newProfile)
	return m
}

// split returns the random weights of a load, and the sum of its constant ones.
func (m *Model) split(terms []load.Term) (random []*marginal, constant float64) {
	for _, t := range terms {
		if w := m.weights[t.Type]; w.least < w.greatest {
			random = append(random, w)
		} else {
			constant += w.least
		}
	}
	return random, constant
}

// Draw returns a weight, given the factor and the weight's own standard normal number.
func (m *Model) Draw(i int, factor, own float64) float64 {
	return m.weights[i].interpolate(math.Sqrt(m.rho)*factor + math.Sqrt(1-m.rho)*own)
}

// masses returns the probabilities, given the factor, of the cells that end at some rising scores.
// The last cell also takes all that is above it.
func (m *Model) masses(scores []float64, factor float64) []float64 {
	const farOut = 9 // deviations beyond which no probability is left in a float64 near 1
	centre, spread := math.Sqrt(m.rho)*factor, math.Sqrt(1-m.rho)
	masses := make([]float64, len(scores))
	before := 0.0
	for j, score := range scores {
		if j == len(scores)-1 || score-centre >= farOut*spread {
			masses[j] = 1 - before
			break
		}
		if score-centre > -farOut*spread {
			below := numeric.NormalTail((centre - score) / spread)
			masses[j], before = below-before, below
		}
	}
	return masses
}

// Node is a value of the factor. For a function of the weights that is not negative and rises with
// each, the sums of its conditional means times Lower and Upper bracket its mean.
type Node struct{ Factor, Lower, Upper float64 }

// Weight is the node's weight in an estimate.
func (n Node) Weight() float64 { return (n.Lower + n.Upper) / 2 }

// nodes returns a rule of about the given size at most, for a function of so many weights.
//
// Given those weights' scores the factor is normal. The trapezoid rule at a spacing of that
// deviation therefore has a relative error below 2·exp(−2π²), whatever the function. If that takes
// too many nodes, each cell of the factor is bracketed by its two ends.
func (m *Model) nodes(weights, most int) []Node {
	const (
		reach          = 6.5 // the factor is beyond ±reach with a probability of 8e-11
		trapezoidError = 6e-9
	)
	deviation := math.Sqrt((1 - m.rho) / (1 - m.rho + float64(max(weights, 1))*m.rho))
	spacing := max(deviation, 2*reach/float64(most))
	half := math.Ceil(reach / spacing)
	var nodes []Node
	for k := -half; k <= half; k++ {
		z := k * spacing
		mass := spacing * numeric.NormalDensity(z)
		node := Node{z, mass * (1 - trapezoidError), mass * (1 + trapezoidError)}
		if spacing > deviation {
			node.Lower = numeric.NormalTail(z) - numeric.NormalTail(z+spacing)
			node.Upper = numeric.NormalTail(z-spacing) - numeric.NormalTail(z)
		}
		nodes = append(nodes, node)
	}
	return nodes
}
