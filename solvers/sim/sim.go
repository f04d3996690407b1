// Package sim holds the settings and the result of a simulation. Each model's
// package has a Simulate that takes the one and returns the other.
//
// A result depends on the seed and the number of samples, never on the number of workers.
package sim

import "github.com/stochknap/skp/solvers/internal/check"

const (
	// MaxSamples is the most runs in one simulation.
	MaxSamples = 1_000_000_000
	// QuantileSamples is how many of the first runs are kept for quantiles.
	QuantileSamples = 1 << 20
)

// Options sets up a simulation.
type Options struct {
	Samples   int // independent runs; 2 to MaxSamples
	Seed      uint64
	Workers   int       // goroutines; 0 means one for each processor
	Quantiles []float64 // the levels to report, each from 0 to 1; may be empty
}

// Validate returns a *solvers.Error if a setting is out of range.
func (o Options) Validate() error {
	if o.Samples < 2 || o.Samples > MaxSamples {
		return check.Invalid("samples", "must be from 2 to the limit of %d, not %d", MaxSamples, o.Samples)
	}
	for _, level := range o.Quantiles {
		if err := check.Between("quantiles", level, 0, 1); err != nil {
			return err
		}
	}
	return check.NonNegative("workers", float64(o.Workers))
}

// Summary describes the simulated returns.
type Summary struct {
	Samples   int
	Mean      float64
	StdErr    float64
	Low, High float64   // the 95% Student interval for the mean
	Overflow  float64   // the share of runs that overflowed or failed
	Quantiles []float64 // of the return, at the levels asked for
}
