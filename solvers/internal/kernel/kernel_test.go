package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func random(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func TestKernelsEqualTheirTwinsBitForBit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range 100 {
		a, b, start := random(rng, n), random(rng, n), random(rng, n)
		pairs := map[string][2]func([]float64){
			"Axpy":   {func(d []float64) { Axpy(d, 0.3, a) }, func(d []float64) { axpyGo(d, 0.3, a) }},
			"Offset": {func(d []float64) { Offset(d, a, 0.3) }, func(d []float64) { offsetGo(d, a, 0.3) }},
			"Select": {func(d []float64) { Select(d, start, a, b, 1.1) }, func(d []float64) { selectGo(d, start, a, b, 1.1) }},
			"Blend":  {func(d []float64) { Blend(d, a, b, 0.3) }, func(d []float64) { blendGo(d, a, b, 0.3) }},
			"Max":    {func(d []float64) { Max(d, a) }, func(d []float64) { maxGo(d, a) }},
			"Blend, shifted in place": {
				func(d []float64) { Blend(d[:n-n/9], d[n/9:], b, 0.3) },
				func(d []float64) { blendGo(d[:n-n/9], d[n/9:], b, 0.3) },
			},
		}
		for name, pair := range pairs {
			got, want := slices.Clone(start), slices.Clone(start)
			pair[0](got)
			pair[1](want)
			if !slices.Equal(got, want) {
				t.Errorf("%s differs at length %d", name, n)
			}
		}

		y, z := make([]complex128, n), make([]complex128, n)
		copy(asFloats(y), random(rng, 2*n))
		copy(asFloats(z), random(rng, 2*n))
		got, want := make([]complex128, n), make([]complex128, n)
		Multiply(got, y, z)
		multiplyGo(want, y, z)
		if !slices.Equal(got, want) {
			t.Errorf("Multiply differs at length %d", n)
		}

		if n%lanes == 0 {
			count, excess := Overflow(a, b, 0.2)
			twinCount, twinExcess := overflowGo(a, b, 0.2)
			if Dot(a, b) != dotGo(a, b) || count != twinCount || excess != twinExcess {
				t.Errorf("a reduction differs at length %d", n)
			}
		}
	}
}

func TestReductionsMatchPlainLoops(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for n := 1; n < 70; n++ {
		a, b := random(rng, n), random(rng, n)
		a[0], b[0] = 0.125, 0.125 // a sum equal to the limit fits
		var dot, count, excess float64
		for i := range a {
			dot += a[i] * b[i]
			if a[i]+b[i] > 0.25 {
				count, excess = count+1, excess+a[i]+b[i]-0.25
			}
		}
		gotCount, gotExcess := Overflow(a, b, 0.25)
		if math.Abs(Dot(a, b)-dot) > 1e-12 || gotCount != count || math.Abs(gotExcess-excess) > 1e-12 {
			t.Errorf("length %d: got %v, %v, %v; want %v, %v, %v", n, Dot(a, b), gotCount, gotExcess, dot, count, excess)
		}
	}
}

func TestAddOptionsEqualsItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for round := range 200 {
		lo := Pad * (1 + rng.IntN(3))
		hi := lo + Pad*rng.IntN(4)
		x := random(rng, hi)
		for j := range Pad {
			x[j] = math.Inf(-1)
		}
		var options []Option
		for shift := 0; len(options) < round%20; {
			shift += rng.IntN(12)
			options = append(options, Option{shift, rng.NormFloat64(), rng.Float64()})
		}
		got, want := make([]float64, hi), make([]float64, hi)
		AddOptions(got, x, lo, hi, options)
		addOptionsGo(want, x, lo, hi, options)
		if !slices.Equal(got, want) {
			t.Errorf("round %d differs", round)
		}
	}
}
