// Package trial repeats a random experiment in parallel, with a result that does not depend on the workers.
package trial

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/sim"
)

// Func plays one run. Several goroutines call it at once.
type Func func(rng *stream.Stream) (result float64, overflowed bool)

const (
	blockSize = 1024 // runs that share a stream
	maxDraws  = 1e11 // some minutes of work
)

// block holds the sums of one block, with squares about its own mean.
type block struct{ runs, mean, squares, overflows float64 }

// Run plays opts.Samples runs, each of about the given number of random draws.
func Run(ctx context.Context, opts sim.Options, draws float64, play Func) (sim.Summary, error) {
	if err := opts.Validate(); err != nil {
		return sim.Summary{}, err
	}
	if total := draws * float64(opts.Samples); total > maxDraws {
		return sim.Summary{}, check.Refuse(solvers.ErrTooLarge, "samples", "the simulation needs about %.2g draws, and the limit is %g", total, maxDraws)
	}
	blocks := make([]block, (opts.Samples+blockSize-1)/blockSize)
	var kept []float64
	if len(opts.Quantiles) > 0 {
		kept = make([]float64, min(opts.Samples, sim.QuantileSamples))
	}
	workers := opts.Workers
	if workers == 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	var next atomic.Int64
	work := func() error {
		rng, results := stream.New(0, 0), make([]float64, blockSize)
		for b := int(next.Add(1)) - 1; b < len(blocks); b = int(next.Add(1)) - 1 {
			rng.Reset(opts.Seed, uint64(b))
			runs, overflows := results[:min(blockSize, opts.Samples-b*blockSize)], 0.0
			for i := range runs {
				if (i == 0 || draws > 1e3) && ctx.Err() != nil {
					return ctx.Err()
				}
				var overflowed bool
				if runs[i], overflowed = play(rng); overflowed {
					overflows++
				}
			}
			blocks[b] = summariseBlock(runs, overflows)
			copy(kept[min(b*blockSize, len(kept)):], runs)
		}
		return nil
	}
	var group errgroup.Group
	for range min(workers, len(blocks)) {
		group.Go(work)
	}
	if err := group.Wait(); err != nil {
		return sim.Summary{}, err
	}
	return summarise(blocks, kept, opts.Quantiles), nil
}

func summariseBlock(runs []float64, overflows float64) block {
	b := block{runs: float64(len(runs)), overflows: overflows}
	for _, x := range runs {
		b.mean += x - runs[0] // exact when all runs are equal
	}
	b.mean = runs[0] + b.mean/b.runs
	for _, x := range runs {
		b.squares += (x - b.mean) * (x - b.mean)
	}
	return b
}

func summarise(blocks []block, kept, levels []float64) sim.Summary {
	all := blocks[0]
	for _, b := range blocks[1:] {
		shift, runs := b.mean-all.mean, all.runs+b.runs
		all = block{runs, all.mean + shift*b.runs/runs, all.squares + b.squares + shift*shift*all.runs*b.runs/runs, all.overflows + b.overflows}
	}
	s := sim.Summary{Samples: int(all.runs), Mean: all.mean, Overflow: all.overflows / all.runs}
	s.StdErr = math.Sqrt(all.squares / (all.runs - 1) / all.runs)
	half := s.StdErr * distuv.StudentsT{Sigma: 1, Nu: min(all.runs-1, 1e6)}.Quantile(0.975)
	s.Low, s.High = s.Mean-half, s.Mean+half
	slices.Sort(kept)
	for _, level := range levels {
		s.Quantiles = append(s.Quantiles, stat.Quantile(level, stat.Empirical, kept, nil))
	}
	return s
}
