// Package dist gives the distributions of weights and values.
//
// Each is a plain struct. Call Validate before any other method; the solvers do.
// Each also declares the [Facts] on which the solvers' proofs rest.
//
// # Accuracy
//
// These hold for all valid parameters, and for a [Gamma] with a shape up to 1e18, which is
// what a total of many copies can have. Parameters and arguments are taken as exact.
//
// The Prob of Below and Above is accurate to 1e-11 relative while it is above 1e-300, since a
// small tail is never taken as one minus the other. So is the Moment while it is above 1e-300
// times the greater of 1 and the mean. The exception is the Moment of a [Normal], in which
// negative and positive values cancel: it is accurate to 1e-11 of E[|X|; A] + Mean·P(A).
//
// With L(s) = E[exp(−sX)], the error of exp(LogLaplace(s)) is at most L(Re s) times
//
//	1e-13 + 2e-15·(|s|·Mean + |ln L(Re s)|).
//
// The second term is the rounding of a large logarithm or phase, which no method avoids.
package dist

import (
	"math/rand/v2"
	"reflect"

	"github.com/stochknap/skp/solvers/internal/check"
)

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
	// LogLaplace returns a logarithm of E[exp(−sX)], for Re s ≥ 0 and for −TiltLimit < Re s < 0.
	LogLaplace(s complex128) complex128
	// Rand draws one value.
	Rand(rng *rand.Rand) float64

	// Simplest returns the same distribution in its plainest form. That is a Constant if it is
	// not random, and for a list of values a Discrete whose values rise strictly and whose
	// probabilities are positive and sum to 1.
	Simplest() Dist
	// Identity returns a map key that two distributions share only if they are the same.
	// Compare simplest forms to recognise one distribution written in two ways.
	Identity() string

	Facts

	sealed()
}

// Validate is d.Validate for a d from anywhere. It also refuses nil, a pointer, and a type of
// another package that embeds a distribution, since no proof covers what that type overrides.
func Validate(d Dist) error {
	if d == nil {
		return check.Invalid("", "is missing")
	}
	if reflect.TypeOf(d).PkgPath() != reflect.TypeFor[Dist]().PkgPath() {
		return check.Invalid("", "must be a value of a type in package dist, not a %T", d)
	}
	return d.Validate()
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
