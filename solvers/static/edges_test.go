package static_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/judge"
	"github.com/stochknap/skp/solvers/static"
)

const (
	// roundingSlack is the relative error that float64 arithmetic may add to a stated accuracy.
	roundingSlack = 1e-9
	// readingSlack is how far, relatively, a total may move when its decimals are read and added as float64.
	readingSlack = 1e-15
	// patience ends a solver that hangs, so that the test can name the problem. It measures no speed.
	patience = 20 * time.Second
)

// dice draws the numbers of a problem. They are short decimals, so sums tie as they do in a spreadsheet.
type dice struct{ *rand.Rand }

func newDice(seed int) dice { return dice{rand.New(rand.NewPCG(uint64(seed), 0))} }

// toDigits rounds x to a number of significant decimal digits.
func toDigits(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return rounded
}

// tidy removes the float64 noise from a sum or product of short decimals.
func tidy(x float64) float64 { return toDigits(x, 14) }

func oneOf[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// between draws three digits, evenly on a logarithmic scale.
func (d dice) between(lo, hi float64) float64 { return toDigits(lo*math.Pow(hi/lo, d.Float64()), 3) }

// narrow draws a size a thousand or a million times below that of the wide weights, or like it.
func (d dice) narrow() float64 { return oneOf(d, 1e-3, 1e-3, 1e-6, 1) }

func (d dice) uniform(size float64) dist.Dist {
	least := oneOf(d, 0, d.between(size, 10*size), d.between(1, 10))
	return dist.Uniform{Min: least, Max: tidy(least + d.between(size, 10*size))}
}

func (d dice) normal(size float64) dist.Dist {
	return dist.Normal{Mean: oneOf(d, d.between(10*size, 30*size), d.between(1, 10)), SD: d.between(size/3, 3*size)}
}

func (d dice) atoms(size float64) dist.Dist {
	value := func() float64 { return toDigits(d.between(size, 10*size), 1+d.IntN(3)) }
	rare := oneOf(d, 0.5, 0.1, 1e-4, 1e-10)
	return oneOf[dist.Dist](d,
		dist.Constant(value()),
		dist.Discrete{Values: []float64{value(), value()}, Probs: []float64{tidy(1 - rare), rare}},
		dist.Empirical{Samples: []float64{oneOf(d, 0, value()), value(), value()}},
	)
}

// simple draws a weight that the judge can add to any other.
func (d dice) simple() dist.Dist {
	return oneOf(d, d.uniform(d.narrow()), d.atoms(d.narrow()), d.atoms(1), dist.Dist(dist.Binomial{Trials: 2, P: d.between(0.01, 1)}))
}

// edgeFamily draws weights that the judge can add up.
type edgeFamily struct {
	name    string
	rounds  int
	supply  int // the most copies of a type
	weights func(d dice) []dist.Dist
}

var edgeFamilies = []edgeFamily{
	{"wide and narrow uniforms", 30, 3, func(d dice) []dist.Dist {
		return []dist.Dist{d.uniform(1), d.uniform(d.narrow()), d.uniform(d.narrow())}[:2+d.IntN(2)]
	}},
	{"atoms", 30, 3, func(d dice) []dist.Dist {
		return []dist.Dist{d.atoms(0.1), d.atoms(0.1), d.atoms(d.narrow())}
	}},
	{"atoms and uniforms", 30, 2, func(d dice) []dist.Dist {
		return []dist.Dist{d.atoms(1), d.uniform(d.narrow()), d.simple()}
	}},
	{"narrow normal", 18, 2, func(d dice) []dist.Dist {
		return []dist.Dist{d.uniform(1), d.normal(d.narrow()), d.simple()}[:2+d.IntN(2)]
	}},
	{"wide normal", 12, 2, func(d dice) []dist.Dist {
		return []dist.Dist{d.normal(1), d.simple(), d.normal(d.narrow())}[:2+d.IntN(2)]
	}},
	{"gammas of one scale", 12, 3, func(d dice) []dist.Dist {
		scale := d.between(1e-3, 1e3)
		return []dist.Dist{dist.Gamma{Shape: d.between(1e-6, 1e4), Scale: scale}, dist.Gamma{Shape: d.between(0.1, 30), Scale: scale}}
	}},
	{"gamma and others", 12, 2, func(d dice) []dist.Dist {
		return []dist.Dist{dist.Gamma{Shape: d.between(0.05, 50), Scale: d.narrow()}, oneOf(d, d.uniform(1), d.simple())}
	}},
	{"exponentials", 12, 2, func(d dice) []dist.Dist {
		narrow := dist.Exponential{Mean: tidy(d.between(1, 10) * d.narrow())}
		return []dist.Dist{dist.Exponential{Mean: d.between(1, 10)}, narrow, d.atoms(1)}[:2+d.IntN(2)]
	}},
	{"Poisson and others", 12, 2, func(d dice) []dist.Dist {
		return []dist.Dist{dist.Poisson{Mean: d.between(1e-3, 1e3)}, oneOf(d, d.simple(), dist.Dist(dist.Poisson{Mean: d.between(1e-6, 1e4)}))}
	}},
	{"binomial and others", 9, 2, func(d dice) []dist.Dist {
		p := oneOf(d, d.between(1e-6, 0.5), tidy(1-d.between(1e-4, 0.5)))
		return []dist.Dist{dist.Binomial{Trials: int(d.between(1, 1e4)), P: p}, d.simple()}
	}},
	{"geometric and atoms", 12, 3, func(d dice) []dist.Dist {
		p := d.between(1e-9, 1)
		return []dist.Dist{dist.Geometric{P: p}, d.atoms(oneOf(d, 1, 0.1/p))}
	}},
	{"extremes of magnitude", 18, 2, func(d dice) []dist.Dist {
		size := oneOf(d, 1e-20, 1e24)
		least := d.between(size, 10*size)
		return []dist.Dist{
			d.atoms(size),
			dist.Uniform{Min: least, Max: tidy(least * (1 + d.narrow()))},
			oneOf[dist.Dist](d, dist.Normal{Mean: least}, dist.Normal{SD: least}, dist.Exponential{Mean: least}, dist.Uniform{Min: least, Max: least}),
		}
	}},
}

// edgeCase is a problem whose capacity and limit were set to make one load, the target, hard to judge.
type edgeCase struct {
	static.Problem
	seed   int
	target []int
}

// String gives the seed, and the problem as Go source.
func (c edgeCase) String() string {
	return fmt.Sprintf("seed %d, target %#v:\n%s", c.seed, c.target, goSource(c.Problem))
}

func goSource(p static.Problem) string {
	weight := func(w dist.Dist) string {
		constant, ok := w.(dist.Constant)
		if ok {
			return fmt.Sprintf("dist.Constant(%v)", float64(constant))
		}
		return fmt.Sprintf("%#v", w)
	}
	var source strings.Builder
	model := map[static.Model]string{
		static.Broken:   "static.Broken",
		static.Recourse: fmt.Sprintf("static.Recourse, OverflowCost: %v, OverflowPenalty: %v", p.OverflowCost, p.OverflowPenalty),
		static.Chance:   fmt.Sprintf("static.Chance, MaxOverflowProbability: %v", p.MaxOverflowProbability),
	}[p.Model]
	fmt.Fprintf(&source, "static.Problem{Model: %s, Capacity: %s, Items: []static.Item{\n", model, weight(p.Capacity))
	for _, item := range p.Items {
		fmt.Fprintf(&source, "\t{Value: %v, Weight: %s, MaxCount: new(%d)},\n", item.Value, weight(item.Weight), *item.MaxCount)
	}
	return source.String() + "}}"
}

// drawEdgeCase draws a problem around its weights. The seeds take the three models in turn.
func drawEdgeCase(family edgeFamily, seed int) edgeCase {
	d := newDice(seed)
	c := edgeCase{seed: seed}
	c.Model = []static.Model{static.Chance, static.Broken, static.Recourse}[seed%3]
	for _, weight := range family.weights(d) {
		supply := 1 + d.IntN(family.supply)
		c.Items = append(c.Items, static.Item{Value: d.between(1, 100), Weight: weight, MaxCount: &supply})
		c.target = append(c.target, 1+d.IntN(supply))
	}
	mean, sd, greatest := c.extent()
	c.Capacity = d.capacity(mean, sd, greatest)
	hasNormal := slices.ContainsFunc(c.Items, func(item static.Item) bool {
		_, normal := item.Weight.(dist.Normal)
		return normal
	})
	if !hasNormal && d.IntN(10) == 0 {
		c.Capacity = dist.Exponential{Mean: toDigits(min(max(mean, 1e-20)*d.between(0.3, 1e6), 1e30), 3)}
	}
	switch c.Model {
	case static.Recourse:
		c.OverflowCost = toDigits(min(d.between(10, 1e6)/max(mean+sd, 1e-20), 1e30), 3)
		c.OverflowPenalty = oneOf(d, 0, d.between(1, 1e6))
	case static.Chance:
		// A load that the judge refuses has risk 0 here, and so gets a limit at random.
		risk, _ := judge.Assess(c.Capacity, termsOf(c.Problem, c.target))
		c.MaxOverflowProbability = d.limit(risk.Overflow)
	}
	return c
}

// extent describes the target's total. It only places the capacity, so it may use the code under test.
func (c edgeCase) extent() (mean, sd, greatest float64) {
	variance := 0.0
	for i, item := range c.Items {
		count := float64(c.target[i])
		moments := item.Weight.Moments()
		_, most := item.Weight.Support()
		mean += count * moments.Mean
		variance += count * moments.Variance
		if math.IsInf(most, 1) {
			most = moments.Mean + 3*math.Sqrt(moments.Variance)
		}
		greatest += count * most
	}
	return mean, math.Sqrt(variance), greatest
}

// capacity draws a number at or just under the greatest total, in the bulk of the total, or far in a tail.
func (d dice) capacity(mean, sd, greatest float64) dist.Dist {
	capacity := oneOf(d,
		tidy(greatest),
		toDigits(greatest*(1-d.between(1e-7, 1e-2)), 9),
		toDigits(greatest*(1-d.between(1e-4, 1e-1)), 9),
		toDigits(mean+sd*(4*d.Float64()-2), 9),
		toDigits(mean+sd*d.between(2, 12), 9),
	)
	if capacity < 1e-30 { // negative, or below the least magnitude allowed
		return dist.Constant(tidy(mean))
	}
	return dist.Constant(capacity)
}

// limit draws a chance limit, most often just to one side of the target's true risk.
func (d dice) limit(risk float64) float64 {
	const leastLimit = 1e-12
	beside := risk * (1 + oneOf(d, -1.0, 1.0)*d.between(1e-6, 1e-3))
	if beside >= leastLimit && beside < 1 && d.IntN(5) > 0 {
		return toDigits(beside, 12)
	}
	return oneOf(d, leastLimit, d.between(leastLimit, 0.5))
}

func termsOf(p static.Problem, counts []int) []judge.Term {
	terms := make([]judge.Term, len(counts))
	for i, count := range counts {
		terms[i] = judge.Term{Weight: p.Items[i].Weight, Count: count}
	}
	return terms
}

// truth is the judge's score of a vector of counts.
type truth struct {
	value, overflow float64
	valueSlack      float64 // what rounding may add to the error of the value
	overflowSlack   float64 // and of the overflow probability
}

// judgedRisks remembers the judge's answers by capacity and load, since some take a second.
var judgedRisks = map[string]judge.Risk{}

func judgedRisk(t *testing.T, p static.Problem, counts []int) judge.Risk {
	t.Helper()
	terms := termsOf(p, counts)
	key := fmt.Sprintf("%#v %#v", p.Capacity, terms)
	risk, known := judgedRisks[key]
	if known {
		return risk
	}
	risk, err := judge.Assess(p.Capacity, terms)
	if err != nil {
		t.Fatalf("%v\n%s", err, goSource(p))
	}
	judgedRisks[key] = risk
	return risk
}

func judged(t *testing.T, p static.Problem, counts []int) truth {
	t.Helper()
	risk := judgedRisk(t, p, counts)
	packed := 0.0
	for i, count := range counts {
		packed += float64(count) * p.Items[i].Value
	}
	score := truth{value: packed, overflow: risk.Overflow, overflowSlack: roundingSlack*risk.Overflow + judge.Resolution}
	switch p.Model {
	case static.Broken:
		score.value = packed * risk.Fit
		score.valueSlack = roundingSlack*score.value + judge.Resolution*packed
	case static.Recourse:
		cost := p.OverflowCost*risk.Excess + p.OverflowPenalty*risk.Overflow
		score.value = packed - cost
		score.valueSlack = roundingSlack * max(packed, cost)
	case static.Chance:
		score.valueSlack = roundingSlack * packed
	}
	return score
}

// withReadingSlack widens the slack of a score by the effect of reading the inputs as float64, which shows
// where a density is steep. A total with atoms gets none, because its ties must be decided as decimals.
func withReadingSlack(t *testing.T, p static.Problem, counts []int, score truth) truth {
	capacity, constant := p.Capacity.(dist.Constant)
	if !constant || !slices.ContainsFunc(termsOf(p, counts), hasDensity) {
		return score
	}
	p.Capacity = capacity * (1 - readingSlack)
	moved := judged(t, p, counts)
	score.valueSlack += math.Abs(moved.value - score.value)
	score.overflowSlack += math.Abs(moved.overflow - score.overflow)
	return score
}

func hasDensity(term judge.Term) bool {
	switch term.Weight.(type) {
	case dist.Uniform, dist.Normal, dist.Gamma, dist.Exponential:
		return term.Count > 0 && term.Weight.Moments().Variance > 0
	}
	return false
}

// everyVector lists all the counts within the supplies.
func everyVector(p static.Problem) [][]int {
	vectors := [][]int{nil}
	for _, item := range p.Items {
		var longer [][]int
		for _, vector := range vectors {
			for count := range *item.MaxCount + 1 {
				longer = append(longer, append(slices.Clone(vector), count))
			}
		}
		vectors = longer
	}
	return vectors
}

// judgedOptimum returns the score of the best feasible counts, by brute force.
func judgedOptimum(t *testing.T, p static.Problem) truth {
	t.Helper()
	var best truth
	for _, counts := range everyVector(p) {
		score := judged(t, p, counts)
		feasible := p.Model != static.Chance || score.overflow <= p.MaxOverflowProbability
		if feasible && score.value > best.value {
			best = score
		}
	}
	return best
}

// evaluationFaults lists the claims of an evaluation that the judge's score refutes.
func evaluationFaults(t *testing.T, p static.Problem, counts []int, got static.Evaluation, want truth) []string {
	refuted := func(want truth) (faults []string) {
		if !(math.Abs(got.Value-want.value) <= got.Error+want.valueSlack) {
			faults = append(faults, fmt.Sprintf("value of %v is %v ± %v, but truly %v", counts, got.Value, got.Error, want.value))
		}
		if !(math.Abs(got.OverflowProbability-want.overflow) <= got.OverflowError+want.overflowSlack) {
			faults = append(faults, fmt.Sprintf("overflow of %v is %v ± %v, but truly %v", counts, got.OverflowProbability, got.OverflowError, want.overflow))
		}
		if p.Model == static.Chance && got.Feasible && want.overflow > p.MaxOverflowProbability+want.overflowSlack {
			faults = append(faults, fmt.Sprintf("%v is called feasible, but its overflow is truly %v", counts, want.overflow))
		}
		return faults
	}
	if refuted(want) == nil {
		return nil
	}
	return refuted(withReadingSlack(t, p, counts, want))
}

type namedSolver struct {
	name  string
	solve func(context.Context, static.Problem) (static.Solution, error)
}

var exactSolvers = []namedSolver{
	{"BranchAndBound", static.Solve},
	{"Exhaustive", func(ctx context.Context, p static.Problem) (static.Solution, error) {
		return static.Exhaustive(ctx, p, nil)
	}},
}

func (s namedSolver) run(t *testing.T, p static.Problem) static.Solution {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	solution, err := s.solve(ctx, p)
	if err != nil {
		t.Fatalf("%s: %v\n%s", s.name, err, goSource(p))
	}
	return solution
}

// solutionFaults lists what is wrong with an exact solver's answer to a tiny problem.
func solutionFaults(t *testing.T, p static.Problem, got static.Solution, optimum truth) []string {
	score := judged(t, p, got.Counts)
	faults := evaluationFaults(t, p, got.Counts, got.Evaluation, score)
	if !got.Feasible {
		faults = append(faults, fmt.Sprintf("the answer %v is not shown to be feasible", got.Counts))
	}
	if !(got.UpperBound >= optimum.value-optimum.valueSlack) {
		faults = append(faults, fmt.Sprintf("the upper bound %v is below the optimum %v", got.UpperBound, optimum.value))
	}
	if got.Status != solvers.Optimal && !limitIsANearTie(t, p) {
		faults = append(faults, fmt.Sprintf("a tiny problem ends at %q with %v and bound %v; the optimum is %v", got.Status, got.Value, got.UpperBound, optimum.value))
	}
	if got.Status == solvers.Optimal && score.value < optimum.value*(1-static.Tolerance)-optimum.valueSlack {
		faults = append(faults, fmt.Sprintf("%v is called optimal, but is worth %v and the optimum %v", got.Counts, score.value, optimum.value))
	}
	return faults
}

// limitIsANearTie reports whether some load's risk is so near the chance limit that a grid may be
// unable to tell them apart. The answer may then be left open, but never be wrong.
func limitIsANearTie(t *testing.T, p static.Problem) bool {
	const near = 2e-5
	return p.Model == static.Chance && slices.ContainsFunc(everyVector(p), func(counts []int) bool {
		return math.Abs(judged(t, p, counts).overflow-p.MaxOverflowProbability) < near*p.MaxOverflowProbability
	})
}

func reportFaults(t *testing.T, who string, c edgeCase, faults []string) {
	t.Helper()
	if len(faults) > 0 {
		t.Errorf("%s: %s\n%v", who, strings.Join(faults, "; "), c)
	}
}

// checkAgainstJudge holds Evaluate, on the target, and the exact solvers to the judge.
func checkAgainstJudge(t *testing.T, c edgeCase) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	evaluation, err := static.Evaluate(ctx, c.Problem, c.target)
	if err != nil {
		t.Fatalf("Evaluate: %v\n%v", err, c)
	}
	reportFaults(t, "Evaluate", c, evaluationFaults(t, c.Problem, c.target, evaluation, judged(t, c.Problem, c.target)))
	optimum := judgedOptimum(t, c.Problem)
	for _, solver := range exactSolvers {
		reportFaults(t, solver.name, c, solutionFaults(t, c.Problem, solver.run(t, c.Problem), optimum))
	}
}

func TestEdgesAgreeWithTheJudge(t *testing.T) {
	for _, family := range edgeFamilies {
		t.Run(family.name, func(t *testing.T) {
			for seed := range soak.Rounds(family.rounds) {
				checkAgainstJudge(t, drawEdgeCase(family, seed))
			}
		})
	}
}

func TestExtremeParametersAgreeWithTheJudge(t *testing.T) {
	tests := []struct {
		weight dist.Dist
		rounds int // few where the judge sums a million terms
	}{
		{dist.Gamma{Shape: 1e-6, Scale: 1}, 6},
		{dist.Gamma{Shape: 1e9, Scale: 1}, 1},
		{dist.Poisson{Mean: 1e-30}, 6},
		{dist.Poisson{Mean: 1e9}, 1},
		{dist.Binomial{Trials: 1e6, P: 0.5}, 3},
		{dist.Binomial{Trials: 1e6, P: 1e-9}, 6},
		{dist.Binomial{Trials: 1e6, P: 0.999999}, 6},
		{dist.Binomial{Trials: 1e6, P: 1}, 3},
		{dist.Geometric{P: 1e-9}, 6},
		{dist.Geometric{P: 1}, 3},
		{dist.Exponential{Mean: 1e-28}, 6},
		{dist.Exponential{Mean: 1e28}, 6},
	}
	for _, test := range tests {
		t.Run(fmt.Sprintf("%#v", test.weight), func(t *testing.T) {
			if testing.Short() && test.rounds == 1 {
				t.Skip("the judge takes too long")
			}
			family := edgeFamily{supply: 1, weights: func(dice) []dist.Dist { return []dist.Dist{test.weight} }}
			// Only a constant capacity within reach of the mean tests a tail, so other rounds do not count.
			const reach = 12 // standard deviations
			for seed, left := 0, soak.Rounds(test.rounds); left > 0; seed++ {
				c := drawEdgeCase(family, seed)
				checkAgainstJudge(t, c)
				capacity, constant := c.Capacity.(dist.Constant)
				mean, sd, _ := c.extent()
				if constant && math.Abs(float64(capacity)-mean) <= reach*sd {
					left--
				}
			}
		})
	}
}
