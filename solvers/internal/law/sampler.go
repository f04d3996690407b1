package law

import (
	"math"
	"math/bits"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/stream"
)

// Sampler draws from a distribution, by Walker's alias method if it is atomic.
type Sampler struct {
	draw func(*stream.Stream) float64
}

type slot struct {
	cut    uint64
	values [2]float64 // below the cut, and from it on
}

// NewSampler prepares d for sampling by the fastest method that we have.
func NewSampler(d dist.Dist) Sampler {
	draw := quickDraw(d)
	if draw == nil {
		return NewStableSampler(d)
	}
	return Sampler{draw: draw}
}

// quickDraw returns a faster equivalent of d.Rand, or nil if there is none.
func quickDraw(d dist.Dist) func(*stream.Stream) float64 {
	switch d := d.(type) {
	case dist.Normal:
		return func(rng *stream.Stream) float64 { return d.Mean + d.SD*rng.Normal() }
	case dist.HalfNormal:
		return func(rng *stream.Stream) float64 { return d.Sigma * math.Abs(rng.Normal()) }
	case dist.LogNormal:
		return func(rng *stream.Stream) float64 { return math.Exp(d.Mu + d.Sigma*rng.Normal()) }
	case dist.Gamma:
		return stream.Gamma(d.Shape, d.Scale)
	case dist.Shifted:
		unshifted := quickDraw(d.Dist)
		if unshifted != nil {
			return func(rng *stream.Stream) float64 { return unshifted(rng) + d.Shift }
		}
	}
	return nil
}

// NewStableSampler prepares d for sampling with the same numbers in every release, as stored scores by sampling need.
func NewStableSampler(d dist.Dist) Sampler {
	type key struct{}
	return Once(d, key{}, 0, func() Sampler { return newStableSampler(d) })
}

func newStableSampler(d dist.Dist) Sampler {
	plain := Sampler{draw: func(rng *stream.Stream) float64 { return d.Rand(rng.Rand) }}
	if !IsAtomic(d) {
		return plain
	}
	atoms, ok := Atoms(d, Reach(d, 1e-20), 1<<12)
	if !ok {
		return plain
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
	return Sampler{draw: func(rng *stream.Stream) float64 {
		index, fraction := bits.Mul64(rng.Source.Uint64(), uint64(len(slots)))
		slot := &slots[index]
		_, below := bits.Sub64(fraction, slot.cut, 0)
		return slot.values[(1-below)&1]
	}}
}

// Draw returns one value.
func (s Sampler) Draw(rng *stream.Stream) float64 { return s.draw(rng) }

// Sum returns a sampler of the total of so many independent values.
func (s Sampler) Sum(copies int) Sampler {
	if copies == 1 {
		return s
	}
	return Sampler{draw: func(rng *stream.Stream) (total float64) {
		for range copies {
			total += s.draw(rng)
		}
		return total
	}}
}
