package multiple

// prover is branch and price: a tree that prices each node with the static engine, so that its
// bounds hold for all loads.
type prover struct {
	tree
	pricer *pricer
	// boundDue is the work at which the static engine is asked again, even if neighbours still
	// improve the program. They can do so for long, and give no bound.
	boundDue int
}

const firstBoundDue = 2000

func newProver(s *search) *prover {
	m := &master{search: s}
	p := &prover{tree: tree{master: m}, pricer: newPricer(m), boundDue: firstBoundDue}
	p.price = p.priceInFull
	p.restart()
	return p
}

func (p *prover) share() float64 {
	if p.ended() {
		return 0
	}
	return 1
}

// step also tells the search what the nodes prove together.
func (p *prover) step() {
	p.grow()
	p.exhausted = p.ended()
	bound := p.left
	if p.active {
		bound = max(bound, p.node.bound)
	}
	for _, n := range p.open {
		if bound >= p.bound {
			return
		}
		bound = max(bound, n.bound)
	}
	p.prove(bound)
}

func (p *prover) priceInFull(at prices, value float64) (again bool) {
	// A profit is of no interest if the bound would round to the same, or close the node, without it.
	const justInside = 0.99
	spare := max(p.target(), p.belowNextValue(value)) - max(at.outside, value)
	leastProfit := max(p.leastProfit(value), justInside*spare/float64(max(p.mostLoadsInAll(), 1)))
	if p.counter.Nodes() < p.boundDue && p.addNeighbours(at, leastProfit) {
		return true
	}
	before := p.counter.Nodes()
	found := p.pricer.priceAll(at, leastProfit)
	missedByRounding := !found.added && !found.stopped && value <= p.target() && p.attainable(found.bound) > p.target()
	if missedByRounding && leastProfit > p.leastProfit(value) {
		found = p.pricer.priceAll(at, p.leastProfit(value))
	}
	p.boundDue = p.counter.Nodes() + max(4*(p.counter.Nodes()-before), firstBoundDue)
	p.node.bound = min(p.node.bound, p.attainable(found.bound))
	if found.added {
		return true
	}
	const highestNodeLimit = 1 << 24
	if found.stopped && p.node.bound > p.target() && p.pricer.nodes < highestNodeLimit {
		p.pricer.nodes *= 4
		return true
	}
	return false
}
