package law

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
)

func observations(rows int) []float64 {
	samples := make([]float64, rows)
	for i := range samples {
		samples[i] = float64(i*i%101) / 4
	}
	return samples
}

func TestShareJoinsOnlyEqualLists(t *testing.T) {
	rows := observations(200)
	changed := slices.Clone(rows)
	changed[199]++
	log := dist.Empirical{Samples: rows}
	invalid := dist.Empirical{Samples: append(slices.Clone(rows), -1)}
	ds := Share([]dist.Dist{
		log, dist.Empirical{Samples: rows[:199]}, dist.Shifted{Dist: log, Shift: 1}, nil,
		dist.Empirical{Samples: changed}, dist.Empirical{Samples: slices.Clone(rows)},
		dist.Shifted{Dist: log, Shift: 1}, dist.Shifted{Dist: log, Shift: 2}, invalid, invalid,
	})
	if got, want := FirstUsers(ds), []int{0, 1, 2, 3, 4, 0, 2, 7, 8, 9}; !slices.Equal(got, want) {
		t.Errorf("the first users are %v, want %v", got, want)
	}
	if Validate("weight", ds[9]) == nil {
		t.Error("an invalid list passes")
	}
}

func TestASharedListAgreesWithItsRows(t *testing.T) {
	plain := dist.Empirical{Samples: observations(500)}
	joined := Share([]dist.Dist{plain, plain})[1]
	near := func(a, b dist.Part) bool {
		return math.Abs(a.Prob-b.Prob) <= 1e-14*b.Prob &&
			math.Abs(a.Moment-b.Moment) <= 1e-14*b.Moment
	}
	for x := -1.0; x < 27; x += 0.125 { // on and between the values, and past both ends
		if !near(joined.Below(x), plain.Below(x)) || !near(joined.Above(x), plain.Above(x)) {
			t.Errorf("the parts at %g are %v and %v", x, joined.Below(x), joined.Above(x))
		}
		s := complex(0.1, x/100)
		if cmplx.Abs(joined.LogLaplace(s)-plain.LogLaplace(s)) > 1e-12 {
			t.Errorf("the transform at %v is %v", s, joined.LogLaplace(s))
		}
	}
	OnGrid(joined, 0, 0.3, 50).Mass[0] = 7 // one item's change must not reach the next
	if !slices.Equal(OnGrid(joined, 0, 0.3, 50).Mass, OnGrid(plain.Simplest(), 0, 0.3, 50).Mass) {
		t.Error("the grids differ")
	}
}
