package static

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sim"
)

// matrixOf returns the symmetric matrix with ones on the diagonal and the given entries below it.
func matrixOf(size int, entry func(i, j int) float64) [][]float64 {
	rows := make([][]float64, size)
	for i := range rows {
		rows[i] = make([]float64, size)
		rows[i][i] = 1
		for j := range i {
			rows[i][j] = entry(i, j)
			rows[j][i] = rows[i][j]
		}
	}
	return rows
}

// randomCorrelation includes singular matrices, and weights that cancel exactly.
func randomCorrelation(rng *rand.Rand, size int) [][]float64 {
	switch rng.IntN(5) {
	case 0:
		shared := []float64{-1 / float64(max(size-1, 1)), 0, 0.3, 0.9, 1}[rng.IntN(5)]
		return matrixOf(size, func(_, _ int) float64 { return shared })
	case 1:
		link := []float64{-0.8, 0.5, 0.75, 0.95}[rng.IntN(4)]
		return matrixOf(size, func(i, j int) float64 { return math.Pow(link, float64(i-j)) })
	case 2:
		return matrixOf(size, func(i, j int) float64 { return float64(1 - 2*((i+j)%2)) })
	}
	factors := make([][]float64, size)
	count := 1 + rng.IntN(size+2)
	lean := float64(rng.IntN(2))
	for i := range factors {
		for range count {
			factors[i] = append(factors[i], lean+rng.NormFloat64())
		}
	}
	dot := func(i, j int) (sum float64) {
		for k := range count {
			sum += factors[i][k] * factors[j][k]
		}
		return sum
	}
	return matrixOf(size, func(i, j int) float64 { return dot(i, j) / math.Sqrt(dot(i, i)*dot(j, j)) })
}

// randomDependent returns a problem of any model, with a correlation or scenarios.
func randomDependent(rng *rand.Rand, size int) Problem {
	p := Problem{Model: Model(rng.IntN(3))}
	switch p.Model {
	case Recourse:
		p.OverflowCost = []float64{0, 0.5, 3, 10}[rng.IntN(4)]
		p.OverflowPenalty = []float64{0, 0, 5, 60}[rng.IntN(4)]
	case Chance:
		p.MaxOverflowProbability = []float64{0, 1e-9, 0.01, 0.1, 0.25, 0.5, 0.8, 1}[rng.IntN(8)]
	}
	whole := rng.IntN(3) == 0 // which makes ties
	draw := func(lo, hi float64) float64 {
		x := lo + (hi-lo)*rng.Float64()
		if whole {
			return math.Round(x)
		}
		return x
	}
	spread := []float64{0.02, 0.2, 0.6}[rng.IntN(3)]
	luck := []float64{0, 0.1, 1}[rng.IntN(3)]
	var means []float64
	for range size {
		mean := draw(0, 20)
		item := Item{Value: draw(mean*(1-luck), (mean+5)*(1+luck))}
		item.Weight = dist.Normal{Mean: mean, SD: draw(0, 20*spread) * float64(min(rng.IntN(6), 1))}
		if rng.IntN(12) == 0 {
			item.MaxCount = new(0)
		}
		p.Items = append(p.Items, item)
		means = append(means, mean)
	}
	p.Capacity = dist.Constant(draw(0, 9*float64(size)))
	if rng.IntN(2) == 0 {
		p.Correlation = randomCorrelation(rng, size)
		return p
	}
	for range 1 + rng.IntN(40) {
		day := 1 + spread*rng.Float64()
		var row []float64
		for i, mean := range means {
			p.Items[i].Weight = nil
			row = append(row, draw(day*mean*(1-spread), day*mean*(1+spread)))
		}
		p.Scenarios = append(p.Scenarios, row)
	}
	return p
}

// byDefinition returns the objective of single items, −∞ if they are infeasible, and the overflow probability.
func byDefinition(p Problem, counts []int) (worth, overflow float64) {
	capacity := p.Capacity.Moments().Mean
	var gross, excess float64
	for i, count := range counts {
		gross += float64(count) * p.Items[i].Value
	}
	certain := true
	addOutcome := func(total, probability float64) {
		if total > capacity*(1+1e-12) {
			overflow += probability
			excess += probability * (total - capacity)
			certain = false
		}
	}
	for _, row := range p.Scenarios {
		total := 0.0
		for i, count := range counts {
			total += float64(count) * row[i]
		}
		addOutcome(total, 1/float64(len(p.Scenarios)))
	}
	if p.Correlation != nil {
		var mean, variance, size float64
		for i, count := range counts {
			a := p.Items[i].Weight.(dist.Normal)
			mean += float64(count) * a.Mean
			for j := 0; j < len(counts) && count > 0; j++ {
				term := float64(counts[j]) * a.SD * p.Items[j].Weight.(dist.Normal).SD
				variance += term * p.Correlation[i][j]
				size += term
			}
		}
		if variance <= 1e-15*size {
			addOutcome(mean, 1)
		} else {
			z := (capacity - mean) / math.Sqrt(variance)
			overflow = math.Erfc(z/math.Sqrt2) / 2
			excess = math.Sqrt(variance) * (math.Exp(-z*z/2)/math.Sqrt(2*math.Pi) - z*overflow)
			certain = false
			if p.Model == Broken {
				return gross * math.Erfc(-z/math.Sqrt2) / 2, overflow
			}
		}
	}
	switch limit := p.MaxOverflowProbability; {
	case p.Model == Broken:
		return gross * (1 - overflow), overflow
	case p.Model == Recourse:
		return gross - p.OverflowPenalty*overflow - p.OverflowCost*excess, overflow
	case overflow > limit*(1+1e-9) || limit == 0 && !certain:
		return math.Inf(-1), overflow
	}
	return gross, overflow
}

// bestSubset tries every set of items.
func bestSubset(p Problem) float64 {
	best := math.Inf(-1)
	counts := make([]int, len(p.Items))
	list := p.listRules()
	for set := range 1 << len(counts) {
		for i := range counts {
			counts[i] = set >> i & 1
		}
		if !slices.ContainsFunc(list, func(rule Rule) bool { return !meets(p, rule, counts) }) {
			worth, _ := byDefinition(p, counts)
			best = max(best, worth)
		}
	}
	return best
}

func TestDependentWeightsMatchBruteForce(t *testing.T) {
	for round := range soak.Rounds(1500) {
		rng := rand.New(rand.NewPCG(15, uint64(round)))
		p := randomDependent(rng, 1+rng.IntN(12))
		if len(p.Items) > 2 && rng.IntN(3) == 0 {
			p = withRandomRules(rng, p)
		}
		checkByBruteForce(t, round, p, 1+rng.IntN(5))
	}
}

// checkByBruteForce solves a problem in full, and with a limit on nodes.
func checkByBruteForce(t *testing.T, round int, p Problem, nodes int) {
	best := bestSubset(p)
	margin := 2*Tolerance*math.Abs(best) + 1e-12
	for _, limits := range []Limits{{}, {Nodes: nodes}} {
		s, err := BranchAndBound(t.Context(), p, limits)
		if err != nil {
			t.Fatalf("round %d: %v", round, err)
		}
		if s.UpperBound < best-margin {
			t.Fatalf("round %d: the bound %v is below the optimum %v of %+v", round, s.UpperBound, best, p)
		}
		cancels := best == 0 && s.Error > 0 // no relative tolerance can be shown for a value that rounds to 0
		if s.Status == solvers.Limit && limits.Nodes == 0 && !cancels {
			t.Fatalf("round %d: no proof: %+v of %+v", round, s, p)
		}
		if s.Counts == nil {
			continue
		}
		worth, overflow := byDefinition(p, s.Counts)
		wrong := math.Abs(worth-s.Value) > margin || math.Abs(overflow-s.OverflowProbability) > Tolerance
		if wrong || len(p.Violations(s.Counts)) > 0 || s.Status == solvers.Optimal && worth < best-margin {
			t.Fatalf("round %d: %+v is worth %v and the optimum %v in %+v", round, s, worth, best, p)
		}
	}
}

// The tree settles most small problems before a specialist has its turn. These are large enough for the specialists.
func TestLargerDependentProblemsMatchBruteForce(t *testing.T) {
	for round := range soak.Rounds(40) {
		rng := rand.New(rand.NewPCG(17, uint64(round)))
		p := randomDependent(rng, 15)
		if p.Correlation != nil && round%2 == 0 {
			p.Model, p.OverflowCost, p.OverflowPenalty, p.MaxOverflowProbability = Recourse, 1+9*rng.Float64(), 0, 0
			links := make([]float64, len(p.Items))
			for i := range links {
				links[i] = min(1.3*rng.Float64(), 1) * float64(min(rng.IntN(8), 1))
			}
			p.Correlation = matrixOf(len(links), func(i, j int) float64 { return floats.Prod(links[j:i]) })
		}
		checkByBruteForce(t, round, p, 1+rng.IntN(200))
	}
}

func TestSimulationAndTotalConfirmDependentWeights(t *testing.T) {
	const runs = 20_000
	for round := range soak.Rounds(30) {
		rng := rand.New(rand.NewPCG(16, uint64(round)))
		p := randomDependent(rng, 8)
		counts := make([]int, 8)
		for i, item := range p.Items {
			counts[i] = min(rng.IntN(2), item.supply())
		}
		p.Model, p.OverflowCost, p.OverflowPenalty, p.MaxOverflowProbability = Recourse, 1, 0, 0
		worth, _ := byDefinition(p, counts)
		summary, err := Simulate(t.Context(), p, counts, sim.Options{Samples: runs, Seed: 1})
		total, totalErr := Total(t.Context(), p, counts)
		sampled, sampledErr := Exhaustive(t.Context(), p, &MonteCarlo{Samples: 2000, Seed: 1})
		if err := errors.Join(err, totalErr, sampledErr); err != nil {
			t.Fatal(err)
		}
		if math.Abs(summary.Mean-worth) > 6*total.SD/math.Sqrt(runs)+1e-9 {
			t.Errorf("round %d: simulated %v, but worth %v", round, summary.Mean, worth)
		}
		p.OverflowCost = 0
		if gross, _ := byDefinition(p, counts); math.Abs(gross-worth-total.ExpectedExcess) > 1e-9 {
			t.Errorf("round %d: the excess is %v, not %v", round, gross-worth, total.ExpectedExcess)
		}
		p.OverflowCost = 1
		if best := bestSubset(p); sampled.Value < 0.97*best-0.5 {
			t.Errorf("round %d: sampling finds %v of %v", round, sampled.Value, best)
		}
	}
}

func TestBadDependenceIsRefusedWithTheReason(t *testing.T) {
	normal := Item{Value: 1, Weight: dist.Normal{Mean: 2, SD: 1}}
	for want, change := range map[string]func(*Problem){
		"least eigenvalue is -0.8": func(p *Problem) { p.Correlation = matrixOf(3, func(_, _ int) float64 { return -0.9 }) },
		"not symmetric":            func(p *Problem) { p.Correlation[2][0] = 0.1 },
		"with itself":              func(p *Problem) { p.Correlation[1][1] = 0.9 },
		"not from -1 to 1":         func(p *Problem) { p.Correlation[0][1] = math.NaN() },
		"2 rows for 3 items":       func(p *Problem) { p.Correlation = p.Correlation[:2] },
		"row 3 has 1 entries":      func(p *Problem) { p.Correlation[2] = []float64{1} },
		"max_count":                func(p *Problem) { p.Items[0].MaxCount = new(2) },
		"must be normal": func(p *Problem) {
			p.Items[0].Weight = dist.Exponential{Mean: 1}
			p.Correlation[0][1], p.Correlation[1][0] = 0.2, 0.2
		},
		"capacity":             func(p *Problem) { p.Capacity = dist.Exponential{Mean: 1} },
		"given with scenarios": func(p *Problem) { p.Scenarios = [][]float64{{1, 2, 3}} },
		"must be left out":     func(p *Problem) { p.Correlation, p.Scenarios = nil, [][]float64{{1, 2, 3}} },
		"has no rows":          func(p *Problem) { p.Correlation, p.Scenarios = nil, [][]float64{} },
		"row 1 gives item 2":   func(p *Problem) { p.Correlation, p.Scenarios = nil, [][]float64{{1, -2, 3}} },
	} {
		p := Problem{Capacity: dist.Constant(4), Items: []Item{normal, normal, normal}}
		p.Correlation = matrixOf(3, func(_, _ int) float64 { return 0.5 })
		change(&p)
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestScenariosThatNearlyCoincideStayApart(t *testing.T) {
	const capacity = 1e14
	for model, want := range map[Model]float64{Broken: 4, Chance: 0} {
		p := Problem{Model: model, Capacity: dist.Constant(capacity), Items: []Item{{Value: 8}}, Scenarios: [][]float64{{capacity}, {capacity + 0.5}}}
		s, err := Solve(t.Context(), p)
		if err != nil || s.Value != want || !s.Feasible {
			t.Errorf("model %d: got %+v and %v, want the value %v", model, s, err, want)
		}
	}
}
