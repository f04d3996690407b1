package multiple

import (
	"math"
)

// prices are multipliers for the rows of a master program. Any prices give a bound.
type prices struct {
	kinds  []float64 // what a load is paid for a copy
	leaves []float64 // by group: what a load is charged by it and by the groups above it

	// outside is the most that the items and the limits of the rows can add to Lagrange's bound.
	outside float64
	// size is the sum of the sizes of its terms, which scales their rounding.
	size float64
}

// prices returns those of the program's last solution.
func (m *master) prices() prices {
	dual := m.program.Dual
	p := prices{kinds: make([]float64, len(m.kinds)), leaves: make([]float64, len(m.node.groups))}
	for k := range p.kinds {
		if math.Abs(dual[k]) > 1e-14*m.scale { // less is rounding
			p.kinds[k] = dual[k]
		}
	}
	for at, g := range m.node.groups {
		price := dual[m.groupRow(at)]
		p.addTerm(price, float64(g.least), float64(g.most))
		p.leaves[at] = price
		if g.parent >= 0 {
			p.leaves[at] += p.leaves[g.parent]
		}
	}
	for r := m.groupRow(len(m.node.groups)); r < len(dual); r++ {
		row := &m.program.Rows[r]
		p.addTerm(dual[r], row.Lo, row.Hi)
		p.size += math.Abs(dual[r]) * row.Span
	}
	for i, gain := range m.gains {
		// The rules' rows count only the copies above the least.
		k := m.kindOf[i]
		p.addTerm(gain-p.kinds[k], float64(m.lo[i]), float64(m.lo[i]))
		p.addTerm(m.program.Reduced[i]+dual[k]-p.kinds[k], 0, float64(m.hi[i]-m.lo[i]))
		p.size += (math.Abs(gain) + math.Abs(dual[k])) * float64(m.hi[i])
	}
	return p
}

// addTerm adds the most that a price can earn on an amount within some limits.
func (p *prices) addTerm(price, least, most float64) {
	term := max(price*least, price*most)
	p.outside += term
	p.size += math.Abs(term)
}

// paid returns what a load earns at the prices, before its groups charge it.
func (p prices) paid(col *column) float64 {
	sum := float64(col.worth.Guess)
	for _, t := range col.terms {
		sum += p.kinds[t.Type] * float64(t.Count)
	}
	return sum
}

// lagrangeBound returns Lagrange's bound on the node, if no load of a leaf makes more than its profit.
func (m *master) lagrangeBound(p prices, profits []float64) float64 {
	// most[g] is the most that a plan's loads in a group make, and best[g] the most that one makes.
	groups := m.node.groups
	most, best := make([]float64, len(groups)), make([]float64, len(groups))
	bound, size := p.outside, p.size
	for at := len(groups) - 1; at >= 0; at-- { // halves come after their parent
		g := groups[at]
		if g.isLeaf() {
			best[at] = max(profits[at], 0)
			most[at] = math.Inf(1)
			size += math.Abs(p.leaves[at]) * float64(m.most[at])
		} else {
			best[at] = max(best[g.upper], best[g.upper+1])
			most[at] = most[g.upper] + most[g.upper+1]
		}
		if m.most[at] == 0 {
			best[at] = 0
		}
		most[at] = min(most[at], float64(m.most[at])*best[at])
		if g.parent < 0 {
			bound += most[at]
		}
	}
	const rounding = 1e-13
	return bound + rounding*(size+math.Abs(bound))
}
