package risk

import (
	"testing"

	"github.com/stochknap/skp/solvers/dist"
)

func TestOnlyOneAdditiveFamilyRisesWithTheMean(t *testing.T) {
	poisson, gamma := dist.Poisson{Mean: 2}, dist.Gamma{Shape: 3, Scale: 2}
	for _, c := range []struct {
		weights []dist.Dist
		want    bool
	}{
		{[]dist.Dist{poisson, dist.Poisson{Mean: 5}}, true},
		{[]dist.Dist{gamma, dist.Exponential{Mean: 2}}, true},
		{[]dist.Dist{gamma, dist.Exponential{Mean: 3}}, false},
		{[]dist.Dist{gamma, poisson}, false},
		{[]dist.Dist{poisson, dist.Constant(1)}, false},
		{[]dist.Dist{poisson, dist.Shifted{Dist: poisson, Shift: 1}}, false},
		{[]dist.Dist{gamma, dist.Shifted{Dist: gamma, Shift: 1}}, false},
	} {
		if got := NewIndependent(c.weights, dist.Constant(10)).RisesWithMean(); got != c.want {
			t.Errorf("got %v for %+v", got, c.weights)
		}
	}
}
