package kept

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// greedyChoice returns the item with the highest rate of which a copy is left, or Stop if none can
// earn anything. Rates that differ only by rounding are a tie, which the earlier item wins.
func greedyChoice(kinds []kind, used []int, rates []float64) int {
	const tie = 1e-9
	choice, most := Stop, 0.0
	for i, rate := range rates {
		if rate > most*(1+tie) && (kinds[i].unlimited || float64(used[i]) < kinds[i].copies) {
			choice, most = i, rate
		}
	}
	return choice
}

// ratesAt returns each item's rate in a room that was computed from the capacity.
func (in *instance) ratesAt(room float64) []float64 {
	slack := numeric.Slack(in.capacity)
	rates := make([]float64, len(in.kinds))
	for i, k := range in.kinds {
		// With no room, every rate is 0 or infinite. The slack gives their order in the limit.
		rates[i] = k.rate(max(room, 0) + max(slack/2, 1e-100))
	}
	return rates
}

// greedyPlayer starts a run of the adaptive greedy policy.
func (in *instance) greedyPlayer(ratesAt func(room float64) []float64) player {
	used := make([]int, len(in.kinds))
	return func(room float64) int {
		item := greedyChoice(in.kinds, used, ratesAt(room))
		if item != Stop {
			used[item]++
		}
		return item
	}
}

// visit is a combination of copies used, with the probability of reaching it at each node.
type visit struct {
	used  []int
	probs []float64
}

// layer holds the visits that have used the same number of limited copies, in a repeatable order.
type layer struct {
	visits []visit
	index  map[string]int
}

// after returns the probabilities of the visit that follows from one more copy of an item.
func (l *layer) after(g *grid, used []int, item int) []float64 {
	used = slices.Clone(used)
	used[item]++
	var key []byte
	for _, n := range used {
		key = binary.AppendUvarint(key, uint64(n))
	}
	k, ok := l.index[string(key)]
	if !ok {
		k, l.index[string(key)] = len(l.visits), len(l.visits)
		l.visits = append(l.visits, visit{used, g.newRow()})
	}
	g.spend(perCall * len(used))
	return l.visits[k].probs
}

// greedyWalk scores the adaptive greedy policy forwards, since it reaches few of the states.
type greedyWalk struct {
	*grid
	in      *instance
	rates   [][]float64 // by node, once it is reached
	earned  float64
	dropped float64 // the probability of the runs that were too unlikely to follow
}

// walkGreedy needs a bound on what any run can still earn on average.
func (in *instance) walkGreedy(g *grid, bound float64) (outcome, error) {
	w := &greedyWalk{grid: g, in: in, rates: make([][]float64, g.last+1)}
	first := visit{make([]int, len(g.kinds)), g.newRow()}
	for _, t := range g.start {
		first.probs[t.at] = t.prob
	}
	for visits := []visit{first}; len(visits) > 0; {
		next := &layer{index: map[string]int{}}
		for _, v := range visits {
			held := float64(len(visits)+len(next.visits)) * float64(g.last+2*len(g.kinds)+16)
			rates := float64(len(g.kinds)+3) * float64(g.last+1)
			// Earlier layers wait for the garbage collector.
			if err := g.afford(0, 2*held+rates); err != nil {
				return outcome{}, err
			}
			if err := w.leave(v, next); err != nil {
				return outcome{}, err
			}
		}
		visits = next.visits
	}
	ratesAt := func(room float64) []float64 {
		if known := w.rates[g.node(room)]; known != nil && g.scheme == onLattice {
			return known
		}
		return in.ratesAt(room)
	}
	play := func() player { return in.greedyPlayer(ratesAt) }
	return outcome{value: w.earned, lost: w.dropped * bound, player: play}, g.err
}

// leave makes the policy's inserts from each node of a visit.
func (w *greedyWalk) leave(v visit, next *layer) error {
	unlikely := 1e-13
	if w.scheme == onLattice {
		unlikely = negligible
	}
	targets := map[int][]float64{}
	w.spend(perScalar * len(v.probs))
	for j := w.last; j >= 0; j-- {
		prob := v.probs[j]
		if math.Abs(prob) < unlikely {
			w.dropped += math.Abs(prob)
			continue
		}
		if w.rates[j] == nil {
			w.rates[j] = w.in.ratesAt(w.roomOfChoice(j))
			w.spend(2 * perProbability * len(w.kinds))
		}
		item := greedyChoice(w.kinds, v.used, w.rates[j])
		if item == Stop {
			continue
		}
		op, target := &w.inserts[item], v.probs
		if w.kinds[item].unlimited {
			prob /= op.moves // the expected number of inserts at this node
		} else {
			if targets[item] == nil {
				targets[item] = next.after(w.grid, v.used, item)
			}
			target = targets[item]
			target[j] += prob * op.probAt(0)
		}
		w.earned += prob * op.rewardAt(j)
		op.scatter(target, j, prob)
		if !w.spend(2*op.nodeCost()+perScalar*len(w.kinds)) || w.operations < 0 {
			return w.afford(0, 0)
		}
	}
	return nil
}
