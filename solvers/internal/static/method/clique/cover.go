package clique

import "math/bits"

// cover bounds the independent sets of a graph by a weighted cover by cliques.
type cover struct {
	graph
	residual  []float64 // by vertex: the value that no clique has covered yet
	uncovered set       // the vertices that have some
	joinable  set       // those that conflict with all of the clique being built
	steps     int       // vertices visited, as a measure of work
}

func newCover(g graph) *cover {
	n := len(g.vertices)
	return &cover{graph: g, residual: make([]float64, n), uncovered: newSet(n), joinable: newSet(n)}
}

// bound returns the most that an independent set of the candidates can earn, if it pays the price
// for each unit of size beyond the room. It also returns the room that its cliques left.
//
// It stops as soon as the bound passes enough. What it returns is then no bound, but a set that
// earns more than enough must have one of the vertices that are still uncovered.
//
// Each clique starts from the uncovered vertex of least size for its value, and acts as one item
// with that vertex's residual value and ratio. So the cliques come in the order of Dantzig's bound.
func (c *cover) bound(candidates set, room, price, enough float64) (bound, left float64) {
	copy(c.uncovered, candidates)
	for v := range candidates.all() {
		c.steps++
		c.residual[v] = c.vertices[v].value
		if c.residual[v] <= 0 {
			c.uncovered.remove(v)
		}
	}
	for seed := c.uncovered.first(); seed >= 0; seed = c.uncovered.first() {
		value, ratio := c.residual[seed], c.vertices[seed].sizePerValue
		gain, size := value, value*ratio
		if size > room {
			fitting := room / ratio
			if price*ratio >= 1 { // neither this clique nor a later one pays for an excess
				return bound + fitting, 0
			}
			gain = fitting + (value-fitting)*(1-price*ratio)
		}
		bound += gain
		room = max(room-size, 0)
		if bound > enough {
			break
		}
		c.coverClique(seed, value)
	}
	return bound, room
}

// coverClique takes a value off each vertex of a greedy clique, from the first uncovered vertex on.
func (c *cover) coverClique(seed int, value float64) {
	joinable := c.joinable
	copy(joinable, c.uncovered)
	for k := seed >> 6; k < len(joinable); k++ {
		for joinable[k] != 0 {
			v := k<<6 + bits.TrailingZeros64(joinable[k])
			c.steps++
			c.residual[v] -= value
			if c.residual[v] <= 0 {
				c.uncovered.remove(v)
			}
			conflicts := c.conflicts[v][:len(joinable)]
			for j := k; j < len(joinable); j++ {
				joinable[j] &= conflicts[j]
			}
		}
	}
}
