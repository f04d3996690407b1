package adaptive

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	// maxListedMoves and maxListedDepth limit the listing of states to some hundredths of a second.
	maxListedMoves = 1 << 19
	maxListedDepth = 1000
	// listedRounding bounds the relative rounding of a value, at the greatest depth.
	listedRounding = 1e-9
	// mergedBits is how many last bits are dropped, so that sums in another order are one state.
	mergedBits = 8
)

// stateList solves the Bellman equation on the states that the start can reach. That is exact, and
// needs no lattice, but it suits only weights and values with few atoms, of which few fit.
type stateList struct {
	kinds  []kind
	start  State
	states map[[2]uint64]listedState // by the weight used and the value held
	moves  int                       // beyond maxListedMoves, the values mean nothing
}

type listedState struct {
	used, held, value float64
	action            int
}

// optimumByListing returns the optimum, or false if the reachable states are too many.
func (p *Policy) optimumByListing(ctx context.Context, start State) (outcome, bool) {
	if !p.maximises() || slices.ContainsFunc(p.kinds, func(k kind) bool { return !k.listable() }) {
		return outcome{}, false
	}
	list := &stateList{kinds: p.kinds, start: start, states: map[[2]uint64]listedState{}}
	best := list.solve(0, start.Held, 0)
	work.Add(ctx, len(list.states)*work.PerState)
	if list.moves > maxListedMoves {
		return outcome{}, false
	}
	played := *p
	played.fixed = list.rule()
	return outcome{
		value: best.value, err: listedRounding * best.value, action: best.action, policy: &played,
	}, true
}

// listable reports whether the kind has finitely many outcomes, each of which uses some capacity.
func (k kind) listable() bool {
	lightest, _ := k.Weight.Support()
	listedValue := k.Value == nil || k.Value.Form() == dist.Listed
	return lightest > 0 && k.Weight.Form() == dist.Listed && listedValue
}

func (l *stateList) solve(used, held float64, depth int) listedState {
	key := [2]uint64{math.Float64bits(used) >> mergedBits, math.Float64bits(held) >> mergedBits}
	best, known := l.states[key]
	if known {
		return best
	}
	if depth > maxListedDepth {
		l.moves = maxListedMoves + 1
	}
	// Ties go to stopping, then to the higher unit value.
	best = listedState{used: used, held: held, value: held, action: Stop}
	for i := len(l.kinds) - 1; i >= 0 && l.moves <= maxListedMoves; i-- {
		if option := l.insert(&l.kinds[i], used, held, depth); option > clearlyMore*best.value {
			best.value, best.action = option, i
		}
	}
	l.states[key] = best
	return best
}

// insert returns E[V(r − W, v + R); W ≤ r].
func (l *stateList) insert(k *kind, used, held float64, depth int) float64 {
	l.moves++
	weights := k.Weight.Atoms()
	values := dist.Atoms{Values: []float64{0}, Probs: []float64{1}}
	if k.Value != nil {
		values = k.Value.Atoms()
	}
	mean := 0.0
	for i, weight := range weights.Values {
		if !numeric.Fits(used+weight, l.start.Remaining) {
			break
		}
		for j, value := range values.Values {
			if l.moves++; l.moves > maxListedMoves {
				return 0
			}
			next := l.solve(used+weight, held+k.UnitValue*weight+value, depth+1)
			mean += weights.Probs[i] * values.Probs[j] * next.value
		}
	}
	return mean
}

// rule returns the action of the nearest listed state, since a simulation rounds its own sums.
func (l *stateList) rule() fixedRule {
	var states []listedState
	for _, s := range l.states {
		states = append(states, s)
	}
	slices.SortFunc(states, func(a, b listedState) int { return cmp.Compare(a.used, b.used) })
	capacity := l.start.Remaining
	var totals []float64 // of the weights, rising
	var rows [][]stretch
	for len(states) > 0 {
		total := states[0].used
		same := sort.Search(len(states), func(i int) bool { return !numeric.Fits(states[i].used, total) })
		totals = append(totals, total)
		rows = append(rows, stretchesOf(states[:same]))
		states = states[same:]
	}
	return func(stretches []stretch, remaining float64) []stretch {
		used := capacity*(1+numeric.FitSlack) - remaining // a simulation starts with the slack
		nearest := sort.Search(len(totals)-1, func(i int) bool { return used < (totals[i]+totals[i+1])/2 })
		return append(stretches, rows[nearest]...)
	}
}

// stretchesOf gives each held value the action of the nearest of the states, which it sorts.
func stretchesOf(states []listedState) []stretch {
	slices.SortFunc(states, func(a, b listedState) int { return cmp.Compare(a.held, b.held) })
	var stretches []stretch
	for i, s := range states[1:] {
		if below := states[i]; below.action != s.action {
			stretches = append(stretches, stretch{(below.held + s.held) / 2, below.action})
		}
	}
	return append(stretches, stretch{math.Inf(1), states[len(states)-1].action})
}
