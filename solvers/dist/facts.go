package dist

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
)

// Facts are what the solvers' proofs need to know of a distribution, besides its sign, which
// they read from Support. Each is a method, so a distribution that leaves one out does not compile.
//
// The facts are stated for a distribution in its simplest form: ask d.Simplest(), not d.
type Facts interface {
	// Form says whether the distribution has a density, a list of values or a lattice.
	Form() Form
	// Atoms returns the points of positive probability. It is empty for a density.
	Atoms() Atoms
	// LogEnvelope returns a bound on ln|E exp(−(a + iu)X)| that holds for every u ≥ t ≥ 0.
	// The real part a may be anything that LogLaplace takes.
	LogEnvelope(a, t float64) float64
	// TiltLimit returns a θ below which E[exp(θX)] is finite and LogLaplace can compute it.
	// It is 0 if there is none.
	TiltLimit() float64
	// Mode returns a point up to which the density never falls, and from which it never rises.
	// Every density must have such a point. It is NaN for a distribution without a density.
	Mode() float64
	// ReversedHazard says where the reversed hazard rate is known never to rise.
	ReversedHazard() Hazard
	// Family returns the distribution as a Normal, a Gamma or a Geometric, or nil if it is none
	// of them. Those are the families with closed forms; [AsNormal] and its like read the answer.
	Family() Dist
}

// Form says how a distribution's probability lies on the line.
type Form int

// The forms of a distribution.
const (
	Density Form = iota + 1 // no single point has positive probability
	Listed                  // finitely many values, in Atoms.Values
	Lattice                 // whole numbers plus Atoms.Offset, with probabilities from Atoms.Mass
)

// Atoms describes the points of positive probability. The slices must not be changed.
type Atoms struct {
	Values []float64 // for Listed: rising strictly
	Probs  []float64 // for Listed: one for each value

	// Offset places a Lattice: its points are k + Offset for whole numbers k.
	Offset float64
	// Mass returns the probability of the point k + Offset in the support of a Lattice, to 1e-12
	// relative. A difference of two tails would lose as many digits as the standard deviation has.
	Mass func(k float64) float64
}

// Hazard is the set of domains on which the reversed hazard rate never rises, which is to say
// that ln P(X ≤ x) is concave there. Sums keep the property if their terms share a domain.
type Hazard int

// The domains of a Hazard. A constant has both.
const (
	NotKnownToFall      Hazard = 0
	FallsOnReals        Hazard = 1
	FallsOnWholeNumbers Hazard = 2
)

// AsConstant returns the only value of d, if it is not random.
func AsConstant(d Dist) (float64, bool) {
	lo, hi := d.Support()
	return lo, lo == hi
}

// AsNormal returns a simplified d as a normal distribution, if it is one. Sums of normals are normal.
func AsNormal(d Dist) (Normal, bool) {
	normal, ok := d.Family().(Normal)
	return normal, ok
}

// AsGamma returns a simplified d as a gamma distribution, if it is one. Sums of gammas of one scale are gamma.
func AsGamma(d Dist) (Gamma, bool) {
	gamma, ok := d.Family().(Gamma)
	return gamma, ok
}

// AsExponential returns a simplified d as an exponential distribution, if it is memoryless on the reals.
func AsExponential(d Dist) (Exponential, bool) {
	gamma, ok := AsGamma(d)
	if !ok || gamma.Shape != 1 {
		return Exponential{}, false
	}
	return Exponential{Mean: gamma.Scale}, true
}

// AsGeometric returns a simplified d as a geometric distribution, if it is memoryless on 1, 2, ….
func AsGeometric(d Dist) (Geometric, bool) {
	geometric, ok := d.Family().(Geometric)
	return geometric, ok
}

// noMode is the Mode of a distribution without a density.
var noMode = math.NaN()

// maxExponent is the largest exponent that a tilted transform may meet. exp(2·maxExponent) is still a float64.
const maxExponent = 300

// boundedTiltLimit is the TiltLimit of a distribution with bounded support.
func boundedTiltLimit(d Dist) float64 {
	lo, hi := d.Support()
	return maxExponent / (hi - lo)
}

// modulusAt returns ln|E exp(−(a + it)X)|. It is a LogEnvelope only where that is proven
// to fall as t grows; docs/theory/bounds.md has the proofs.
func modulusAt[D Dist](d D, a, t float64) float64 { return real(d.LogLaplace(complex(a, t))) }

// atomicEnvelope is the LogEnvelope of a distribution of atoms, whose modulus keeps returning to its value at t = 0.
func atomicEnvelope[D Dist](d D, a float64) float64 { return modulusAt(d, a, 0) }

// constantOr is Simplest for a distribution whose only plainer form is a Constant.
func constantOr(d Dist) Dist {
	if value, ok := AsConstant(d); ok {
		return Constant(value)
	}
	return d
}

// identity writes a name and its parameters with all their digits. A long list stands as its
// SHA-256 digest, which keeps the key short.
func identity(name string, parameters ...float64) string {
	const mostWritten = 64
	if len(parameters) > mostWritten {
		bits := make([]byte, 0, 8*len(parameters))
		for _, x := range parameters {
			bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(x))
		}
		return fmt.Sprintf("%s#%x", name, sha256.Sum256(bits))
	}
	text := append([]byte(name), '(')
	for i, x := range parameters {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendFloat(text, x, 'g', -1, 64)
	}
	return string(append(text, ')'))
}
