package load

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

func precise(t *Tails) bool {
	return t.Fit.Within(1e-6) && t.Over.Within(1e-6) && t.Excess.Within(1e-6)
}

func tails(weights []dist.Dist, counts []int, capacity float64, exponential bool) Tails {
	var terms []Term
	for i := range weights {
		weights[i] = law.Simplify(weights[i])
		terms = append(terms, Term{i, counts[i]})
	}
	return New(weights, capacity, exponential).Tails(context.Background(), terms, Thorough, precise)
}

func TestClosedFormsAreMetFarIntoTheTail(t *testing.T) {
	gamma := dist.Gamma{Shape: 7.3, Scale: 2}
	ladder := func(w float64) float64 { // three U(1, 2): the Irwin–Hall law
		return math.Pow(6-w, 3)/6 - math.Pow(max(5-w, 0), 3)/2
	}
	mixture := func(w float64) (over float64) { // Poisson(3) + N(2, 1)
		for n, p := 0.0, math.Exp(-3); n < 150; n, p = n+1, p*3/(n+1) {
			over += p * numeric.NormalTail(w-n-2)
		}
		return over
	}
	logNormal := dist.LogNormal{Sigma: 0.5}
	twoLogNormals := func(w float64) float64 {
		return math.Pow(logNormal.Above(w/2).Prob, 2) + 2*numeric.Integrate(func(z float64) float64 {
			return numeric.NormalDensity(z) * logNormal.Above(w-math.Exp(z/2)).Prob
		}, -12, 2*math.Log(w/2), 0.1)
	}
	for name, c := range map[string]struct {
		weights    []dist.Dist
		counts     []int
		capacities []float64
		over       func(w float64) float64
	}{
		"gamma": {[]dist.Dist{dist.Exponential{Mean: 2}, dist.Gamma{Shape: 1.1, Scale: 2}}, []int{4, 3}, []float64{1, 15, 40, 150},
			func(w float64) float64 { return gamma.Above(w).Prob }},
		"many gammas": {[]dist.Dist{dist.Gamma{Shape: 4, Scale: 0.25}, dist.Gamma{Shape: 6, Scale: 0.25}}, []int{30, 20}, []float64{85, 100},
			func(w float64) float64 { return dist.Gamma{Shape: 240, Scale: 0.25}.Above(w).Prob }},
		"skewed gamma": {[]dist.Dist{dist.Gamma{Shape: 0.3, Scale: 1}, dist.Gamma{Shape: 0.6, Scale: 1}}, []int{2, 1}, []float64{0.5, 4},
			func(w float64) float64 { return dist.Gamma{Shape: 1.2, Scale: 1}.Above(w).Prob }},
		"uniform":   {[]dist.Dist{dist.Uniform{Min: 1, Max: 2}}, []int{3}, []float64{4.3, 5, 5.9}, ladder},
		"mixed":     {[]dist.Dist{dist.Poisson{Mean: 1}, dist.Normal{Mean: 0.5, SD: 0.5}}, []int{3, 4}, []float64{0, 5, 12, 40}, mixture},
		"lognormal": {[]dist.Dist{logNormal}, []int{2}, []float64{2, 8, 60}, twoLogNormals},
		"poisson": {[]dist.Dist{dist.Poisson{Mean: 1}, dist.Poisson{Mean: 2.5}, dist.Constant(0.1)}, []int{5, 2, 3}, []float64{3.3, 10.3, 70.3},
			func(w float64) float64 { return dist.Poisson{Mean: 10}.Above(math.Round(w - 0.3)).Prob }},
		"off the grid": {[]dist.Dist{dist.Discrete{Values: []float64{1, math.Pi}, Probs: []float64{0.9, 0.1}}}, []int{30}, []float64{40, 90},
			func(w float64) float64 { return dist.Binomial{Trials: 30, P: 0.1}.Above((w - 30) / (math.Pi - 1)).Prob }},
	} {
		for _, w := range c.capacities {
			got, want := tails(c.weights, c.counts, w, false).Over, c.over(w)
			if !(math.Abs(float64(got.Guess)/want-1) < 1e-6) || want < got.Lo*(1-1e-11) || want > got.Hi*(1+1e-11) {
				t.Errorf("%s at %v: got %v, want %v", name, w, got, want)
			}
		}
	}
}

// Each method is an independent check on the others: no two ranges may be disjoint.
func TestAllMethodsAgree(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	pairs := 0
	for trial := range soak.Rounds(360) {
		var weights []dist.Dist
		var terms []Term
		mean, variance := 0.0, 0.0
		for i := range 1 + rng.IntN(3) {
			d, count := law.Simplify(lawtest.Any(rng)), 1+rng.IntN(1+trial%12)
			weights, terms = append(weights, d), append(terms, Term{i, count})
			mean, variance = mean+float64(count)*d.Moments().Mean, variance+float64(count)*d.Moments().Variance
		}
		z := []float64{4*rng.Float64() - 1, 4*rng.Float64() - 1, 6 + 6*rng.Float64(), -6.5}[trial/12%4]
		e := New(weights, math.Round(4*max(mean+z*math.Sqrt(variance), 1))/4, false)
		first := e.Tails(t.Context(), terms, Quick, func(*Tails) bool { return true })
		if first.Fit.Width() == 0 {
			continue
		}
		results := []Tails{first}
		byFFT := func(e *Evaluator) { e.byRounding(1<<14, carefulWork/10) }
		for _, r := range append([]rung{{Quick, byFFT}}, e.ladder()...) {
			if r.effort > Quick {
				break
			}
			e.best = Tails{Fit: Range{0, 1, first.Fit.Guess}, Over: Range{0, 1, first.Over.Guess}, Excess: Range{Hi: 1e9}}
			e.finest = 0
			e.finestFFT = 0
			r.try(e)
			if e.best.Over.Width() < 1 {
				results = append(results, e.best)
			}
		}
		for i, a := range results {
			for _, b := range results[:i] {
				pairs++
				for _, pair := range [][2]Range{{a.Fit, b.Fit}, {a.Over, b.Over}, {a.Excess, b.Excess}} {
					if !(max(pair[0].Lo, pair[1].Lo) <= min(pair[0].Hi, pair[1].Hi)*(1+1e-9)+1e-300) {
						t.Fatalf("%#v × %v at %v: %v and %v are disjoint", weights, terms, e.capacity, pair[0], pair[1])
					}
				}
			}
		}
	}
	if pairs < soak.Rounds(1000) {
		t.Errorf("only %d pairs of methods were compared", pairs)
	}
}

func TestExponentialCapacityAllowsForNegativeTotals(t *testing.T) {
	for _, m := range []float64{0.2, 3, 50} {
		expect := func(f func(x float64) float64) float64 {
			return numeric.Integrate(func(x float64) float64 { return numeric.NormalDensity((x-2)/2) / 2 * f(x) }, 0, 30, 0.1)
		}
		over := expect(func(x float64) float64 { return -math.Expm1(-x / m) })
		excess := expect(func(x float64) float64 { return x + m*math.Expm1(-x/m) })
		got := tails([]dist.Dist{dist.Normal{Mean: 0.5, SD: 1}}, []int{4}, m, true)
		if math.Abs(float64(got.Over.Guess)-over)+math.Abs(float64(got.Fit.Guess)+over-1)+math.Abs(float64(got.Excess.Guess)-excess) > 1e-10 {
			t.Errorf("mean %v: got %+v, want %v and %v", m, got, over, excess)
		}
	}
}
