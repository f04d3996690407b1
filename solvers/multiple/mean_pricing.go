package multiple

import (
	"math"

	"github.com/stochknap/skp/solvers/static"
)

const (
	// meanPricingWait is the work of the search before the bound by mean weights is tried.
	meanPricingWait = 5000
	// The price is searched over so many powers of e, and to this relative precision.
	meanPriceRange, meanPricePrecision = 14, 0.002
)

// meanPricing bounds a problem with so many kinds that its linear program takes long to settle.
// It pays each copy one price for each unit of its mean weight. Lagrange's bound is convex in that
// price, so a golden-section search finds the best one.
type meanPricing struct {
	*pricer
	lo, hi float64 // logarithms between which the best price lies
	best   float64 // the logarithm of the best price so far
	lowest float64 // its bound
}

func newMeanPricing(s *search) *meanPricing {
	p := &meanPricing{pricer: newPricer(&master{search: s}), lowest: math.Inf(1)}
	lightest := math.Inf(1)
	for _, w := range s.classes[0].one.Risk.Weights() {
		if w.Mean > 0 {
			lightest = min(lightest, w.Mean)
		}
	}
	// With few kinds the linear program is soon better. Bands would take too long.
	const fewKinds = 30
	if len(s.kinds) > fewKinds && s.Model != static.Broken && !math.IsInf(lightest, 1) {
		p.hi = math.Log(s.scale / lightest)
		p.lo = p.hi - meanPriceRange
		p.best = p.lo
	}
	return p
}

func (p *meanPricing) share() float64 {
	if p.hi-p.lo <= meanPricePrecision || p.counter.Nodes() < meanPricingWait {
		return 0
	}
	return 1
}

func (p *meanPricing) step() {
	if !p.build(p.rootNode()) {
		p.hi = p.lo
		return
	}
	const goldenSection = 0.381966
	farEnd := p.hi
	if p.best-p.lo > p.hi-p.best {
		farEnd = p.lo
	}
	trial := p.best + goldenSection*(farEnd-p.best)
	bound := p.priceAll(p.pricesOfMeans(math.Exp(trial)), 0).bound
	p.prove(bound)
	worse := trial
	if bound < p.lowest {
		worse, p.best, p.lowest = p.best, trial, bound
	}
	if worse < p.best {
		p.lo = worse
	} else {
		p.hi = worse
	}
}

// pricesOfMeans returns prices in proportion to the mean weights, with none on the other rows.
func (m *master) pricesOfMeans(price float64) prices {
	p := prices{leaves: make([]float64, len(m.node.groups))}
	for _, w := range m.classes[0].one.Risk.Weights() {
		p.kinds = append(p.kinds, price*w.Mean)
	}
	for i, gain := range m.gains {
		p.addTerm(gain-p.kinds[m.kindOf[i]], float64(m.lo[i]), float64(m.hi[i]))
		p.size += math.Abs(gain) * float64(m.hi[i])
	}
	return p
}
