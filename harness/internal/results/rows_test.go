package results

import "testing"

func TestGapsFromAnOptimumOfAnySign(t *testing.T) {
	for _, c := range []struct {
		ref   reference
		value float64
		want  Number
	}{
		{reference{optimum: 10}, -5, 1.5},
		{reference{optimum: -10}, -10, 0},
		{reference{optimum: -10}, -12, 0.2},
		{reference{optimum: -10}, -8, -0.2},
		{reference{optimum: Unknown, bound: -10}, -15, 0.5},
		{reference{optimum: 0}, 0, 0},
		{reference{optimum: 0}, -3, 1},
		{reference{optimum: 6e-17, accuracy: 3e-16}, 0, 0},
		{reference{optimum: 6e-17, accuracy: 3e-16}, -3, 1},
	} {
		if got := c.ref.gap(c.value, 0); got != c.want {
			t.Errorf("%g against %+v has the gap %v, want %v", c.value, c.ref, got, c.want)
		}
	}
}
