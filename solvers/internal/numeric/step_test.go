package numeric

import "testing"

func TestFitsIsExactForWholeNumbers(t *testing.T) {
	tenth := 0.1
	for _, c := range []struct {
		load, capacity float64
		want           bool
	}{
		{tenth + tenth + tenth, 0.3, true},
		{3, 2.9999999999999996, true},
		{0.3000001, 0.3, false},
		{2e12, 2e12, true},
		{2e12 + 0.001, 2e12, true},
		{2e12 + 1, 2e12, false},
		{2e12 + 1, 2e12 + 0.5, false},
		{2e12 + 1, 2e12 + 0.99, false},
		{MaxWhole - 1, MaxWhole - 2, false},
		{MaxWhole, MaxWhole - 1, false},
		{3.0000000000000004e29, 3e29, true},
	} {
		if got := Fits(c.load, c.capacity); got != c.want {
			t.Errorf("Fits(%v, %v) = %v", c.load, c.capacity, got)
		}
	}
}

func TestStepsAndCommonStepAreExactForWholeNumbers(t *testing.T) {
	for _, length := range []int64{0, 7, 2e12, 2e12 + 1, 1<<51 + 1, 1<<52 - 1, MaxWhole - 1} {
		for _, step := range []int64{1, 2, 3, 1e6 + 3, 2e12 + 1, 1 << 52} {
			if got := Steps(float64(length), float64(step)); got != float64(length/step) {
				t.Errorf("Steps(%d, %d) = %v", length, step, got)
			}
		}
	}
	if step, ok := CommonStep(2e14, 2e14+1); ok {
		t.Errorf("two neighbours share the step %v", step)
	}
	if step, _ := CommonStep(2, 2e14+1); step != 1 {
		t.Errorf("an even and an odd number share the step %v", step)
	}
}
