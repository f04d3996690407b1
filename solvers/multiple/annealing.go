package multiple

import (
	"math"
	"slices"

	"github.com/stochknap/skp/internal/work"
)

// touched is a knapsack as a move would leave it.
type touched struct {
	bin int
	summary
	rating
}

func (a *annealing) setRating(b *bin, r rating) {
	a.worth += r.worth - b.worth
	if b.fault > 0 {
		a.faulty--
	}
	if r.fault > 0 {
		a.faulty++
	}
	b.rating = r
}

// anneal tries a batch of moves.
func (a *annealing) anneal() {
	const lastRate, quenchFrom, evaluationShare = 0.0005, 0.95, 0.5
	progress := float64(a.moves) / float64(a.length)
	a.acceptance = a.firstRate * math.Pow(lastRate/a.firstRate, progress)
	if progress > quenchFrom {
		a.acceptance = 0
	}
	a.findActive()
	batch := max(128, 4*len(a.active))
	for range batch {
		if a.pending += workOfGuess; a.draw() && a.try() && a.faulty == 0 {
			a.keepIfBest()
		}
	}
	if a.moves += batch; a.moves >= a.length && a.faulty == 0 {
		a.bestWorth -= 2 * a.tolerance(a.worth) // the last of equal plans is the furthest from the start
		a.keepIfBest()
	}
	a.allMoves += batch
	a.credit += evaluationShare * float64(a.pending) / work.PerNode
	a.adaptPenalties()
}

// adaptPenalties steers the prices of the faults, so that about one load at a time has one.
func (a *annealing) adaptPenalties() {
	const rise, widest = 0.1, 1e6
	usual := a.scale / a.typical
	fall := rise / float64(len(a.active)+1)
	for _, n := range a.active {
		if a.bins[n].fault > 0 {
			a.penalties[n] = min(a.penalties[n]*(1+rise), usual*widest)
		} else if a.acceptance > 0 {
			a.penalties[n] = max(a.penalties[n]*(1-fall), usual/widest)
		}
	}
}

// merit is what the search maximises for one knapsack.
func (a *annealing) merit(n int, r rating) float64 {
	if a.packs && r.fill > 0 && r.fill < 1 {
		r.worth *= r.fill * (3 - r.fill) / 2 // a cost that is concave in the fill
	}
	return r.worth - float64(a.penalties[n]*r.fault)
}

// try makes the move that was drawn, unless it loses more than a random allowance. Most moves fail
// on a hopeful guess, before anything is changed.
func (a *annealing) try() bool {
	gained := a.touch()
	hoped := gained
	for n := range a.touched {
		t := &a.touched[n]
		g := &a.guessers[a.bins[t.bin].class]
		hoped += a.merit(t.bin, g.guess(&t.summary, g.doubt(&t.summary))) - a.merit(t.bin, a.bins[t.bin].rating)
	}
	a.pending += workOfGuess * (len(a.touched) + len(a.move))
	allowance := 0.0
	if a.acceptance > 0 {
		allowance = a.temperature * a.random.Rand.ExpFloat64()
	}
	if !(hoped >= -allowance) {
		a.adaptTemperature(false)
		return false
	}
	if len(a.touched) == 0 && gained <= 0 && len(a.overall.Rows) == 0 || !a.apply() {
		return false
	}
	change := gained
	for n := range a.touched {
		t := &a.touched[n]
		t.rating = a.rate(&a.bins[t.bin])
		change += a.merit(t.bin, t.rating) - a.merit(t.bin, a.bins[t.bin].rating)
	}
	accepted := change >= -allowance
	if change < -a.tolerance(a.worth) {
		a.adaptTemperature(accepted)
	}
	if !accepted {
		a.undo()
		return false
	}
	a.worth += gained
	for _, t := range a.touched {
		a.setRating(&a.bins[t.bin], t.rating)
	}
	return true
}

// touch lists the knapsacks whose kinds the move changes, and returns what it gains in items.
func (a *annealing) touch() (gained float64) {
	a.touched = a.touched[:0]
	add := func(bin, item, copies int) {
		if bin == a.outside {
			gained -= float64(float64(copies) * a.gains[item])
			return
		}
		at := 0
		for at < len(a.touched) && a.touched[at].bin != bin {
			at++
		}
		if at == len(a.touched) {
			a.touched = append(a.touched, touched{bin: bin, summary: a.bins[bin].summary})
		}
		a.touched[at].add(&a.copyOf[item], copies)
	}
	for _, t := range a.move {
		add(t.from, t.item, -t.copies)
		add(t.to, t.item, t.copies)
	}
	a.touched = slices.DeleteFunc(a.touched, func(t touched) bool { return t.key == a.bins[t.bin].key })
	return gained
}

// adaptTemperature steers towards the wanted share of accepted moves among those that lose.
func (a *annealing) adaptTemperature(accepted bool) {
	const pace, hottest = 0.02, 1e9
	if accepted {
		a.temperature *= 1 - pace
	} else if a.temperature < hottest*a.scale {
		a.temperature *= 1 + float64(pace*a.acceptance)
	}
}
