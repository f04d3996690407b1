package copula

import (
	"math"
	"sort"
	"sync"

	"gonum.org/v1/gonum/mathext"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// The table of a weight's quantiles runs over the scores ±tableReach.
const (
	tableReach = 8.0
	tableStep  = 1.0 / 32
	tableSize  = int(2*tableReach/tableStep) + 1
)

// marginal is one weight's own distribution.
type marginal struct {
	dist.Dist
	least, greatest float64
	// floor is least, or for a normal weight a point with less than 1e-15 below it.
	floor float64
	// ceiling is greatest, or a point with less than 1e-12 above it.
	ceiling float64
	// table returns a number at or just below the quantile at each tabulated score.
	table func() []float64
}

func newMarginal(d dist.Dist) *marginal {
	const ceilingScore = 7.1
	w := &marginal{Dist: d}
	w.least, w.greatest = d.Support()
	w.floor, w.ceiling = w.least, w.greatest
	if math.IsInf(w.least, -1) {
		w.floor, _ = w.quantile(-tableReach)
	}
	if math.IsInf(w.greatest, 1) {
		_, w.ceiling = w.quantile(ceilingScore)
	}
	w.table = sync.OnceValue(func() []float64 {
		table := make([]float64, tableSize)
		for j := range table {
			table[j], _ = w.quantile(float64(j)*tableStep - tableReach)
		}
		return table
	})
	return w
}

// score returns Φ⁻¹(F(x)), from the tail that keeps its digits.
func (w *marginal) score(x float64) float64 {
	tail, sign := w.Below(x).Prob, -1.0
	if tail > 0.5 {
		tail, sign = w.Above(x).Prob, 1
	}
	if tail < 1e-300 {
		return math.Inf(int(sign))
	}
	return -sign * mathext.NormalQuantile(tail)
}

// quantile brackets the least x whose score is at least the given one.
func (w *marginal) quantile(score float64) (lo, hi float64) {
	if w.least == w.greatest {
		return w.least, w.least
	}
	if w.Form() == dist.Listed {
		values := w.Atoms().Values
		x := values[sort.Search(len(values)-1, func(j int) bool { return w.score(values[j]) >= score })]
		return x, x
	}
	moments := w.Moments()
	lo, hi = w.least, w.greatest
	for width := math.Sqrt(moments.Variance); math.IsInf(hi-lo, 1); width *= 2 {
		if math.IsInf(lo, -1) && w.score(moments.Mean-width) < score {
			lo = moments.Mean - width
		}
		if math.IsInf(hi, 1) && w.score(moments.Mean+width) >= score {
			hi = moments.Mean + width
		}
	}
	if w.Form() == dist.Lattice {
		reaches := func(k int) bool { return w.score(lo+float64(k)+0.5) >= score }
		x := lo + float64(sort.Search(int(math.Ceil(hi-lo)), reaches))
		return x, x
	}
	return w.narrow(score, lo, hi)
}

// narrow shrinks a bracket of a density's quantile by the Illinois form of false position.
func (w *marginal) narrow(score, lo, hi float64) (float64, float64) {
	const mostSteps, precision = 200, 1e-13
	under, over := w.score(lo)-score, w.score(hi)-score
	loMoved, hiMoved := false, false
	for range mostSteps {
		margin := precision * max(math.Abs(lo), math.Abs(hi))
		if hi-lo <= 4*margin {
			break
		}
		x := (lo + hi) / 2
		if gap := over - under; gap > 0 && !math.IsInf(gap, 1) {
			x = min(max(lo-(hi-lo)*under/gap, lo+margin), hi-margin)
		}
		miss := w.score(x) - score
		if miss < 0 {
			if loMoved {
				over /= 2
			}
			lo, under = x, miss
		} else {
			if hiMoved {
				under /= 2
			}
			hi, over = x, miss
		}
		loMoved, hiMoved = miss < 0, miss >= 0
	}
	return lo, hi
}

// interpolate returns the quantile at a score: exactly for atoms, and from the table for a density.
func (w *marginal) interpolate(score float64) float64 {
	table := w.table()
	at := (min(max(score, -tableReach), tableReach) + tableReach) / tableStep
	j := min(int(at), tableSize-2)
	if table[j] == table[j+1] || w.Form() == dist.Density {
		return table[j] + (at-float64(j))*(table[j+1]-table[j])
	}
	x, _ := w.quantile(score)
	return x
}

// excess returns E[(W − x)⁺].
func (w *marginal) excess(x float64) float64 {
	above := w.Above(x)
	return max(above.Moment-x*above.Prob, 0)
}

// latticeUnit returns a step of which all atoms are a multiple above their weight's least, or 0.
func latticeUnit(weights []*marginal) float64 {
	var distances []float64
	for _, w := range weights {
		switch w.Form() {
		case dist.Lattice:
			distances = append(distances, 1)
		case dist.Listed:
			for _, x := range w.Atoms().Values {
				distances = append(distances, x-w.least)
			}
		}
	}
	if unit, ok := numeric.CommonStep(distances...); ok {
		return unit
	}
	return 0
}
