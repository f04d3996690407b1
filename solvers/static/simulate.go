package static

import (
	"context"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/internal/trial"
	"github.com/stochknap/skp/solvers/sim"
)

// Simulate draws the weights again and again and summarises the return of the counts. For Chance the return is always V.
func Simulate(ctx context.Context, p Problem, counts []int, opts sim.Options) (sim.Summary, error) {
	in, err := newInstance(p)
	if err == nil {
		err = checkCounts(p, counts)
	}
	if err != nil {
		return sim.Summary{}, err
	}
	terms, gross := in.gather(counts)
	var samplers []law.Sampler
	var copies []int
	var fixed, draws float64
	for _, t := range terms {
		if constant, ok := in.weights[t.Type].(dist.Constant); ok {
			fixed += float64(constant) * float64(t.Count)
		} else {
			samplers, copies, draws = append(samplers, law.NewSampler(in.weights[t.Type])), append(copies, t.Count), draws+float64(t.Count)
		}
	}
	return trial.Run(ctx, opts, draws, func(rng *stream.Stream) (float64, bool) {
		total, capacity := fixed, in.drawCapacity(rng)
		for i := range samplers {
			for range copies[i] {
				total += samplers[i].Draw(rng)
			}
		}
		switch {
		case numeric.Fits(total, capacity):
			return gross, false
		case in.model == Broken:
			return 0, true
		case in.model == Recourse:
			return gross - in.penalty - in.cost*(total-capacity), true
		}
		return gross, true
	})
}

func (in *instance) drawCapacity(rng *stream.Stream) float64 {
	if in.exponential {
		return in.capacity * rng.Rand.ExpFloat64()
	}
	return in.capacity
}
