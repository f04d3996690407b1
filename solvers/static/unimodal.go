package static

import "github.com/stochknap/skp/solvers/dist"

// Unimodal reports whether a valid problem meets a condition of §2.1 to §2.3 under which the return is
// unimodal in each count and the best count of a type falls as the others rise. Coordinate relies on that.
// A problem with Rules, negative values or dependent weights does not.
func (p Problem) Unimodal() bool {
	p = p.posed()
	if p.Dependent() || !p.rules().Free() {
		return false
	}
	capacity, memoryless := dist.AsExponential(p.Capacity.Simplest())
	hazard := dist.FallsOnReals | dist.FallsOnWholeNumbers // the domains that all weights share
	exponentials := true
	for _, item := range p.shared().Items {
		weight := item.Weight.Simplest()
		if least, _ := weight.Support(); least < 0 || item.Value < 0 {
			return false
		}
		hazard &= weight.ReversedHazard()
		exponential, ok := dist.AsExponential(weight)
		// Theorem 3 assumes d > v/E[W], which a limited supply lets a problem break.
		exponentials = exponentials && ok && p.OverflowCost*exponential.Mean > item.Value
	}
	switch p.Model {
	case Broken:
		return memoryless || hazard != dist.NotKnownToFall
	case Recourse: // (2.10) reduces to c ≤ d·m, since E[(W − w)⁺] = E[W] − m·P(W > w)
		return p.OverflowPenalty == 0 || exponentials || memoryless && p.OverflowPenalty <= p.OverflowCost*capacity.Mean
	}
	return true
}
