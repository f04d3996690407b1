//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var vectorised = cpu.X86.HasAVX2

// fused says that the processor can also multiply and add with one rounding.
var fused = vectorised && cpu.X86.HasFMA

//go:noescape
func axpyVector(dst, x *float64, n int, a float64)

//go:noescape
func offsetVector(dst, x *float64, n int, a float64)

//go:noescape
func blendVector(dst, a, b *float64, n int, t float64)

//go:noescape
func maxVector(dst, x *float64, n int)

//go:noescape
func selectVector(dst, test, a, b *float64, n int, margin float64)

//go:noescape
func multiplyVector(dst, a, b *complex128, n int)

//go:noescape
func dotVector(a, b *float64, n int) float64

//go:noescape
func overflowVector(a, b *float64, n int, limit float64) (count, excess float64)

//go:noescape
func addOptionsVector(dst, x *float64, lo, hi int, options *Option, count int)
