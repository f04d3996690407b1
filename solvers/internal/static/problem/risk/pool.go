package risk

import (
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/stream"
)

// pooled samples each type's weights, with replacement, from a fixed list.
// Everything but its samples is that of the true distributions.
type pooled struct {
	*Independent
	pools [][]float64 // by type
}

// Pooled returns the risk that samples from the list that fill gives for each weight.
func (r *Independent) Pooled(fill func(dist.Dist) []float64) Risk {
	p := &pooled{Independent: r}
	for _, d := range r.laws {
		p.pools = append(p.pools, fill(d))
	}
	return p
}

func (r *pooled) draw(i int, rng *stream.Stream) float64 {
	return r.pools[i][rng.Rand.IntN(len(r.pools[i]))]
}

func (r *pooled) Sampler(terms []load.Term) (func(*stream.Stream) (float64, float64), float64) {
	draws := 0.0
	for _, t := range terms {
		draws += float64(t.Count)
	}
	sample := func(rng *stream.Stream) (total, capacity float64) {
		for _, t := range terms {
			for range t.Count {
				total += r.draw(t.Type, rng)
			}
		}
		return total, r.drawCapacity(rng)
	}
	return sample, draws
}

func (r *pooled) Scenarios(samples int, seed uint64) Scenarios {
	return r.scenariosFrom(samples, seed, func(i int) func(*stream.Stream) float64 {
		return func(rng *stream.Stream) float64 { return r.draw(i, rng) }
	})
}
