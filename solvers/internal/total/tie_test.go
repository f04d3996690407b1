package total

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
)

func TestAQuantileAtATieIsTheLowerAtom(t *testing.T) {
	samples := []float64{
		25668102, 19471888, 15822957, 8823814, 9927053, 2188232, 3181964, 1479301, 6082751, 24584836,
		19833056, 27469911, 15605182, 18592437, 29151542, 22155400, 19335853, 16765124, 17237605, 28117100,
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5 {
		sum, err := New(t.Context(), []Term{{Weight: dist.Empirical{Samples: samples}.Simplest(), Count: 1}})
		if err != nil {
			t.Fatal(err)
		}
		for i, want := range slices.Sorted(slices.Values(samples)) {
			level := float64(i+1) / float64(len(samples))
			if got := sum.Quantile(t.Context(), level); want < got.Lo || want > got.Hi {
				t.Errorf("at %v of %d samples: got %+v, want %v", level, len(samples), got, want)
			}
		}
		for range 20 {
			samples = append(samples, 3e7*rng.Float64())
		}
	}
}
