package static_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/judge"
	"github.com/stochknap/skp/solvers/static"
)

func ExampleTotal() {
	die := dist.Empirical{Samples: []float64{1, 2, 3, 4, 5, 6}}
	p := static.Problem{Capacity: dist.Constant(10), Items: []static.Item{{Value: 1, Weight: die}}}
	total, err := static.Total(context.Background(), p, []int{2}, 0.5, 0.95)
	if err != nil {
		panic(err)
	}
	fmt.Printf("mean %.4g, expected excess %.4g\n", total.Mean, total.ExpectedExcess)
	for _, q := range total.Quantiles {
		fmt.Println(q.Level, q.Weight)
	}
	// Output:
	// mean 7, expected excess 0.1111
	// 0.5 7
	// 0.95 11
}

func problemOfLoad(capacity dist.Dist, load []judge.Term) (p static.Problem, counts []int) {
	p.Capacity = capacity
	for _, term := range load {
		p.Items = append(p.Items, static.Item{Value: 1, Weight: term.Weight})
		counts = append(counts, term.Count)
	}
	return p, counts
}

// checkTotal has the judge confirm that each quantile is within its error, and that the error is at most a share of the deviation.
func checkTotal(t *testing.T, load []judge.Term, share float64) {
	t.Helper()
	const rounding = 1e-9
	assess := func(capacity float64) judge.Risk {
		risk, err := judge.Assess(dist.Constant(capacity), load)
		if err != nil {
			t.Fatal(err)
		}
		return risk
	}
	capacity := 0.0
	for _, term := range load {
		capacity += float64(term.Count) * term.Weight.Moments().Mean
	}
	p, counts := problemOfLoad(dist.Constant(capacity), load)
	total, err := static.Total(t.Context(), p, counts, 0.01, 0.5, 0.95, 0.999)
	if err != nil {
		t.Fatal(err)
	}
	excess := assess(capacity).Excess
	if math.Abs(total.ExpectedExcess-excess) > total.ExcessError+rounding*excess {
		t.Errorf("%v: the excess is %g, not %g ± %g", load, excess, total.ExpectedExcess, total.ExcessError)
	}
	for _, q := range total.Quantiles {
		reach := q.Error + rounding*math.Abs(q.Weight)
		below := assess(q.Weight - reach).Fit
		above := assess(q.Weight + reach).Fit
		if below >= q.Level || above < q.Level-rounding || q.Error > share*total.SD {
			t.Errorf("%v: %+v spans the levels %g to %g, with deviation %g", load, q, below, above, total.SD)
		}
	}
}

func TestTotalAgreesWithTheJudge(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	observed := func(unit float64) judge.Term {
		var values []float64
		for range 4 {
			values = append(values, unit*math.Ceil((1+9*rng.Float64())/unit))
		}
		return judge.Term{Weight: dist.Empirical{Samples: values}, Count: 1 + rng.IntN(3)}
	}
	for range soak.Rounds(4) {
		uniform := judge.Term{Weight: dist.Uniform{Min: 1, Max: 2 + 5*rng.Float64()}, Count: 1 + rng.IntN(3)}
		normal := judge.Term{Weight: dist.Normal{Mean: 20, SD: 0.01 + rng.Float64()}, Count: 1 + rng.IntN(9)}
		poisson := judge.Term{Weight: dist.Poisson{Mean: 1 + 9*rng.Float64()}, Count: 1 + rng.IntN(50)}
		checkTotal(t, []judge.Term{observed(0.25), observed(1), poisson}, 0)
		checkTotal(t, []judge.Term{observed(1e-9), observed(1e-9)}, 1e-3)
		checkTotal(t, []judge.Term{uniform, observed(0.5)}, 1e-2)
		share := 1e-4
		if normal.Weight.Moments().Variance < 0.01*uniform.Weight.Moments().Variance {
			share = 1e-3 // a narrow normal smooths too little for the evaluator's quick methods
		}
		checkTotal(t, []judge.Term{normal, uniform, {Weight: dist.Constant(3), Count: 2}}, share)
		checkTotal(t, []judge.Term{{Weight: dist.Gamma{Shape: 0.3 + rng.Float64(), Scale: 2}, Count: 1 + rng.IntN(1000)}}, 1e-4)
	}
}

// Each item weighs 0 or 1 more than its own constant, so the total is a shifted binomial.
func TestTotalOfManyTypes(t *testing.T) {
	const types = 2000
	var load []judge.Term
	constant := 0.0
	for i := range types {
		load = append(load, judge.Term{Weight: dist.Empirical{Samples: []float64{float64(i), float64(i + 1)}}, Count: 1})
		constant += float64(i)
	}
	const room = 1020
	binomial := distuv.Binomial{N: types, P: 0.5}
	excess := 0.0
	for k := float64(room); k <= types; k++ {
		excess += (k - room) * binomial.Prob(k)
	}
	for _, offLattice := range []bool{false, true} {
		const speck = 1e-9
		if offLattice {
			load = append(load, judge.Term{Weight: dist.Uniform{Max: speck}, Count: 1})
		}
		p, counts := problemOfLoad(dist.Constant(constant+room), load)
		total, err := static.Total(t.Context(), p, counts, 0.95)
		if err != nil {
			t.Fatal(err)
		}
		q := total.Quantiles[0]
		k := q.Weight - constant
		if binomial.CDF(k+q.Error) < q.Level || binomial.CDF(k-q.Error-2*speck) >= q.Level || (q.Error > 0) != offLattice {
			t.Errorf("the quantile is %g ± %g above the constant", k, q.Error)
		}
		if math.Abs(total.ExpectedExcess-excess) > total.ExcessError+speck || !offLattice && total.ExcessError > 1e-3*excess {
			t.Errorf("the excess is %g, not %g ± %g", excess, total.ExpectedExcess, total.ExcessError)
		}
	}
}

func TestTotalAtTheEdges(t *testing.T) {
	cases := []struct {
		name        string
		weight      dist.Dist
		count       int
		level, want float64
		within      float64
	}{
		{"empty load", dist.Exponential{Mean: 1}, 0, 0.5, 0, 0},
		{"constant", dist.Constant(2.5), 3, 0.99, 7.5, 0},
		{"tie", dist.Empirical{Samples: []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}}, 1, 0.8, 8, 0},
		{"least", dist.Uniform{Min: 1, Max: 2}, 3, 0, 3, 0},
		{"unbounded", dist.Exponential{Mean: 1}, 1, 1, math.Inf(1), 0},
		{"far tail", dist.Exponential{Mean: 1}, 1, 1 - 1e-9, 9 * math.Ln10, 1e-4},
		{"heavy tail", dist.LogNormal{Mu: 0, Sigma: 3}, 1, 0.5, 1, 1e-4},
		{"negative", dist.Normal{Mean: 1, SD: 10}, 1, 0.025, 1 - 19.59963984540054, 0.2},
		{"most copies", dist.Uniform{Min: 0, Max: 2}, static.MaxCopies, 0.5, static.MaxCopies, 10},
		{"most coins", dist.Empirical{Samples: []float64{0, 1}}, static.MaxCopies, 0.5, static.MaxCopies / 2, 1},
	}
	for _, c := range cases {
		p, counts := problemOfLoad(dist.Constant(10), []judge.Term{{Weight: c.weight, Count: c.count}})
		total, err := static.Total(t.Context(), p, counts, c.level)
		if err != nil {
			t.Fatal(c.name, err)
		}
		q := total.Quantiles[0]
		if q.Weight != c.want && !(math.Abs(q.Weight-c.want) <= q.Error) || q.Error > c.within {
			t.Errorf("%s: got %+v, want %g within %g", c.name, q, c.want, c.within)
		}
	}
}

func TestTotalRefusesABadLevelAndAnEndedContext(t *testing.T) {
	p, counts := problemOfLoad(dist.Constant(10), []judge.Term{{Weight: dist.Exponential{Mean: 1}, Count: 3}})
	_, err := static.Total(t.Context(), p, counts, math.NaN())
	if err == nil {
		t.Error("the level NaN was accepted")
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = static.Total(ended, p, counts)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gave %v", err)
	}
}

func BenchmarkTotal(b *testing.B) {
	rng := rand.New(rand.NewPCG(3, 4))
	observed := func(unit float64) dist.Dist {
		values := make([]float64, 50)
		for i := range values {
			values[i] = unit * math.Ceil(60*math.Exp(0.3*rng.NormFloat64())/unit)
		}
		return dist.Empirical{Samples: values}
	}
	weights := map[string]func() dist.Dist{
		"gamma":     func() dist.Dist { return dist.Gamma{Shape: 2 + rng.Float64(), Scale: 1 + rng.Float64()} },
		"lognormal": func() dist.Dist { return dist.LogNormal{Mu: rng.Float64(), Sigma: 0.5} },
		"minutes":   func() dist.Dist { return observed(1) },
		"off-grid":  func() dist.Dist { return observed(1e-11) },
	}
	for name, weight := range weights {
		for _, types := range []int{10, 200, 5000} {
			var load []judge.Term
			capacity := 0.0
			for i := range types {
				load = append(load, judge.Term{Weight: weight(), Count: 1})
				capacity += load[i].Weight.Moments().Mean
			}
			p, counts := problemOfLoad(dist.Constant(capacity), load)
			b.Run(fmt.Sprintf("%s/%d", name, types), func(b *testing.B) {
				for b.Loop() {
					total, err := static.Total(b.Context(), p, counts, 0.05, 0.5, 0.95, 0.99)
					if err != nil {
						b.Fatal(err)
					}
					b.ReportMetric(total.Quantiles[2].Error/total.SD, "error/sd")
					b.ReportMetric(total.ExcessError/total.ExpectedExcess, "error/excess")
				}
			})
		}
	}
}
