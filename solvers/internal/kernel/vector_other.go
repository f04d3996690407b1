//go:build !amd64 || purego

package kernel

const vectorised, fused = false, false

// Never called: vectorPart is zero in this build.
var (
	axpyVector     func(dst, x *float64, n int, a float64)
	offsetVector   func(dst, x *float64, n int, a float64)
	blendVector    func(dst, a, b *float64, n int, t float64)
	maxVector      func(dst, x *float64, n int)
	selectVector   func(dst, test, a, b *float64, n int, margin float64)
	multiplyVector func(dst, a, b *complex128, n int)
	dotVector      func(a, b *float64, n int) float64
	overflowVector func(a, b *float64, n int, limit float64) (count, excess float64)

	addOptionsVector func(dst, x *float64, lo, hi int, options *Option, count int)
)
