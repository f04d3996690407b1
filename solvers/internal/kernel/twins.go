package kernel

import "math"

// The float64 conversions stop the compiler from fusing a multiply with an add.

func axpyGo(dst []float64, a float64, x []float64) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] += float64(a * x[i])
	}
}

func offsetGo(dst, x []float64, a float64) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] = x[i] + a
	}
}

func blendGo(dst, a, b []float64, t float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] + float64(t*(b[i]-a[i]))
	}
}

func maxGo(dst, x []float64) {
	x = x[:len(dst)]
	for i := range dst {
		if x[i] > dst[i] {
			dst[i] = x[i]
		}
	}
}

func selectGo(dst, test, a, b []float64, margin float64) {
	test, a, b = test[:len(dst)], a[:len(dst)], b[:len(dst)]
	for i := range dst {
		if dst[i] = b[i]; test[i] > margin*b[i] {
			dst[i] = a[i]
		}
	}
}

func multiplyGo(dst, a, b []complex128) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		p, q, r, s := real(a[i]), imag(a[i]), real(b[i]), imag(b[i])
		dst[i] = complex(float64(p*r)-float64(q*s), float64(q*r)+float64(p*s))
	}
}

func dotGo(a, b []float64) float64 {
	var sums [lanes]float64
	for ; len(a) >= lanes; a, b = a[lanes:], b[lanes:] {
		x, y := (*[lanes]float64)(a), (*[lanes]float64)(b)
		for i := range sums {
			sums[i] += float64(x[i] * y[i])
		}
	}
	return fold(&sums)
}

func overflowGo(a, b []float64, limit float64) (count, excess float64) {
	var sums [lanes]float64
	var over int64
	for ; len(a) >= lanes; a, b = a[lanes:], b[lanes:] {
		x, y := (*[lanes]float64)(a), (*[lanes]float64)(b)
		for i := range sums {
			// A mask, since a branch on random samples is mispredicted.
			bits := int64(math.Float64bits(x[i] + y[i] - limit))
			positive := (-bits &^ bits) >> 63
			over -= positive
			sums[i] += math.Float64frombits(uint64(bits & positive))
		}
	}
	return float64(over), fold(&sums)
}

// fold adds the partial sums in the order of the assembly's FOLD.
func fold(s *[lanes]float64) float64 {
	var v [4]float64
	for i := range v {
		v[i] = (s[i] + s[i+4]) + (s[i+8] + s[i+12])
	}
	return (v[0] + v[2]) + (v[1] + v[3])
}
