package tabu

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

const (
	// none stands for no item, in a move that only adds or only drops.
	none = -1
	// A walk starts afresh from the best load after so many steps.
	restartSteps = 1000
	// An item that has moved stays where it is for 1 to so many steps.
	longestTenure = 8
	// mostCandidates limits the items that a step tries to drop, and those that it tries to add.
	mostCandidates = 96
	// priceStep changes the price of risk after each step, which keeps a walk near the limit.
	priceStep = 1.05
	// priceRange is how far the price may move from its first value, as a factor.
	priceRange = 1e4
	// cellsPerNode additions of a weight take about as long as a node. A call costs callCells more.
	cellsPerNode, callCells = 500_000, 100
)

// walk moves from load to load, always to the best neighbour that undoes no recent move.
// Its loads meet the rules, but may break a limit on the risk, at a price.
type walk struct {
	*landscape
	rng *rand.Rand

	counts      []int
	gross       float64
	totals      []float64 // by row
	steps       int
	frozenUntil []int   // by item: the step from which it may move again
	price       float64 // of a unit of risk, if that is limited

	// These are for the current round.
	record float64 // the objective to beat
	found  []int   // the load that has set the record, or nil
	nodes  float64

	// These hold only the rows that can overflow after one move.
	near             []int
	nearColumns      [][]float64 // by item
	without, nothing []float64   // the totals without the dropped item, and zeros
}

// move exchanges two items, of which one may be none.
type move struct {
	drop, add   int
	score, risk float64
}

func newWalk(l *landscape, seed uint64) *walk {
	return &walk{
		landscape:   l,
		rng:         rand.New(rand.NewPCG(seed, 0)),
		totals:      make([]float64, len(l.heaviest)),
		frozenUntil: make([]int, len(l.columns)),
		nearColumns: make([][]float64, len(l.columns)),
		nothing:     make([]float64, len(l.heaviest)),
	}
}

// advance walks for the work of so many nodes, in search of a load that beats the record.
func (w *walk) advance(ctx context.Context, best []int, record, nodes float64) {
	w.record, w.found, w.nodes = record, nil, 0
	for w.nodes < nodes && ctx.Err() == nil {
		if w.steps%restartSteps == 0 {
			w.restart(best)
		}
		w.step()
	}
}

func (w *walk) restart(counts []int) {
	w.counts = make([]int, len(counts))
	w.gross = 0
	clear(w.totals)
	for i, count := range counts {
		if count > 0 {
			w.flip(i)
		}
	}
	w.price = w.firstPrice()
}

// firstPrice takes the whole allowance of risk to be worth two items.
func (w *walk) firstPrice() float64 {
	level, _ := w.Objective.Limit()
	return 2 * w.meanValue / max(level, 1/float64(len(w.totals)))
}

// flip takes an item or puts it back, and freezes it.
func (w *walk) flip(i int) {
	if i == none {
		return
	}
	sign := float64(1 - 2*w.counts[i])
	w.counts[i] = 1 - w.counts[i]
	w.gross += sign * w.Values[i]
	kernel.Axpy(w.totals, sign, w.columns[i])
	w.frozenUntil[i] = w.steps + 2 + w.rng.IntN(min(longestTenure, 1+len(w.free)/4))
}

func (w *walk) step() {
	best := w.bestMove()
	w.flip(best.drop)
	w.flip(best.add)
	w.steps++
	if level, _ := w.Objective.Limit(); best.risk > level {
		w.price = min(w.price*priceStep, w.firstPrice()*priceRange)
	} else {
		w.price = max(w.price/priceStep, w.firstPrice()/priceRange)
	}
}

// candidates returns none, and the free items with a given count, or a random part of them.
func (w *walk) candidates(count int) []int {
	var items []int
	for _, i := range w.free {
		if w.counts[i] == count {
			items = append(items, i)
		}
	}
	w.rng.Shuffle(len(items), func(a, b int) { items[a], items[b] = items[b], items[a] })
	return append(items[:min(len(items), mostCandidates)], none)
}

// gather copies the weights of some items in the rows that can overflow after one move.
func (w *walk) gather(items []int) {
	w.near = w.near[:0]
	for r, total := range w.totals {
		if total+w.heaviest[r] > w.limit {
			w.near = append(w.near, r)
		}
	}
	for _, i := range items {
		if i != none {
			w.nearColumns[i] = w.nearRows(w.nearColumns[i], w.columns[i])
		}
	}
	const cellsPerCopy = 5 // a copy from scattered rows is that much slower than an addition
	w.nodes += cellsPerCopy * float64(len(w.totals)+len(items)*len(w.near)) / cellsPerNode
}

// nearRows returns the near rows of a column, in the memory of scratch.
func (w *walk) nearRows(scratch, column []float64) []float64 {
	scratch = slices.Grow(scratch[:0], len(w.near))[:len(w.near)]
	for at, r := range w.near {
		scratch[at] = column[r]
	}
	return scratch
}

// item returns an item's value and its weights in the near rows.
func (w *walk) item(i int) (value float64, weights []float64) {
	if i == none {
		return 0, w.nothing
	}
	return w.Values[i], w.nearColumns[i]
}

// bestMove returns the best move that is allowed, and notes any neighbour that beats the record.
func (w *walk) bestMove() move {
	drops, adds := w.candidates(1), w.candidates(0)
	w.gather(slices.Concat(drops, adds))
	_, limited := w.Objective.Limit()
	best := move{drop: none, add: none, score: math.Inf(-1)}
	for _, drop := range drops {
		lost, weights := w.item(drop)
		w.without = w.nearRows(w.without, w.totals)
		kernel.Axpy(w.without, -1, weights)
		for _, add := range adds {
			gained, weights := w.item(add)
			gross := w.gross - lost + gained
			frozen := w.frozen(drop) || w.frozen(add) || drop == add
			if gross <= w.record && (frozen || gross <= best.score) {
				continue // no score is above the gross value
			}
			overflows, excess := kernel.Overflow(w.without, weights, w.limit)
			w.nodes += float64(len(w.near)+callCells) / cellsPerNode
			m := move{drop: drop, add: add, risk: w.perOverflow*overflows + w.perExcess*excess}
			worth := w.Objective.Worth(gross, m.risk)
			m.score = worth
			if limited {
				m.score = gross - w.price*m.risk
			}
			isRecord, isBest := worth > w.record, !frozen && m.score > best.score
			if !isRecord && !isBest {
				continue
			}
			neighbour := w.after(m)
			if !w.Rules.Allows(neighbour) {
				continue
			}
			if isRecord {
				w.record, w.found = worth, neighbour
			}
			if isBest {
				best = m
			}
		}
	}
	return best
}

func (w *walk) frozen(i int) bool { return i != none && w.steps < w.frozenUntil[i] }

// after returns the counts that a move leads to.
func (w *walk) after(m move) []int {
	counts := slices.Clone(w.counts)
	if m.drop != none {
		counts[m.drop] = 0
	}
	if m.add != none {
		counts[m.add] = 1
	}
	const cellsPerCount = 10 // to copy it and check the rules on it
	w.nodes += cellsPerCount * float64(len(counts)) / cellsPerNode
	return counts
}
