package dist

import (
	"math"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Shifted is a distribution with a number added to every draw.
//
// Its accuracy is that of Dist at the argument less Shift, with that difference rounded.
// With a negative Shift, a Moment is accurate relative to that of Dist.
type Shifted struct {
	Dist  Dist    // any distribution but another Shifted
	Shift float64 // negative only if no draw becomes negative, or for a normal, if the mean does not
}

// movable is a distribution whose own parameters can take up a shift. That is quicker than a Shifted
// and loses no digits. A distribution that is Listed or normal must be movable; any other may be.
type movable interface {
	movedBy(shift float64) Dist
}

// SplitShift writes a simplified d as a distribution plus a constant that is not negative.
// Sums can then use the closed forms and the lattice that the shift would hide.
func SplitShift(d Dist) (rest Dist, constant float64) {
	if shifted, ok := d.(Shifted); ok && shifted.Shift > 0 {
		return shifted.Dist, shifted.Shift
	}
	return d, 0
}

// Validate implements Dist.
func (d Shifted) Validate() error {
	if _, nested := d.Dist.(Shifted); nested {
		return check.Invalid("shift", "is given twice; add the two shifts")
	}
	if err := Validate(d.Dist); err != nil {
		return err
	}
	if err := check.NonNegative("shift", math.Abs(d.Shift)); err != nil {
		return err
	}
	lo, _ := d.Dist.Support()
	mean := d.Dist.Moments().Mean
	switch {
	case lo >= 0 && lo+d.Shift < 0:
		return check.Invalid("shift", "%g would make some draws negative; the least without it is %g", d.Shift, lo)
	case lo < 0 && mean+d.Shift < 0:
		return check.Invalid("shift", "%g would make the mean negative; the mean without it is %g", d.Shift, mean)
	}
	return d.validateSpacing()
}

// validateSpacing refuses a shift so large that rounding would blur the distribution that it moves.
func (d Shifted) validateSpacing() error {
	// A draw then keeps seven digits of its deviation, and the points of a lattice stay distinct.
	const largestRatio = 1e9
	inner := d.Dist.Simplest()
	if _, moves := inner.(movable); moves {
		return nil
	}
	scale := math.Sqrt(inner.Moments().Variance)
	if inner.Form() == Lattice {
		scale = 1
	}
	if math.Abs(d.Shift) > largestRatio*scale {
		return check.Invalid("shift", "%g is so large that rounding would hide the randomness; use a constant", d.Shift)
	}
	return nil
}

// Moments implements Dist.
func (d Shifted) Moments() Moments {
	m := d.Dist.Moments()
	m.Mean += d.Shift
	return m
}

// Support implements Dist.
func (d Shifted) Support() (lo, hi float64) {
	lo, hi = d.Dist.Support()
	return lo + d.Shift, hi + d.Shift
}

// Below implements Dist.
func (d Shifted) Below(x float64) Part {
	if d.listsValues() {
		return d.Simplest().Below(x)
	}
	return d.moved(d.Dist.Below(d.unshifted(x)))
}

// Above implements Dist.
func (d Shifted) Above(x float64) Part {
	if d.listsValues() {
		return d.Simplest().Above(x)
	}
	return d.moved(d.Dist.Above(d.unshifted(x)))
}

// listsValues reports whether the simplest form is a Constant or a Discrete, which compares its values with x exactly.
func (d Shifted) listsValues() bool {
	_, constant := AsConstant(d.Dist)
	return constant || d.Dist.Form() == Listed
}

// unshifted returns the draw of Dist that becomes x. On a lattice it is the greatest whole number that
// becomes at most x, since (k + Shift) − Shift can round to just under k and lose that point.
func (d Shifted) unshifted(x float64) float64 {
	if d.Dist.Form() != Lattice {
		return x - d.Shift
	}
	k := math.Round(x - d.Shift)
	if k+d.Shift > x {
		k--
	}
	return k
}

// moved turns a part of Dist into the same part of d.
func (d Shifted) moved(part Part) Part {
	part.Moment += d.Shift * part.Prob
	return part
}

// LogLaplace implements Dist.
func (d Shifted) LogLaplace(s complex128) complex128 {
	return d.Dist.LogLaplace(s) - numeric.Scale(d.Shift, s)
}

// Rand implements Dist.
func (d Shifted) Rand(rng *rand.Rand) float64 { return d.Dist.Rand(rng) + d.Shift }

// Simplest implements Dist. A shifted normal becomes a Normal, and a shifted list a Discrete.
func (d Shifted) Simplest() Dist {
	inner := d.Dist.Simplest()
	if d.Shift == 0 {
		return inner
	}
	if m, ok := inner.(movable); ok {
		return m.movedBy(d.Shift).Simplest()
	}
	return Shifted{Dist: inner, Shift: d.Shift}
}

// Identity implements Dist.
func (d Shifted) Identity() string { return d.Dist.Identity() + identity("shift", d.Shift) }

// Form implements Dist.
func (d Shifted) Form() Form { return d.Dist.Form() }

// Atoms implements Dist.
func (d Shifted) Atoms() Atoms {
	if d.Form() == Listed {
		return d.Simplest().Atoms()
	}
	atoms := d.Dist.Atoms()
	if d.Form() == Lattice {
		atoms.Offset += d.Shift
	}
	return atoms
}

// LogEnvelope implements Dist. The shift multiplies the modulus by exp(−a·Shift) at every frequency.
func (d Shifted) LogEnvelope(a, t float64) float64 { return d.Dist.LogEnvelope(a, t) - a*d.Shift }

// TiltLimit implements Dist.
func (d Shifted) TiltLimit() float64 { return d.Dist.TiltLimit() }

// Mode implements Dist.
func (d Shifted) Mode() float64 { return d.Dist.Mode() + d.Shift }

// ReversedHazard implements Dist. A fractional shift takes a lattice off the whole numbers.
func (d Shifted) ReversedHazard() Hazard {
	if d.Shift != math.Floor(d.Shift) {
		return d.Dist.ReversedHazard() & FallsOnReals
	}
	return d.Dist.ReversedHazard()
}

// Family implements Dist. A shifted gamma is not gamma, and a shifted exponential or geometric is not memoryless.
func (d Shifted) Family() Dist {
	if normal, ok := AsNormal(d.Dist); ok {
		return normal.movedBy(d.Shift)
	}
	return nil
}

func (Shifted) sealed() {}
