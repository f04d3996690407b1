package dist

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/internal/atom"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Discrete takes each of finitely many values with a given probability.
type Discrete struct {
	Values []float64 // not negative, in any order
	Probs  []float64 // one for each value; they must sum to 1 within 1e-6 and are rescaled
}

// Validate implements Dist.
func (d Discrete) Validate() error {
	if err := checkValues("values", d.Values); err != nil {
		return err
	}
	if len(d.Probs) != len(d.Values) {
		return check.Invalid("probs", "has %d entries for %d values", len(d.Probs), len(d.Values))
	}
	return check.Probabilities("probs", d.Probs)
}

func checkValues(field string, values []float64) error {
	if len(values) == 0 {
		return check.Invalid(field, "needs at least one number")
	}
	for _, x := range values {
		if err := check.NonNegative(field, x); err != nil {
			return err
		}
	}
	return nil
}

// weight is in proportion to the probability of value i. Empirical leaves Probs nil.
func (d Discrete) weight(i int) float64 {
	if d.Probs == nil {
		return 1
	}
	return d.Probs[i]
}

func (d Discrete) total() float64 {
	var sum numeric.Sum
	for i := range d.Values {
		sum.Add(d.weight(i))
	}
	return sum.Value()
}

// within returns the part on (lo, hi].
func (d Discrete) within(lo, hi float64) Part {
	var prob, moment numeric.Sum
	for i, x := range d.Values {
		if lo < x && x <= hi {
			prob.Add(d.weight(i))
			moment.Add(d.weight(i) * x)
		}
	}
	total := d.total()
	return Part{prob.Value() / total, moment.Value() / total}
}

// Moments implements Dist.
func (d Discrete) Moments() Moments {
	if lo, hi := d.Support(); lo == hi {
		return Moments{Mean: lo}
	}
	m, total := Moments{Mean: d.Above(-1).Moment}, d.total()
	for i, x := range d.Values {
		square := d.weight(i) / total * (x - m.Mean) * (x - m.Mean)
		m.Variance += square
		m.Third += square * (x - m.Mean)
	}
	return m
}

// Support implements Dist.
func (d Discrete) Support() (lo, hi float64) {
	lo = math.Inf(1)
	for i, x := range d.Values {
		if d.weight(i) > 0 {
			lo, hi = min(lo, x), max(hi, x)
		}
	}
	return lo, hi
}

// Below implements Dist.
func (d Discrete) Below(x float64) Part { return d.within(-1, x) }

// Above implements Dist.
func (d Discrete) Above(x float64) Part { return d.within(x, math.Inf(1)) }

// LogLaplace implements Dist.
func (d Discrete) LogLaplace(s complex128) complex128 {
	lo, _ := d.Support()       // taken out, so that the sum cannot underflow
	var sum, change complexSum // change is the sum less 1, in which a rare value keeps its digits
	total := d.total()
	for i, x := range d.Values {
		prob := d.weight(i) / total
		if prob == 0 {
			continue
		}
		z := numeric.Scale(lo-x, s)
		term := numeric.Expm1(z)
		change.add(numeric.Scale(prob, term))
		if real(z) < -1 {
			sum.add(numeric.Scale(prob, cmplx.Exp(z)))
		} else {
			sum.add(numeric.Scale(prob, 1+term))
		}
	}
	if cmplx.Abs(change.value()) < 0.5 {
		return numeric.Log1p(change.value()) - numeric.Scale(lo, s)
	}
	return cmplx.Log(sum.value()) - numeric.Scale(lo, s)
}

// complexSum is a sum whose error does not grow with the number of terms.
type complexSum struct{ re, im numeric.Sum }

func (s *complexSum) add(z complex128) {
	s.re.Add(real(z))
	s.im.Add(imag(z))
}

func (s *complexSum) value() complex128 { return complex(s.re.Value(), s.im.Value()) }

// Rand implements Dist.
func (d Discrete) Rand(rng *rand.Rand) float64 {
	u := rng.Float64() * d.total()
	for i, x := range d.Values {
		if u -= d.weight(i); u < 0 {
			return x
		}
	}
	_, hi := d.Support()
	return hi
}

// Simplest implements Dist.
func (d Discrete) Simplest() Dist {
	lo, hi := d.Support()
	if lo == hi {
		return Constant(lo)
	}
	atoms := make([]atom.Atom, len(d.Values))
	total := 0.0
	for i, x := range d.Values {
		atoms[i] = atom.Atom{At: x, Prob: d.weight(i)}
		total += d.weight(i)
	}
	var table Discrete
	for _, merged := range atom.Merge(atoms) {
		table.Values = append(table.Values, merged.At)
		table.Probs = append(table.Probs, merged.Prob/total)
	}
	return table
}

// Identity implements Dist.
func (d Discrete) Identity() string {
	return identity("discrete", d.Values...) + identity("probs", d.Probs...)
}

// Form implements Dist.
func (Discrete) Form() Form { return Listed }

// Atoms implements Dist.
func (d Discrete) Atoms() Atoms { return Atoms{Values: d.Values, Probs: d.Probs} }

// LogEnvelope implements Dist.
func (d Discrete) LogEnvelope(a, _ float64) float64 { return atomicEnvelope(d, a) }

// TiltLimit implements Dist.
func (d Discrete) TiltLimit() float64 { return boundedTiltLimit(d) }

// Mode implements Dist.
func (Discrete) Mode() float64 { return noMode }

// ReversedHazard implements Dist. A rare heavy value makes the rate rise.
func (Discrete) ReversedHazard() Hazard { return NotKnownToFall }

// Family implements Dist.
func (Discrete) Family() Dist { return nil }

func (d Discrete) movedBy(shift float64) Dist {
	values := make([]float64, len(d.Values))
	for i, x := range d.Values {
		values[i] = x + shift
	}
	return Discrete{Values: values, Probs: d.Probs}
}

func (Discrete) sealed() {}
