package judge

import (
	"errors"
	"math"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
)

// closedFormRounding is the relative error of the float64 formulas below.
const closedFormRounding = 1e-12

func TestAssessMatchesClosedForms(t *testing.T) {
	e := math.Exp
	normalTail := func(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }
	density := func(z float64) float64 { return e(-z*z/2) / math.Sqrt(2*math.Pi) }
	normalExcess := func(z float64) float64 { return density(z) - z*normalTail(z) }
	normalSecond := func(z float64) float64 { return (normalTail(z) - z*normalExcess(z)) / 2 }
	unit := dist.Uniform{Min: 0, Max: 1}
	exponential := dist.Exponential{Mean: 1}
	tests := []struct {
		name             string
		capacity         dist.Dist
		load             []Term
		overflow, excess float64
	}{
		{"three tenths", dist.Constant(0.3), []Term{{dist.Constant(0.1), 3}}, 0, 0},
		{"atoms", dist.Constant(0.3), []Term{{dist.Empirical{Samples: []float64{0.1, 0.2}}, 2}}, 0.25, 0.025},
		{"corner of a cube", dist.Constant(2.99999), []Term{{unit, 3}}, 1e-15 / 6, 1e-20 / 24},
		{"wide and narrow", dist.Constant(1002.5), []Term{{dist.Uniform{Max: 1000}, 1}, {dist.Uniform{Min: 2, Max: 2.6}, 1}}, 0.01 / 1200, 0.001 / 3600},
		{"normal tail", dist.Constant(26), []Term{{dist.Normal{Mean: 2, SD: 1.5}, 4}}, normalTail(6), 3 * normalExcess(6)},
		{"normal and uniform", dist.Constant(2), []Term{{dist.Normal{SD: 1}, 1}, {unit, 1}}, normalExcess(1) - normalExcess(2), normalSecond(1) - normalSecond(2)},
		{"Erlang tail", dist.Constant(100), []Term{{exponential, 2}}, 101 * e(-100), 102 * e(-100)},
		{"gamma halves", dist.Constant(60), []Term{{dist.Gamma{Shape: 0.5, Scale: 2}, 2}}, e(-30), 2 * e(-30)},
		{"chi-square", dist.Constant(9), []Term{{dist.Gamma{Shape: 0.5, Scale: 2}, 1}}, 2 * normalTail(3), 6*density(3) - 16*normalTail(3)},
		{"exponential and uniforms", dist.Constant(50), []Term{{exponential, 1}, {unit, 3}}, e(-50) * math.Pow(math.E-1, 3), e(-50) * math.Pow(math.E-1, 3)},
		{"two scales", dist.Constant(3), []Term{{exponential, 2}, {dist.Exponential{Mean: 2}, 1}}, 4*e(-1.5) - 6*e(-3), 8*e(-1.5) - 7*e(-3)},
		{"Poisson", dist.Constant(1.5), []Term{{dist.Poisson{Mean: 1}, 2}}, 1 - 3*e(-2), 0.5 + 2.5*e(-2)},
		{"Poisson and uniform", dist.Constant(1), []Term{{dist.Poisson{Mean: 2}, 1}, {unit, 1}}, 1 - e(-2), 1.5 + e(-2)/2},
		{"few trials", dist.Constant(5), []Term{{dist.Binomial{Trials: 3, P: 0.1}, 2}}, 1e-6, 1e-6},
		{"many trials", dist.Constant(99.5), []Term{{dist.Binomial{Trials: 50, P: 0.5}, 2}}, 0x1p-100, 0x1p-101},
		{"geometric", dist.Constant(40), []Term{{dist.Geometric{P: 0.5}, 2}}, 41 * 0x1p-40, 84 * 0x1p-40},
		{"exponential capacity", dist.Exponential{Mean: 2}, []Term{{dist.Exponential{Mean: 2}, 2}, {dist.Constant(2), 1}}, 1 - e(-1)/4, 4 + e(-1)/2},
	}
	for _, test := range tests {
		got, err := Assess(test.capacity, test.load)
		if err != nil {
			t.Fatalf("%s: %v", test.name, err)
		}
		if !agrees(got.Overflow, test.overflow) || !agrees(got.Fit, 1-test.overflow) || !agrees(got.Excess, test.excess) {
			t.Errorf("%s: got %+v, want overflow %g and excess %g", test.name, got, test.overflow, test.excess)
		}
	}
}

func agrees(got, want float64) bool { return math.Abs(got-want) <= closedFormRounding*want }

// A Poisson count of mean t is below n exactly when the nth arrival comes after t, and the two sides use different series.
func TestPoissonAndGammaTailsAgree(t *testing.T) {
	const arrivals, time = 1_010_000, 1_000_000
	count, err := Assess(dist.Constant(arrivals-1), []Term{{dist.Poisson{Mean: time}, 1}})
	if err != nil {
		t.Fatal(err)
	}
	wait, err := Assess(dist.Constant(time), []Term{{dist.Gamma{Shape: arrivals, Scale: 1}, 1}})
	if err != nil {
		t.Fatal(err)
	}
	if count.Overflow == 0 || !agrees(count.Overflow, wait.Fit) {
		t.Errorf("the Poisson tail is %g and the gamma tail %g", count.Overflow, wait.Fit)
	}
}

func TestLoadsWithoutAFormulaAreRefused(t *testing.T) {
	for _, load := range [][]Term{
		{{dist.HalfNormal{Sigma: 1}, 1}},
		{{dist.Normal{SD: 1}, 1}, {dist.Poisson{Mean: 1}, 1}},
		{{dist.Gamma{Shape: 0.5, Scale: 1}, 1}, {dist.Exponential{Mean: 2}, 1}},
		{{dist.Geometric{P: 0.5}, 1}, {dist.Uniform{Max: 1}, 1}},
	} {
		_, err := Assess(dist.Constant(1), load)
		if !errors.Is(err, ErrUnsupported) {
			t.Errorf("%#v: got error %v", load, err)
		}
	}
}
