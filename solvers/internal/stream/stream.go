// Package stream gives independent random streams, each named by a seed and a number.
package stream

import "math/rand/v2"

// Stream is a random generator for one goroutine.
type Stream struct {
	_      [64]byte // keeps two goroutines' states off one cache line
	Source rand.PCG // for hot loops, which call it directly
	Rand   *rand.Rand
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
}

// mix is the SplitMix64 output function, so that neighbouring seeds give unrelated states.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
