package factor

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/copula"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// measure gives each item a size at one node of the factor: see copula.Profile.Sizes.
type measure struct {
	theta float64
	sizes []float64
	order []int // the items of positive size and value, by rising size for their value
}

// bound proves that no load of a box is worth more than a target.
type bound struct {
	*problem.Instance
	weights  []float64   // by node
	measures [][]measure // by node; the first has θ = 0
}

// newBound leaves out the nodes that it has not reached when stopped, which only weakens it.
func newBound(in *problem.Instance, profile *copula.Profile, stopped func() bool) *bound {
	const negligible = 1e-8
	b := &bound{Instance: in}
	for k, node := range profile.Nodes {
		if node.Lower < negligible || stopped() {
			continue
		}
		// Chernoff's bound is best where θ is about the inverse of a full load's deviation.
		mean, variance := 0.0, 0.0
		for i := range in.Values {
			mean, variance = mean+profile.Mean[i][k], variance+profile.Variance[i][k]
		}
		capacity := in.Risk.Capacity().Mean
		sd := max(math.Sqrt(variance*min(1, capacity/mean)), 1e-6*capacity)
		measures := []measure{b.newMeasure(profile, k, 0)}
		if in.Objective.Price().Penalty > 0 && sd > 0 {
			for _, tilt := range []float64{0.7, 1.6, 4, 16} {
				measures = append(measures, b.newMeasure(profile, k, tilt/sd))
			}
		}
		b.weights, b.measures = append(b.weights, node.Lower), append(b.measures, measures)
	}
	return b
}

func (b *bound) newMeasure(profile *copula.Profile, node int, theta float64) measure {
	m := measure{theta: theta, sizes: profile.Sizes(node, theta)}
	for i, size := range m.sizes {
		if size > 0 && b.Values[i] > 0 {
			m.order = append(m.order, i)
		}
	}
	slices.SortFunc(m.order, func(i, j int) int {
		return cmp.Compare(m.sizes[i]/b.Values[i], m.sizes[j]/b.Values[j])
	})
	return m
}

// leastSize returns a lower bound on the size of the box's loads with at least some gross value.
// It is the knapsack in which items may be split.
func (b *bound) leastSize(m *measure, lo, hi []int, gross float64) (size float64) {
	for i, s := range m.sizes {
		if lo[i] > 0 {
			size, gross = size+s, gross-b.Values[i]
		} else if hi[i] > 0 && s <= 0 {
			size, gross = size+s, gross-max(b.Values[i], 0)
		}
	}
	for _, i := range m.order {
		if gross <= 0 {
			break
		}
		if lo[i] < hi[i] {
			size += m.sizes[i] * min(1, gross/b.Values[i])
			gross -= b.Values[i]
		}
	}
	return size
}

// leastRisk returns a lower bound on the risk of the box's loads with at least some gross value.
func (b *bound) leastRisk(lo, hi []int, gross float64) float64 {
	const rounding = 1e-9
	capacity := b.Risk.Capacity().Mean
	capacity += numeric.Slack(capacity) + rounding*capacity
	over, excess := 0.0, 0.0
	for k := len(b.measures) - 1; k >= 0; k-- {
		measures := b.measures[k]
		surplus := b.leastSize(&measures[0], lo, hi, gross) - capacity
		if surplus <= 0 { // and so it is at every lower node
			break
		}
		exponent := 0.0
		for j := 1; j < len(measures); j++ {
			m := &measures[j]
			exponent = max(exponent, m.theta*(b.leastSize(m, lo, hi, gross)-capacity))
		}
		excess += b.weights[k] * surplus             // Jensen
		over -= b.weights[k] * math.Expm1(-exponent) // Chernoff
	}
	price := b.Objective.Price()
	return (price.Penalty*max(over-rounding, 0) + price.Cost*excess) * (1 - rounding)
}

// excludes reports whether no load of the box is worth more than the target. A better load needs
// some gross value, which brings some risk, which calls for more gross value, and so on.
func (b *bound) excludes(lo, hi []int, target float64, rounds int) bool {
	least, most := b.grossRange(lo, hi)
	needed := max(least, target)
	for range rounds {
		risk := b.leastRisk(lo, hi, needed)
		if b.Objective.Worth(most, risk) <= target {
			return true
		}
		tooLittle := func(gross float64) bool { return b.Objective.Worth(gross, risk) <= target }
		if !tooLittle(needed) {
			break
		}
		needed = numeric.Bisect(needed, most, tooLittle)
	}
	return false
}

func (b *bound) grossRange(lo, hi []int) (least, most float64) {
	for i, value := range b.Values {
		least += min(value*float64(lo[i]), value*float64(hi[i]))
		most += max(value*float64(lo[i]), value*float64(hi[i]))
	}
	return least, most
}
