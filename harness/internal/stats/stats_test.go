package stats

import (
	"math"
	"slices"
	"testing"
)

// agreement is the relative difference allowed from SciPy, which is that of rounding in a far tail.
const agreement = 1e-11

func agrees(got, want float64) bool { return math.Abs(got-want) <= agreement*math.Abs(want) }

// sequence returns f(1), …, f(n).
func sequence(n int, f func(i int) int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(f(i + 1))
	}
	return values
}

func everyThirdNegative(i int) int {
	if i%3 == 0 {
		return -i
	}
	return i
}

// The values are those of SciPy 1.10.1, from the call named above each group.
func TestSignedRankAgreesWithSciPy(t *testing.T) {
	inf := math.Inf(1)
	cases := []struct {
		name        string
		differences []float64
		statistic   float64 // the smaller rank sum
		p           float64
		exact       bool
	}{
		// stats.wilcoxon(d, method="exact")
		{"fifteen", []float64{6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75}, 24, 0.041259765625, true},
		{"three", []float64{1, 2, 3}, 0, 0.25, true},
		{"six", []float64{1, 2, 3, 4, 5, 6}, 0, 0.03125, true},
		{"balanced", []float64{1, -2, -3, 4}, 5, 1, true},
		{"largest exact", sequence(50, everyThirdNegative), 408, 0.02616696817119646, true},

		// That method takes no ties, so with the zeros removed from d, and the statistic added up by hand:
		// stats.permutation_test((d,), lambda x: stats.rankdata(abs(x))[x > 0].sum(), permutation_type="samples", n_resamples=np.inf)
		{"ties and zeros", []float64{1, 1, -1, 2, 2, 3, -3, 4, 0, 0, 5, 5}, 8.5, 0.060546875, true},
		{"all tied", []float64{1, 1, 1, 1, 1, 1, 1, -1}, 4.5, 0.0703125, true},
		{"infinite", []float64{inf, inf, inf, -0.1, -0.2, 0.3, 0, inf}, 3, 0.078125, true},

		// stats.wilcoxon(d, method="approx")
		{"smallest approximate", sequence(51, everyThirdNegative), 459, 0.055852182035584695, false},
		{"many ties and zeros", sequence(200, func(i int) int { return i%7 - 2 }), 3291.5, 2.4305555290170173e-10, false},
		{"far tail", sequence(300, func(i int) int { return i }), 0, 6.083559849691437e-51, false},
	}
	for _, c := range cases {
		got := SignedRank(c.differences)
		if got.Negative != c.statistic || !agrees(got.P, c.p) || got.Exact != c.exact {
			t.Errorf("%s: got %+v, want statistic %v, p %v, exact %v", c.name, got, c.statistic, c.p, c.exact)
		}
		for i := range c.differences {
			c.differences[i] *= -1
		}
		mirrored := SignedRank(c.differences)
		if mirrored.Positive != got.Negative || mirrored.P != got.P {
			t.Errorf("%s: %+v is not the mirror of %+v", c.name, mirrored, got)
		}
	}
}

func TestSignedRankFindsNothingInZeros(t *testing.T) {
	for _, differences := range [][]float64{nil, make([]float64, 100)} {
		if got := SignedRank(differences); got.P != 1 {
			t.Errorf("%d zeros: p is %v", len(differences), got.P)
		}
	}
}

func TestHolm(t *testing.T) {
	// In rising order the factors are 5, 4, 3, 2, 1. The third is lifted to the second, and the last two are cut at 1.
	got := Holm([]float64{0.03, 0.6, 0.005, 0.035, 0.7})
	want := []float64{0.12, 1, 0.025, 0.12, 1}
	if !slices.EqualFunc(got, want, agrees) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestInterval(t *testing.T) {
	// SciPy 1.10.1: stats.t.interval(0.95, 9, np.mean(x), stats.sem(x)). It finds the quantile to about 1e-10.
	const high, accuracy = 10.568827268449592, 1e-8
	x := []float64{1, 2, 4, 8, 16, 3, 5, 7, 11, 13}
	if got := Mean(x) + HalfWidth(x); !(math.Abs(got-high) < accuracy) {
		t.Errorf("the interval ends at %v, want %v", got, high)
	}
	for _, values := range [][]float64{nil, x[:3], x[:MinForInterval-1], make([]float64, 20)} {
		if half := HalfWidth(values); !math.IsNaN(half) {
			t.Errorf("%v has an interval of ± %v", values, half)
		}
	}
}
