package copula

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/load"
)

func all(weights []dist.Dist) (terms []load.Term) {
	for i := range weights {
		terms = append(terms, load.Term{Type: i, Count: 1})
	}
	return terms
}

func never(*load.Tails) bool { return false }

func narrow(t *load.Tails) bool { return t.Over.Reach() <= Accuracy }

func phi(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

func wantInside(t *testing.T, what string, rho float64, r load.Range, truth, margin float64) {
	t.Helper()
	if !(r.Lo-margin <= truth && truth <= r.Hi+margin) {
		t.Errorf("ρ = %v: %s is %v ± %v, outside %+v", rho, what, truth, margin, r)
	}
}

func TestNormalWeightsMatchTheClosedForm(t *testing.T) {
	weights := []dist.Dist{dist.Normal{Mean: 10, SD: 3}, dist.Normal{Mean: 20, SD: 4}, dist.Constant(5)}
	for _, rho := range []float64{1e-9, 0.4, 0.99, 1 - 1e-12, 1} {
		sd := math.Sqrt(25 + 24*rho)
		z := (41 - 35) / sd
		excess := sd * (math.Exp(-z*z/2)/math.Sqrt(2*math.Pi) - z*phi(-z))
		for _, effort := range []load.Effort{load.Quick, load.Careful, load.Thorough} {
			got := NewEvaluator(New(weights, rho)).Tails(t.Context(), all(weights), 41, effort, narrow)
			wantInside(t, "the risk", rho, got.Over, phi(-z), 0)
			wantInside(t, "the excess", rho, got.Excess, excess, 0)
			if effort == load.Thorough && got.Over.Reach() > Accuracy {
				t.Errorf("ρ = %v: the risk is only known as %+v", rho, got.Over)
			}
		}
		total, _ := New(weights, rho).Total(t.Context(), all(weights))
		wantInside(t, "a quantile", rho, total.Quantile(t.Context(), phi(1)), 35+sd, 1e-9)
		if _, variance := total.Moments(); math.Abs(variance/(sd*sd)-1) > 2e-3 {
			t.Errorf("ρ = %v: the variance is %v, not %v", rho, variance, sd*sd)
		}
	}
}

// Two fair coins both show 1 with the probability 1/4 + asin(ρ)/2π. A total of 1 just fits.
func TestAtomsAreExact(t *testing.T) {
	coin := dist.Discrete{Values: []float64{0, 0.1}, Probs: []float64{0.5, 0.5}}.Simplest()
	weights := []dist.Dist{coin, coin, dist.Constant(0.2)}
	for _, rho := range []float64{0.1, 0.7, 0.999, 1} {
		got := NewEvaluator(New(weights, rho)).Tails(t.Context(), all(weights), 0.3, load.Careful, never)
		wantInside(t, "the risk", rho, got.Over, 0.25+math.Asin(rho)/(2*math.Pi), 0)
		if got.Over.Width() > 1e-7 {
			t.Errorf("ρ = %v: the risk is only known as %+v", rho, got.Over)
		}
	}
}

// The simulation has each quantile in closed form.
func TestMixedWeightsMatchSimulation(t *testing.T) {
	const draws, capacity = 200_000, 16
	weights := []dist.Dist{
		dist.LogNormal{Mu: 0, Sigma: 1.5}, dist.Uniform{Min: 1, Max: 4}, dist.Normal{Mean: 3, SD: 2},
		dist.Triangular{Min: 0, Likeliest: 0, Max: 6}, dist.Discrete{Values: []float64{0, 1}, Probs: []float64{0.7, 0.3}}.Simplest(),
		dist.Discrete{Values: []float64{1, math.Pi}, Probs: []float64{0.5, 0.5}}.Simplest(),
	}
	step := func(x float64) float64 { return (1 + math.Copysign(1, x)) / 2 }
	quantiles := []func(float64) float64{
		func(x float64) float64 { return math.Exp(1.5 * x) },
		func(x float64) float64 { return 1 + 3*phi(x) },
		func(x float64) float64 { return 3 + 2*x },
		func(x float64) float64 { return 6 * (1 - math.Sqrt(phi(-x))) },
		func(x float64) float64 { return step(phi(x) - 0.7) },
		func(x float64) float64 { return 1 + (math.Pi-1)*step(x) },
	}
	for _, rho := range []float64{0.05, 0.6, 1} {
		m, rng := New(weights, rho), rand.New(rand.NewPCG(1, 2))
		var over, excess, squares, drawnOver float64
		for range draws {
			factor, total, drawn := rng.NormFloat64(), 0.0, 0.0
			for i, quantile := range quantiles {
				own := rng.NormFloat64()
				total += quantile(math.Sqrt(rho)*factor + math.Sqrt(1-rho)*own)
				drawn += m.Draw(i, factor, own)
			}
			surplus := max(total-capacity, 0)
			over, drawnOver = over+step(total-capacity)/draws, drawnOver+step(drawn-capacity)/draws
			excess, squares = excess+surplus/draws, squares+surplus*surplus/draws
		}
		got := NewEvaluator(m).Tails(t.Context(), all(weights), capacity, load.Careful, never)
		wantInside(t, "the risk", rho, got.Over, over, 4*math.Sqrt(over/draws))
		wantInside(t, "the excess", rho, got.Excess, excess, 4*math.Sqrt(squares/draws))
		wantInside(t, "the sampler's risk", rho, load.Exactly(drawnOver), over, 2e-4)
		if got.Over.Width() > 0.005 {
			t.Errorf("ρ = %v: the risk is only known as %+v", rho, got.Over)
		}
	}
}

func BenchmarkTwentyEstimates(b *testing.B) {
	var weights []dist.Dist
	for i := range 20 {
		mode := float64(20 + 2*i)
		weights = append(weights, dist.PERT{Min: 0.8 * mode, Likeliest: mode, Max: 1.7 * mode})
	}
	var tails load.Tails
	for b.Loop() {
		tails = NewEvaluator(New(weights, 0.4)).Tails(b.Context(), all(weights), 950, load.Thorough, narrow)
	}
	b.ReportMetric(tails.Over.Reach(), "reach")
}
