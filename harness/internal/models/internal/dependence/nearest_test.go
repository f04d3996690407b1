package dependence

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

func TestNearestValidOnHighamsExample(t *testing.T) {
	given := mat.NewSymDense(3, []float64{1, 1, 0, 1, 1, 1, 0, 1, 1})
	got := nearestValid(given, mat.NewSymDense(3, []float64{0, .3, .3, .3, 0, .3, .3, .3, 0}))
	if got == nil || math.Abs(got.At(0, 1)-0.7607) > 1e-3 || math.Abs(got.At(0, 2)-0.1573) > 1e-3 {
		t.Errorf("got %v", got)
	}
}

func TestARoundedSingularMatrixIsRepairedWithinItsDigits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, size := range []int{6, 12, 40} {
		for _, scale := range []float64{1e2, 1e4, 1e6} {
			observed := mat.NewDense(size/2, size, nil)
			observed.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, observed)
			var exact mat.SymDense
			stat.CorrelationMatrix(&exact, observed, nil)
			matrix := make([][]float64, size)
			for i := range matrix {
				for j := range size {
					matrix[i] = append(matrix[i], math.Round(exact.At(i, j)*scale)/scale)
				}
			}
			change := undoRounding(matrix, func(int, int) string { return "" })
			repaired, _ := symmetrised(matrix)
			if change > 0.5/scale || !isSemidefinite(repaired) {
				t.Errorf("size %d, scale %g: not repaired, or moved by %g", size, scale, change)
			}
		}
	}
}
