package fft

import (
	"math"
	"testing"
)

func TestAProductOfPaddedTransformsIsAConvolution(t *testing.T) {
	want := []float64{4, 13, 28, 27, 18, 0, 0, 0}
	var cache Cache
	transform := cache.Get(Length(5))
	for round := range 2 { // the second starts with a used buffer
		product := transform.Forward(nil, []float64{1, 2, 3})
		input := transform.Input()
		copy(input, []float64{4, 5, 6})
		for k, z := range transform.Forward(nil, input) {
			product[k] *= z
		}
		for j, got := range transform.Inverse(product) {
			if math.Abs(got/8-want[j]) > 1e-12 {
				t.Errorf("round %d, entry %d: got %g, want %g", round, j, got/8, want[j])
			}
		}
	}
}
