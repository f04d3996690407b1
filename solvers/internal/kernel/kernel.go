// Package kernel holds the dense loops in which the solvers' profiles end.
//
// On amd64 with AVX2 each runs in assembly, chosen at start-up; elsewhere, and
// with the purego tag, its Go twin runs. The twins return the same bits: both
// sum in the same order, and only those of AddOptions fuse a multiply with an add.
//
// The first slice sets the length. The others must be at least as long.
package kernel

import "unsafe"

// Axpy adds a·x to dst.
func Axpy(dst []float64, a float64, x []float64) {
	n := vectorPart(len(dst), 4)
	x = x[:len(dst)]
	if n > 0 {
		axpyVector(&dst[0], &x[0], n, a)
	}
	axpyGo(dst[n:], a, x[n:])
}

// Offset sets dst to x + a.
func Offset(dst, x []float64, a float64) {
	n := vectorPart(len(dst), 4)
	x = x[:len(dst)]
	if n > 0 {
		offsetVector(&dst[0], &x[0], n, a)
	}
	offsetGo(dst[n:], x[n:], a)
}

// Blend sets dst to a + t·(b − a), which is exactly a where b equals a.
// dst may start at or before a in the same array.
func Blend(dst, a, b []float64, t float64) {
	n := vectorPart(len(dst), 4)
	a, b = a[:len(dst)], b[:len(dst)]
	if n > 0 {
		blendVector(&dst[0], &a[0], &b[0], n, t)
	}
	blendGo(dst[n:], a[n:], b[n:], t)
}

// Max raises dst to x wherever x is greater.
func Max(dst, x []float64) {
	n := vectorPart(len(dst), 4)
	x = x[:len(dst)]
	if n > 0 {
		maxVector(&dst[0], &x[0], n)
	}
	maxGo(dst[n:], x[n:])
}

// Select sets dst to a where test exceeds margin·b, and to b elsewhere.
func Select(dst, test, a, b []float64, margin float64) {
	n := vectorPart(len(dst), 4)
	test, a, b = test[:len(dst)], a[:len(dst)], b[:len(dst)]
	if n > 0 {
		selectVector(&dst[0], &test[0], &a[0], &b[0], n, margin)
	}
	selectGo(dst[n:], test[n:], a[n:], b[n:], margin)
}

// Multiply sets dst to the elementwise product of a and b.
func Multiply(dst, a, b []complex128) {
	n := vectorPart(len(dst), 2)
	a, b = a[:len(dst)], b[:len(dst)]
	if n > 0 {
		multiplyVector(&dst[0], &a[0], &b[0], n)
	}
	multiplyGo(dst[n:], a[n:], b[n:])
}

// lanes is the number of partial sums that a reduction keeps.
const lanes = 16

// Dot returns the inner product.
func Dot(a, b []float64) float64 {
	n := len(a) &^ (lanes - 1)
	b = b[:len(a)]
	sum := 0.0
	if vectorPart(n, lanes) > 0 {
		sum = dotVector(&a[0], &b[0], n)
	} else if n > 0 {
		sum = dotGo(a[:n], b[:n])
	}
	for i := n; i < len(a); i++ {
		sum += float64(a[i] * b[i])
	}
	return sum
}

// RealDot returns the real part of Σ conj(a)·b.
func RealDot(a, b []complex128) float64 {
	return Dot(asFloats(a), asFloats(b))
}

// Overflow returns how many of the sums a + b exceed limit, and by how much in all.
func Overflow(a, b []float64, limit float64) (count, excess float64) {
	n := len(a) &^ (lanes - 1)
	b = b[:len(a)]
	if vectorPart(n, lanes) > 0 {
		count, excess = overflowVector(&a[0], &b[0], n, limit)
	} else if n > 0 {
		count, excess = overflowGo(a[:n], b[:n], limit)
	}
	for i := n; i < len(a); i++ {
		if over := a[i] + b[i] - limit; over > 0 {
			count, excess = count+1, excess+over
		}
	}
	return count, excess
}

// vectorPart returns how many of n elements the assembly takes.
func vectorPart(n, width int) int {
	if !vectorised {
		return 0
	}
	return n &^ (width - 1)
}

func asFloats(z []complex128) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(z))), 2*len(z))
}
