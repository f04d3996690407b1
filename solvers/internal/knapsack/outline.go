package knapsack

import (
	"math"
	"slices"
)

// priceFactors are the prices of weight at which loads are scored, as multiples of the break ratio.
// The first must be 0, so that the first score is the value.
var priceFactors = [...]float64{0, 0.3, 0.6, 0.8, 1, 1.35, 2, 4}

// maxScan is how many clusters are read one by one for a bound. The lighter ones count as one cluster.
const maxScan = 32

// scores holds one number for each price of weight. The score of a load is value − price·weight.
type scores [len(priceFactors)]float64

// cluster stands for a set of loads. None is lighter than weight, and none has a higher score at any price.
type cluster struct {
	weight int64
	scores scores
}

// outline covers every load of some bundles that can be part of a better solution.
type outline struct {
	clusters []cluster // rising in weight
	spacing  int64     // clusters were merged if their weights differed by no more
}

// add adds b at each price.
func (a *scores) add(b *scores) {
	for i := range a {
		a[i] += b[i]
	}
}

// raise lifts each score to that of b, if that is higher.
func (a *scores) raise(b *scores) {
	for i := range a {
		a[i] = max(a[i], b[i])
	}
}

// leastSum returns the least of a + b over the prices.
func leastSum(a, b *scores) float64 {
	least := math.Inf(1)
	for i := range a {
		least = min(least, a[i]+b[i])
	}
	return least
}

// allReach reports whether a + b is at least the goal at every price.
func allReach(a, b *scores, goal float64) bool {
	for i := range a {
		if a[i]+b[i] < goal {
			return false
		}
	}
	return true
}

// add appends a cluster that is no lighter than the last, or merges the two if they are close.
func (o *outline) add(c *cluster) {
	last := len(o.clusters) - 1
	if last < 0 || c.weight-o.clusters[last].weight > o.spacing {
		o.clusters = append(o.clusters, *c)
		return
	}
	o.clusters[last].scores.raise(&c.scores)
}

// extend sets o to the loads of from, with and without one more bundle. It leaves out the clusters that
// exceed the room, and those that miss the goal even with the rest added to their scores.
func (o *outline) extend(from outline, bundle *cluster, room int64, rest *scores, goal float64) {
	o.clusters = o.clusters[:0]
	o.spacing = from.spacing
	old := from.clusters
	kept := 0
	keepUpTo := func(weight int64) {
		for ; kept < len(old) && old[kept].weight <= weight; kept++ {
			if allReach(&old[kept].scores, rest, goal) {
				o.add(&old[kept])
			}
		}
	}
	restWithBundle := *rest
	restWithBundle.add(&bundle.scores)
	for i := range old {
		weight := old[i].weight + bundle.weight
		if weight > room {
			break
		}
		if allReach(&old[i].scores, &restWithBundle, goal) {
			keepUpTo(weight)
			joined := cluster{weight, old[i].scores}
			joined.scores.add(&bundle.scores)
			o.add(&joined)
		}
	}
	keepUpTo(room)
}

// coarsen widens the spacing until at most so many clusters are left.
func (o *outline) coarsen(most int) {
	for len(o.clusters) > most {
		fine := o.clusters
		o.clusters = o.clusters[:0]
		o.spacing = 2*o.spacing + 1
		for i := range fine {
			o.add(&fine[i])
		}
	}
}

// completion bounds what the loads of an outline can add to states, which must come in rising weight.
type completion struct {
	clusters []cluster // those that fit beside the last state
	upTo     []scores  // the highest scores up to each cluster
}

func (c *completion) reset(o outline) {
	c.clusters = o.clusters
	c.upTo = slices.Grow(c.upTo[:0], len(o.clusters))[:len(o.clusters)]
	for i := range o.clusters {
		c.upTo[i] = o.clusters[i].scores
		if i > 0 {
			c.upTo[i].raise(&c.upTo[i-1])
		}
	}
}

// ceiling bounds the value of a state together with any load that fits in its room. At each price, own is the
// state's value plus the price of that room. If the bound misses the goal, the result is −∞.
func (c *completion) ceiling(room int64, own *scores, goal float64) float64 {
	fitting := len(c.clusters)
	for fitting > 0 && c.clusters[fitting-1].weight > room {
		fitting--
	}
	c.clusters = c.clusters[:fitting]
	best := math.Inf(-1)
	for i := fitting - 1; i >= 0 && allReach(own, &c.upTo[i], goal); i-- {
		if fitting-i > maxScan {
			return leastSum(own, &c.upTo[i])
		}
		if allReach(own, &c.clusters[i].scores, goal) {
			best = leastSum(own, &c.clusters[i].scores)
			goal = math.Nextafter(best, math.Inf(1))
		}
	}
	return best
}
