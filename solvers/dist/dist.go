// Package dist gives the distributions of weights and values.
//
// Each is a plain struct. Call Validate before any other method; the solvers do.
// Tail probabilities are computed directly, never as one minus the other side,
// so they keep their relative accuracy (about 1e-12) until they underflow.
package dist

import "math/rand/v2"

// Dist is one of this package's distributions. The set is closed, because the
// solvers' bounds rest on facts about each member.
type Dist interface {
	// Validate returns a *solvers.Error if a parameter is out of range.
	Validate() error
	// Moments returns the mean and two central moments.
	Moments() Moments
	// Support returns the least and greatest possible values, which may be infinite.
	Support() (lo, hi float64)
	// Below returns the part of the distribution at or below x.
	Below(x float64) Part
	// Above returns the part of the distribution above x.
	Above(x float64) Part
	// LogLaplace returns a logarithm of E[exp(−sX)], for Re s ≥ 0.
	LogLaplace(s complex128) complex128
	// Rand draws one value.
	Rand(rng *rand.Rand) float64

	sealed()
}

// Moments summarises a distribution.
type Moments struct {
	Mean     float64
	Variance float64
	Third    float64 // E[(X − Mean)³]
}

// Part describes a distribution on an event A.
type Part struct {
	Prob   float64 // P(A)
	Moment float64 // E[X; A]
}

// whole is the part that holds all of d.
func whole(d Dist) Part { return Part{1, d.Moments().Mean} }

// Near s = 0 a transform less 1 is summed as a power series. Its logarithm then keeps its
// relative accuracy, which a total of many copies needs.
const (
	seriesRadius = 0.25
	seriesTerms  = 10 // powers of the argument's square; the next is below 1e-18
)

// cumulantSeries is LogLaplace near s = 0, where the logarithm of a number near 1 would lose digits.
func cumulantSeries(m Moments, s complex128) complex128 {
	return s * (complex(-m.Mean, 0) + s*(complex(m.Variance/2, 0)-s*complex(m.Third/6, 0)))
}

func (Constant) sealed()    {}
func (Exponential) sealed() {}
func (Gamma) sealed()       {}
func (Normal) sealed()      {}
func (HalfNormal) sealed()  {}
func (LogNormal) sealed()   {}
func (Uniform) sealed()     {}
func (Poisson) sealed()     {}
func (Binomial) sealed()    {}
func (Geometric) sealed()   {}
func (Discrete) sealed()    {}
func (Empirical) sealed()   {}
