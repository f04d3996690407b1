// Package stream gives independent random streams, each named by a seed and a number.
package stream

import "math/rand/v2"

// Stream is a random generator for one goroutine. Scores by sampling are stored, so the numbers of Source and Rand
// must never change. Normal and Gamma use SplitMix64 instead, which is small enough for the compiler to inline.
type Stream struct {
	_      [64]byte // keeps two goroutines' states off one cache line
	Source rand.PCG // for hot loops, which call it directly
	Rand   *rand.Rand
	count  uint64 // the state of SplitMix64
	_      [64]byte
}

// New returns the stream with the given seed and number.
func New(seed, number uint64) *Stream {
	s := &Stream{}
	s.Rand = rand.New(&s.Source)
	s.Reset(seed, number)
	return s
}

// Reset turns s into the stream with the given seed and number.
func (s *Stream) Reset(seed, number uint64) {
	first := mix(seed)
	second := mix(first ^ number)
	s.Source.Seed(first+second, mix(second))
	s.count = mix(first + second)
}

// countStep is the odd number nearest to 2⁶⁴ over the golden ratio.
const countStep = 0x9e3779b97f4a7c15

// word returns 64 random bits.
func (s *Stream) word() uint64 {
	s.count += countStep
	return mix(s.count)
}

// uniform returns a number in (0, 1], which always has a logarithm.
func (s *Stream) uniform() float64 { return float64(int64(s.word()>>11)+1) * 0x1p-53 }

// mix is the SplitMix64 output function, so that neighbouring seeds give unrelated states.
func mix(x uint64) uint64 {
	x += countStep
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
