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

// Simplest implements Dist.
func (d Empirical) Simplest() Dist { return d.discrete().Simplest() }

// Identity implements Dist.
func (d Empirical) Identity() string { return identity("empirical", d.Samples...) }

// Form implements Dist.
func (Empirical) Form() Form { return Listed }

// Atoms implements Dist.
func (d Empirical) Atoms() Atoms { return d.Simplest().Atoms() }

// LogEnvelope implements Dist.
func (d Empirical) LogEnvelope(a, _ float64) float64 { return atomicEnvelope(d, a) }

// TiltLimit implements Dist.
func (d Empirical) TiltLimit() float64 { return boundedTiltLimit(d) }

// Mode implements Dist.
func (Empirical) Mode() float64 { return noMode }

// ReversedHazard implements Dist.
func (Empirical) ReversedHazard() Hazard { return NotKnownToFall }

// Family implements Dist.
func (Empirical) Family() Dist { return nil }

func (Empirical) sealed() {}
