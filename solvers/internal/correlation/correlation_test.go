package correlation

import (
	"context"
	"math"
	"testing"
)

// blocks returns a matrix whose first half moves in step, and whose other entries are tiny.
func blocks(size int, tiny float64) *Matrix {
	rows := make([][]float64, size)
	for i := range rows {
		for j := range size {
			entry := tiny
			if i == j || max(i, j) < size/2 {
				entry = 1
			}
			rows[i] = append(rows[i], entry)
		}
	}
	return New(rows)
}

func TestSpectrumOfBlocksOfVeryDifferentSize(t *testing.T) {
	for _, tiny := range []float64{0, 1e-300, 1e-160, 1e-20} {
		for _, size := range []int{4, 30, 120} {
			m := blocks(size, tiny)
			s := m.Spectrum()
			least, greatest := s.Values[0], s.Values[size-1]
			misfit := max(math.Abs(least), math.Abs(greatest-float64(size/2)))
			if misfit > s.Error || s.Error > 1e-10 || m.Definite() {
				t.Errorf("size %d with %g: from %v to %v ± %v", size, tiny, least, greatest, s.Error)
			}
		}
	}
}

func TestAnEndedContextStartsNoDecomposition(t *testing.T) {
	m := blocks(200, 0)
	m.Spectrum = func() Spectrum { panic("decomposed") }
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if s := m.SpectrumWithin(ctx); s.Values[0]-s.Error > 0 || s.Values[199]+s.Error < 100 {
		t.Errorf("the eigenvalues 0 and 100 are not within %v of those given", s.Error)
	}
}

func TestADecompositionIsNotAwaitedOnceTheContextEnds(t *testing.T) {
	m := blocks(200, 0)
	ctx, cancel := context.WithCancel(t.Context())
	m.Spectrum = func() Spectrum {
		cancel()
		<-t.Context().Done()
		return Spectrum{}
	}
	if s := m.SpectrumWithin(ctx); s.Error != 200 {
		t.Errorf("the error is %v", s.Error)
	}
}
