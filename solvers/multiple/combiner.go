package multiple

// combiner looks for the best plan that is made of candidates. It is a tree that takes a program's
// value for a bound, which is far quicker than the prover's and proves nothing.
type combiner struct {
	tree
	startedWith int         // candidates
	root        *rootPrices // nil until the first node is solved
}

// rootPrices are the prices of the first node, with its program's value.
type rootPrices struct {
	prices
	value float64
}

func newCombiner(s *search) *combiner {
	c := &combiner{tree: tree{master: &master{search: s}, dives: true}}
	c.price = c.priceByNeighbours
	c.restart()
	return c
}

// outdated reports whether there are so many new candidates that the tree should start again.
func (c *combiner) outdated() bool {
	growth := 3.0
	if c.ended() {
		growth = 1.03
	}
	return c.root != nil && float64(len(c.candidates)) > growth*float64(c.startedWith)
}

func (c *combiner) share() float64 {
	if c.ended() && !c.outdated() {
		return 0
	}
	return 1
}

func (c *combiner) step() {
	if c.outdated() {
		c.startedWith = len(c.candidates)
		c.restart()
	}
	c.grow()
}

func (c *combiner) priceByNeighbours(at prices, value float64) (again bool) {
	isRoot := c.node.depth == 0
	lacksLoads := c.missing() > wholeWithin && !c.found
	if (isRoot || lacksLoads) && c.addNeighbours(at, c.leastProfit(value)) {
		return true
	}
	if isRoot {
		c.root = &rootPrices{at, value}
		c.startedWith = len(c.candidates)
	}
	c.node.bound = min(c.node.bound, value)
	return false
}
