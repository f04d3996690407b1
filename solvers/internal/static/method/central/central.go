// Package central serves a chance constraint on very many items under rules. Their total is nearly
// normal, so a few linear programs find a good load, and the Berry-Esseen inequality bounds the rest.
// docs/theory/rules.md has the argument.
package central

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/lp"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

const (
	// fewestTypes is where the tree's nodes, which need each type's transform, become slow.
	fewestTypes = 400
	// berryEsseen is Shevtsova's constant for independent terms that need not be alike.
	berryEsseen = 0.56
	// rounding is the relative margin on every sum and quantile.
	rounding = 1e-9
	// typesPerNode is the size of a program that takes about as long as a node.
	typesPerNode = 100
)

// Method is the normal approximation with its bound.
var Method = engine.Method{Name: "central", Role: engine.Prover, Plan: plan}

func plan(s *engine.Search) *engine.Task {
	level, limited := s.Objective.Limit()
	nearlyNormal, ok := s.Risk.(risk.NearlyNormal)
	if !ok || !limited || level <= 0 || level >= 0.5 || s.Types() < fewestTypes || s.Rules.Free() {
		return nil
	}
	signed, absolute := nearlyNormal.ThirdMoments()
	if absolute == nil {
		return nil
	}
	return engine.Once(func(t *engine.Turn) { run(t, signed, absolute) })
}

// search has a linear program with a column for each type, which is its count above its least.
type search struct {
	*engine.Turn
	level, capacity  float64
	means, variances []float64
	lo, hi           []int
	least            []float64 // lo again
	program          lp.Program
	ruleRows         rules.Relaxation
}

func run(t *engine.Turn, signed, absolute []float64) {
	s := &search{Turn: t, lo: slices.Clone(t.Box.Least), hi: slices.Clone(t.Box.Most)}
	if !t.Rules.Narrow(s.lo, s.hi) {
		t.Prove(math.Inf(-1))
		return
	}
	s.level, _ = t.Objective.Limit()
	s.capacity = t.Risk.Capacity().Mean * (1 + numeric.FitSlack + rounding)
	for i, w := range t.Risk.Weights() {
		s.means, s.variances = append(s.means, w.Mean), append(s.variances, w.Variance)
		s.least = append(s.least, float64(s.lo[i]))
	}
	if s.findLoad(signed) {
		s.bound(absolute)
	}
}

// start makes the program that of the rules alone.
func (s *search) start() {
	widths, column := make([]float64, len(s.lo)), make([]int, len(s.lo))
	for i := range widths {
		widths[i], column[i] = float64(s.hi[i]-s.lo[i]), i
	}
	s.program.Reset(s.Values, widths)
	s.ruleRows.Start(s.Rules, &s.program, s.lo, s.hi, column)
}

// limit adds the row Σ (a + times·b)·count ≤ most.
func (s *search) limit(a []float64, times float64, b []float64, most float64) {
	row := slices.Clone(a)
	kernel.Axpy(row, times, b)
	base, size := s.atLeast(row)
	s.program.AddRow(row, math.Inf(-1), most-base+rounding*(size+math.Abs(most)))
}

// atLeast returns a sum at the least counts, and the size of its terms.
func (s *search) atLeast(a []float64) (sum, size float64) {
	for i, count := range s.least {
		sum += a[i] * count
		size += math.Abs(a[i]) * count
	}
	return sum, size
}

// greatest returns a ceiling on sign·Σ a·count over the program, and false if the search must end.
func (s *search) greatest(sign float64, a []float64) (float64, bool) {
	for i := range a {
		s.program.SetCost(i, sign*a[i])
	}
	base, size := s.atLeast(a)
	for {
		bound, status := s.program.Solve(s.Ctx, math.Inf(-1))
		goOn := s.Spend(float64(len(a)) / typesPerNode)
		if !goOn || status != lp.Optimal || !s.ruleRows.AddViolated() {
			return sign*base + rounding*size + bound, goOn
		}
	}
}

// atSolution returns a sum at the program's solution.
func (s *search) atSolution(a []float64) float64 {
	return kernel.Dot(a, s.least) + kernel.Dot(a, s.program.X)
}

// findLoad offers the best load under the Cornish-Fisher quantile, with more margin each time that
// it is refused. It reports false if the search must end.
func (s *search) findLoad(thirds []float64) bool {
	const settlingRounds, attempts = 2, 6
	z := numeric.NormalTailInverse(s.level)
	slope, room, margin := 0.0, s.capacity, 0.002 // the margin is in standard deviations
	for round := range settlingRounds + attempts {
		s.start()
		s.limit(s.means, slope, s.variances, room)
		gross, goOn := s.greatest(1, s.Values)
		if !goOn || gross <= s.Value() {
			return goOn
		}
		if round >= settlingRounds {
			if counts := s.ruleRows.Round(func(i int) float64 { return s.means[i] }); counts != nil {
				before := s.Value()
				if s.Offer(counts); s.Value() > before {
					break
				}
			}
			margin *= 4
		}
		// The next row takes the tangent to the standard deviation at this solution.
		variance := s.atSolution(s.variances)
		if !(variance > 0) {
			break
		}
		deviation := math.Sqrt(variance)
		slope = z / (2 * deviation)
		room = s.capacity - (z/2+margin)*deviation - (z*z-1)/6*s.atSolution(thirds)/variance
	}
	return true
}

// bound proves a ceiling. Each round finds the range of the variance among the loads that could beat
// the target, and from that a row that they meet, which narrows the range for the next round.
func (s *search) bound(absoluteThirds []float64) {
	const rounds = 4
	if !s.Found() {
		return
	}
	s.start()
	s.limit(make([]float64, len(s.lo)), -1, s.Values, -s.Target())
	if !math.IsInf(s.Box.Mean, 1) {
		s.limit(s.means, 0, s.variances, s.Box.Mean)
	}
	for range rounds {
		negated, _ := s.greatest(-1, s.variances)
		greatestVariance, _ := s.greatest(1, s.variances)
		third, goOn := s.greatest(1, absoluteThirds)
		if min(negated, greatestVariance, third) == math.Inf(-1) { // no load beats the target
			s.Prove(math.Inf(-1))
			return
		}
		low, high := math.Sqrt(-negated), math.Sqrt(greatestVariance)
		tail := (s.level + berryEsseen*third/(low*low*low)) * (1 + rounding)
		if !goOn || !(tail > 0 && tail < 0.5) {
			return
		}
		// Between low and high, the deviation is at least its chord (variance + low·high)/(low + high).
		slope := numeric.NormalTailInverse(tail) * (1 - rounding) / (low + high)
		s.limit(s.means, slope, s.variances, s.capacity-slope*low*high)
		gross, goOn := s.greatest(1, s.Values)
		if s.Prove(gross); !goOn {
			return
		}
	}
}
