package dist

import (
	"math/rand/v2"
)

// Empirical takes each past observation with equal probability.
type Empirical struct {
	Samples []float64 // not negative
}

func (d Empirical) discrete() Discrete { return Discrete{Values: d.Samples} }

// Validate implements Dist.
func (d Empirical) Validate() error { return checkValues("samples", d.Samples) }

// Moments implements Dist.
func (d Empirical) Moments() Moments { return d.discrete().Moments() }

// Support implements Dist.
func (d Empirical) Support() (lo, hi float64) { return d.discrete().Support() }

// Below implements Dist.
func (d Empirical) Below(x float64) Part { return d.discrete().Below(x) }

// Above implements Dist.
func (d Empirical) Above(x float64) Part { return d.discrete().Above(x) }

// LogLaplace implements Dist.
func (d Empirical) LogLaplace(s complex128) complex128 { return d.discrete().LogLaplace(s) }

// Rand implements Dist.
func (d Empirical) Rand(rng *rand.Rand) float64 { return d.Samples[rng.IntN(len(d.Samples))] }
