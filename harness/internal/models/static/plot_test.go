package static

import (
	"testing"
	"time"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

func TestAPlotKeepsToItsBudget(t *testing.T) {
	in := &instance{problem: static.Problem{Capacity: dist.Constant(10), Items: []static.Item{{Value: 1, Weight: dist.Exponential{Mean: 1}}}}}
	answer, err := in.Score(t.Context(), []int{8})
	if err != nil {
		t.Fatal(err)
	}
	d := answer.Details.(*details)
	for budget, want := range map[time.Duration]int{0: 1, time.Hour: 15} {
		curves, err := d.curves(t.Context(), []int{0}, budget)
		if err != nil || len(curves[0]) != want {
			t.Errorf("a budget of %v gives %d points, not %d; error %v", budget, len(curves[0]), want, err)
		}
	}
	first := d.trials([]int{0})[0]
	if first.count != 0 {
		t.Errorf("the first trial is %+v, not the far end of the curve", first)
	}
}
