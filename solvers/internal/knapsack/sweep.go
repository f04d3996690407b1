package knapsack

import (
	"cmp"
	"math"
	"runtime"
	"slices"
)

const (
	// clustersPerState is the size of the largest outline, for each unit of width.
	clustersPerState = 16
	// maxOutline is the most clusters in one outline.
	maxOutline = 3 << 16
	// maxClusters bounds the memory of a sweep's outlines at about 230 MB.
	maxClusters = 3 << 20
	// roundoff is four times the relative error of one operation on float64.
	roundoff = 0x1p-51
)

// sweep solves the problem in order of weight, which suits items whose ratios are too close to guide the core.
// It outlines the loads of the heaviest bundles, and then builds exact states from the lightest bundle up,
// keeping those that the outline of the remaining bundles can complete to a better solution.
type sweep struct {
	search *search
	frontier
	spacing int64 // of the outlines, unless they grow too large
	width   int   // a list of more than twice so many states is cut to this many

	open   []int // the bundles that a better solution may flip, the heaviest first
	fixed  state // the other bundles of the greedy load
	prices scores
	margin float64 // exceeds the rounding error of any ceiling
	goal   float64 // the target less the margin

	coarsest     int64      // the widest spacing that an outline needed
	mostClusters int        // in one outline
	scratch      [2]outline // the two newest outlines
	completion   completion
	ceilings     []float64 // of the states
	dropped      float64   // the highest ceiling of a state that was cut for width
}

func newSweep(s *search, width int, spacing int64) *sweep {
	w := &sweep{search: s, width: width, spacing: spacing, fixed: s.greedy, dropped: math.Inf(-1)}
	for i, b := range s.bundles {
		if b.weight > s.capacity || !s.reaches(s.flip(s.greedy, i), s.breakRatio, s.target) {
			continue
		}
		w.open = append(w.open, i)
		if i < s.taken {
			w.fixed = s.flip(w.fixed, i)
		}
	}
	slices.SortStableFunc(w.open, func(a, b int) int { return cmp.Compare(s.bundles[b].weight, s.bundles[a].weight) })
	w.frontier = newFrontier(w.fixed)

	for i, factor := range priceFactors {
		w.prices[i] = factor * float64(s.breakRatio.value) / float64(s.breakRatio.weight)
	}
	// No term or partial sum for a load that fits is larger than this.
	size := float64(s.ceiling(s.greedy, s.breakRatio)) + float64(slices.Max(w.prices[:])*float64(s.capacity))
	w.margin = float64(roundoff * float64(len(w.open)+8) * size)
	w.goal = float64(s.target) - w.margin
	return w
}

// priced returns value + price·weight at each price.
func (w *sweep) priced(value, weight int64) (sums scores) {
	for i, price := range &w.prices {
		// The conversion forbids a fused operation, so that every processor gives the same result.
		sums[i] = float64(value) + float64(price*float64(weight))
	}
	return sums
}

// withRoom returns the value of a state plus the price of the room that it leaves.
func (w *sweep) withRoom(at state) scores {
	return w.priced(at.value, w.search.capacity-at.weight)
}

// single returns the cluster of the k-th open bundle alone.
func (w *sweep) single(k int) *cluster {
	b := w.search.bundles[w.open[k]]
	return &cluster{b.weight, w.priced(b.value, -b.weight)}
}

// spend counts work against the limits, and reports whether they allow it.
func (w *sweep) spend(steps int) bool {
	if w.search.steps < steps || w.search.ctx.Err() != nil {
		return false
	}
	w.search.steps -= steps
	return true
}

// run improves the search's best load if it can, and returns a bound on every load unless a limit stops it.
// Of the outlines it stores one for each block of bundles, and makes the others again when the states reach that block.
func (w *sweep) run() (bound int64, finished bool) {
	length := int(math.Sqrt(float64(len(w.open)))) + 1
	w.mostClusters = min(clustersPerState*w.width, maxOutline, 1<<min(len(w.open), 30)) // n bundles have 2ⁿ loads
	store := w.search.sweeps.reserve(min(2*length*w.mostClusters, maxClusters))
	empty := outline{clusters: []cluster{{}}, spacing: w.spacing}
	starts := make([]outline, (len(w.open)+length-1)/length)
	used, finished := w.outlines(starts, store[:len(store)/2], empty, 0, length, len(w.open))
	if !finished {
		return 0, false
	}
	block := make([]outline, length)
	for i := len(starts) - 1; i >= 0 && len(w.states) > 0; i-- {
		if len(store) == maxClusters { // left alone, the collector would let the heap grow to twice this large size
			runtime.GC()
		}
		first := i * length
		count := min(length, len(w.open)-first)
		_, finished = w.outlines(block[:count], store[used:], starts[i], first, 1, first+count)
		if !finished {
			return 0, false
		}
		for k, heavier := range slices.Backward(block[:count]) {
			if !w.spend(len(w.states)) || !w.makeRoom() {
				return 0, false
			}
			w.branch(w.open[first+k], heavier)
			w.narrow()
		}
	}
	bound = w.search.target - 1
	if w.dropped >= w.goal {
		bound = max(bound, int64(min(w.dropped+w.margin, huge)))
	}
	w.report()
	return max(bound, w.search.bestValue), true
}

// outlines sets list[i] to the outline of the first + i·stride heaviest open bundles, given the start for i = 0.
// The states have decided all but the heaviest undecided bundles. The outlines share the store, and it returns how much they used.
func (w *sweep) outlines(list []outline, store []cluster, start outline, first, stride, undecided int) (used int, finished bool) {
	room := w.search.capacity - w.states[0].weight
	rest := w.restScores(first, undecided)
	current := start
	for i := range list {
		list[i] = current
		toStore := len(list) - 1 - i
		if toStore == 0 {
			break
		}
		// Outlines shrink towards the end of a list, so one may take twice its even share of what the others can spare.
		spare := len(store) - used - toStore
		most := min(w.mostClusters, 1+2*spare/(toStore+1))
		for k := i * stride; k < (i+1)*stride; k++ {
			if !w.spend(len(current.clusters)) {
				return used, false
			}
			next := &w.scratch[k%2]
			next.extend(current, w.single(first+k), room, &rest[k+1], w.goal)
			next.coarsen(most)
			current = *next
			w.coarsest = max(w.coarsest, current.spacing)
		}
		size := copy(store[used:], current.clusters)
		current.clusters = store[used : used+size]
		used += size
	}
	return used, true
}

// restScores returns, for each open bundle from first on, the most that a load of the heavier ones can
// gain at each price: from that bundle, the other undecided ones, a state and the price of its room.
func (w *sweep) restScores(first, undecided int) []scores {
	rest := make([]scores, undecided-first+1)
	last := len(rest) - 1
	for _, at := range w.states {
		own := w.withRoom(at)
		rest[last].raise(&own)
	}
	for k := last - 1; k >= 0; k-- {
		for i, score := range w.single(first + k).scores {
			rest[k][i] = rest[k+1][i] + max(score, 0)
		}
	}
	return rest
}

// branch merges the states with their copies that hold one more bundle, and keeps those that the heavier bundles can complete.
func (w *sweep) branch(index int, heavier outline) {
	b := w.search.bundles[index]
	states := w.states
	next := w.next[:0]
	w.ceilings = w.ceilings[:0]
	w.completion.reset(heavier)
	richest := int64(-1)
	for kept, added := 0, 0; added < len(states); {
		at := states[added].plus(state{weight: b.weight, value: b.value})
		isAdded := kept == len(states) || at.weight < states[kept].weight || at.weight == states[kept].weight && at.value > states[kept].value
		if isAdded {
			added++
		} else {
			at = states[kept]
			kept++
		}
		if at.weight > w.search.capacity {
			break
		}
		if at.value <= richest {
			continue
		}
		richest = at.value
		own := w.withRoom(at)
		ceiling := w.completion.ceiling(w.search.capacity-at.weight, &own, w.goal)
		if ceiling < w.goal {
			continue
		}
		if isAdded {
			at = w.record(at, index)
		}
		next = append(next, at)
		w.ceilings = append(w.ceilings, ceiling)
	}
	w.states, w.next = next, states
}

// narrow cuts a list that has outgrown twice the width to the states of the highest ceilings.
func (w *sweep) narrow() {
	if len(w.states) <= 2*w.width {
		return
	}
	sorted := slices.Sorted(slices.Values(w.ceilings))
	cut := len(sorted) - w.width
	highestCut := sorted[cut-1]
	w.dropped = max(w.dropped, highestCut)
	below, _ := slices.BinarySearch(sorted, highestCut)
	tiesToCut := cut - below
	kept := w.states[:0]
	for i, at := range w.states {
		switch {
		case w.ceilings[i] == highestCut && tiesToCut > 0:
			tiesToCut--
		case w.ceilings[i] >= highestCut:
			kept = append(kept, at)
		}
	}
	w.states = kept
}

// report hands the richest state to the search if it is better, as flips of the greedy load.
func (w *sweep) report() {
	s := w.search
	if len(w.states) == 0 || w.states[len(w.states)-1].value <= s.bestValue {
		return
	}
	richest := w.states[len(w.states)-1]
	packed := make([]bool, len(s.bundles))
	for _, index := range w.flipsOf(richest) {
		packed[index] = true
	}
	s.improve(state{weight: richest.weight, value: richest.value}, richest.value)
	for _, index := range w.open {
		if packed[index] != (index < s.taken) {
			s.bestFlips = append(s.bestFlips, index)
		}
	}
}
