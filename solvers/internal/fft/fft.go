// Package fft is the plumbing around gonum's real Fourier transform: lengths, padding and tables.
//
// It states no accuracy. The rounding of a transform is relative to its largest entry, and each
// user accounts for that in its own way: as a bound, as an estimate, or by cutting off the noise.
package fft

import (
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Length returns the least power of two that holds n ≥ 1 values. Only those transforms are quick.
func Length(n int) int { return 1 << bits.Len(uint(n-1)) }

// Transform works on real sequences of one length. It has a buffer, so goroutines cannot share it.
type Transform struct {
	tables *fourier.FFT
	buffer []float64
}

// New returns the transform of a length.
func New(length int) *Transform {
	return &Transform{tables: fourier.NewFFT(length), buffer: make([]float64, length)}
}

// Input returns the buffer, full of zeros, for a caller that builds a sequence to give to Forward.
func (t *Transform) Input() []float64 {
	clear(t.buffer)
	return t.buffer
}

// Forward returns the length/2 + 1 coefficients of x, which is cut or padded with zeros to the
// length. They go into dst, unless that is nil.
func (t *Transform) Forward(dst []complex128, x []float64) []complex128 {
	clear(t.buffer[copy(t.buffer, x):])
	return t.tables.Coefficients(dst, t.buffer)
}

// Inverse returns the sequence with those coefficients, times the length. The caller divides by
// that where it is cheapest. The result is the buffer, which the next call of any method
// overwrites.
func (t *Transform) Inverse(coefficients []complex128) []float64 {
	return t.tables.Sequence(t.buffer, coefficients)
}

// Cache keeps a transform for each length, since its tables are slow to make.
// The zero value is ready.
type Cache struct{ byLength map[int]*Transform }

// Get returns the transform of a length.
func (c *Cache) Get(length int) *Transform {
	if c.byLength == nil {
		c.byLength = map[int]*Transform{}
	}
	if c.byLength[length] == nil {
		c.byLength[length] = New(length)
	}
	return c.byLength[length]
}
