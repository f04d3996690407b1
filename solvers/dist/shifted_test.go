package dist_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
)

// A task takes 5 minutes to set up, and then an exponential time.
func ExampleShifted() {
	task := dist.Shifted{Dist: dist.Exponential{Mean: 10}, Shift: 5}
	_, memoryless := dist.AsExponential(task.Simplest())
	fmt.Printf("mean %g, P(over 15) %.3f, memoryless %v\n", task.Moments().Mean, task.Above(15).Prob, memoryless)
	// Output: mean 15, P(over 15) 0.368, memoryless false
}

func TestBadShiftsAreRefused(t *testing.T) {
	type embedding struct{ dist.Normal }
	for _, c := range []struct {
		d     dist.Shifted
		cause string
	}{
		{dist.Shifted{Shift: 1}, "is missing"},
		{dist.Shifted{Dist: &dist.Normal{Mean: 1}, Shift: 1}, "must be a value"},
		{dist.Shifted{Dist: embedding{}, Shift: 1}, "must be a value"},
		{dist.Shifted{Dist: dist.Exponential{Mean: -1}, Shift: 1}, "must be positive"},
		{dist.Shifted{Dist: dist.Poisson{Mean: 1}, Shift: math.NaN()}, "finite"},
		{dist.Shifted{Dist: dist.Poisson{Mean: 50}, Shift: -1}, "draws negative"},
		{dist.Shifted{Dist: dist.Uniform{Min: 1, Max: 2}, Shift: -1.01}, "draws negative"},
		{dist.Shifted{Dist: dist.Normal{Mean: 1, SD: 1}, Shift: -2}, "mean negative"},
		{dist.Shifted{Dist: dist.Poisson{Mean: 1}, Shift: 1e17}, "rounding"},
		{dist.Shifted{Dist: dist.Shifted{Dist: dist.Constant(1)}}, "twice"},
	} {
		err := c.d.Validate()
		if err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%#v: got %v, want an error with %q", c.d, err, c.cause)
		}
	}
}
