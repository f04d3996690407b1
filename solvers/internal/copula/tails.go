package copula

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/fft"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Accuracy is the distance from the truth within which an overflow probability is wanted.
const Accuracy = 1e-4

// By effort: the most cells to convolve, and the most nodes of the factor.
var (
	mostWork  = [...]int{load.Quick: 1 << 15, load.Careful: 1 << 18, load.Thorough: 1 << 23}
	mostNodes = [...]int{load.Quick: 128, load.Careful: 1024, load.Thorough: 1 << 16}
)

// Evaluator computes the tails of a Model's loads. It is not safe for concurrent use.
type Evaluator struct {
	*Model
	transforms fft.Cache
	scores     map[scoresKey][]float64
	keptScores int
}

// NewEvaluator returns an evaluator with caches of its own.
func NewEvaluator(m *Model) *Evaluator {
	return &Evaluator{Model: m, scores: map[scoresKey][]float64{}}
}

// Tails returns proven ranges for a load of single items. It narrows them until they satisfy
// enough, or the effort is spent, or they have the Accuracy and enough is far out of reach.
func (e *Evaluator) Tails(
	ctx context.Context, terms []load.Term, capacity float64,
	effort load.Effort, enough func(*load.Tails) bool,
) load.Tails {
	random, constant := e.split(terms)
	least, greatest, mean := constant, constant, constant
	for _, w := range random {
		least, greatest, mean = least+w.least, greatest+w.greatest, mean+w.Moments().Mean
	}
	switch {
	case !math.IsInf(greatest, 1) && numeric.Fits(greatest, capacity):
		return load.Tails{Fit: load.Exactly(1), Certain: true}
	case !math.IsInf(least, -1) && !numeric.Fits(least, capacity):
		return load.Tails{Over: load.Exactly(1), Excess: load.Exactly(mean - capacity)}
	}
	// An atom of the total that passes the capacity only by rounding still fits.
	slack := numeric.Slack(capacity)
	if slices.ContainsFunc(random, func(w *marginal) bool { return w.Form() == dist.Density }) {
		slack = 0
	}
	room := capacity - constant + slack
	if e.rho == 1 {
		return comonotoneTails(random, room, slack)
	}
	in := e.newIntegral(random, room, mostNodes[effort])
	in.slack = slack
	for {
		tails := in.tails()
		if enough(&tails) {
			return tails
		}
		// The excess matters if an exact probability would not be enough.
		probe := tailsOf(load.Exactly(float64(tails.Over.Guess)), tails.Excess)
		excessMatters := !enough(&probe)
		// A slow evaluation gives the probability its accuracy first.
		in.excessMatters = excessMatters && (in.work < mostWork[load.Careful] || accurate(&tails, capacity, false))
		costly := in.work > mostWork[load.Quick]
		if costly && accurate(&tails, capacity, excessMatters) && !enough(shrunk(tails)) {
			return tails
		}
		if !in.refine(ctx, mostWork[effort]) {
			return in.tails()
		}
	}
}

// accurate asks more of a probability near 0 or 1, and 1e-5 of the capacity of the excess.
func accurate(t *load.Tails, capacity float64, excessMatters bool) bool {
	return t.Over.Reach() <= Accuracy*min(0.9*t.Fit.Hi, 100*t.Over.Hi+Accuracy) &&
		(!excessMatters || t.Excess.Reach() <= Accuracy/10*(capacity+t.Excess.Lo))
}

// shrunk returns the tails as much more work might leave them. It only decides whether to go on.
func shrunk(t load.Tails) *load.Tails {
	const gain = 4
	for _, r := range []*load.Range{&t.Fit, &t.Over, &t.Excess} {
		guess := float64(r.Guess)
		r.Lo, r.Hi = guess-(guess-r.Lo)/gain, guess+(r.Hi-guess)/gain
	}
	return &t
}

// widened returns the range with a margin on both sides, inside [0, ceiling].
func widened(r load.Range, margin, ceiling float64) load.Range {
	lo, hi := min(max(r.Lo-margin, 0), ceiling), min(max(r.Hi+margin, 0), ceiling)
	return load.Range{Lo: lo, Hi: hi, Guess: load.Estimate(min(max(float64(r.Guess), lo), hi))}
}

func tailsOf(over, excess load.Range) load.Tails {
	return load.Tails{Fit: load.Exactly(1).Plus(over.Times(-1)), Over: over, Excess: excess}
}

// comonotoneTails handles ρ = 1, where the total is a rising function of the factor.
func comonotoneTails(weights []*marginal, room, slack float64) load.Tails {
	const halvings = 36
	// The total fits at the factor below, and overflows at the factor above.
	below, above := -tableReach, tableReach
	for range halvings {
		middle := (below + above) / 2
		if comonotoneTotal(weights, middle) <= room {
			below = middle
		} else {
			above = middle
		}
	}
	p := numeric.NormalTail(above)
	// The excess is the sum of each weight's excess over its quantile at that factor, and the rest.
	excess, size := (slack-room)*p, math.Abs(room)
	for _, w := range weights {
		_, x := w.quantile(above)
		excess += w.excess(x) + x*p
		size += math.Abs(x) + w.Moments().Mean
	}
	return tailsOf(
		widened(load.Exactly(p), allowance, 1),
		widened(load.Exactly(excess), allowance*size, math.Inf(1)))
}

func comonotoneTotal(weights []*marginal, factor float64) (total float64) {
	for _, w := range weights {
		_, x := w.quantile(factor)
		total += x
	}
	return total
}
