package law

import (
	"math"
	"math/bits"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/stream"
)

// Sampler draws from a distribution, by Walker's alias method if it is atomic.
type Sampler struct {
	d     dist.Dist
	slots []slot
}

type slot struct {
	cut    uint64
	values [2]float64 // below the cut, and from it on
}

// NewSampler prepares d for sampling.
func NewSampler(d dist.Dist) Sampler {
	if !IsAtomic(d) {
		return Sampler{d: d}
	}
	atoms, ok := Atoms(d, Reach(d, 1e-20), 1<<12)
	if !ok {
		return Sampler{d: d}
	}
	slots := make([]slot, len(atoms))
	var short, tall []int
	place := func(i int) {
		if atoms[i].Prob < 1 {
			short = append(short, i)
		} else {
			tall = append(tall, i)
		}
	}
	for i := range atoms {
		atoms[i].Prob *= float64(len(atoms))
		slots[i].values = [2]float64{atoms[i].At, atoms[i].At}
		place(i)
	}
	for len(short) > 0 && len(tall) > 0 {
		taker, giver := short[len(short)-1], tall[len(tall)-1]
		short, tall = short[:len(short)-1], tall[:len(tall)-1]
		slots[taker].cut = uint64(math.Ldexp(max(atoms[taker].Prob, 0), 64))
		slots[taker].values[1] = atoms[giver].At
		atoms[giver].Prob -= 1 - atoms[taker].Prob
		place(giver)
	}
	return Sampler{slots: slots}
}

// Draw returns one value.
func (s *Sampler) Draw(rng *stream.Stream) float64 {
	if s.slots == nil {
		return s.d.Rand(rng.Rand)
	}
	index, fraction := bits.Mul64(rng.Source.Uint64(), uint64(len(s.slots)))
	slot := &s.slots[index]
	_, below := bits.Sub64(fraction, slot.cut, 0)
	return slot.values[(1-below)&1]
}
