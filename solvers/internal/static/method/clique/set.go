package clique

import (
	"iter"
	"math/bits"
)

// set has one bit for each vertex.
type set []uint64

func newSet(vertices int) set { return make(set, (vertices+63)/64) }

func (s set) add(v int)    { s[v>>6] |= 1 << (v & 63) }
func (s set) remove(v int) { s[v>>6] &^= 1 << (v & 63) }

// first returns the lowest vertex, or −1.
func (s set) first() int {
	for k, word := range s {
		if word != 0 {
			return k<<6 + bits.TrailingZeros64(word)
		}
	}
	return -1
}

// last returns the highest vertex, or −1.
func (s set) last() int {
	for k := len(s) - 1; k >= 0; k-- {
		if s[k] != 0 {
			return k<<6 + bits.Len64(s[k]) - 1
		}
	}
	return -1
}

// all visits the vertices in rising order. The one being visited may be removed.
func (s set) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for k, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(k<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
