package dist

import (
	"cmp"
	"math"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// threePoints is what Triangular and PERT share: a least, a likeliest and a greatest value.
type threePoints struct{ Min, Likeliest, Max float64 }

func (p threePoints) validate() error {
	err := cmp.Or(check.NonNegative("min", p.Min), check.NonNegative("mode", p.Likeliest), check.NonNegative("max", p.Max))
	switch {
	case err != nil:
		return err
	case p.Max < p.Min:
		return check.Invalid("max", "%g is below min, %g", p.Max, p.Min)
	case p.Likeliest < p.Min || p.Likeliest > p.Max:
		return check.Invalid("mode", "must be between min and max, %g and %g, not %g", p.Min, p.Max, p.Likeliest)
	}
	return nil
}

// shares returns the parts of the range that lie before and after the mode.
func (p threePoints) shares() (before, after float64) {
	width := p.Max - p.Min
	return (p.Likeliest - p.Min) / width, (p.Max - p.Likeliest) / width
}

// unitShape is a density on [0, 1] that is given by the shares before and after its mode.
// Swapping the two mirrors it. Each function takes Re z ≥ 0 only.
type unitShape struct {
	logLaplace func(before, after float64, z complex128) complex128
	// decay bounds the transform's modulus at z and at every higher frequency.
	decay func(before, after float64, z complex128) float64
}

// logLaplace stretches a shape over the range. It measures from the end that s favours, so nothing overflows.
func (p threePoints) logLaplace(shape unitShape, s complex128) complex128 {
	if p.Min == p.Max {
		return numeric.Scale(-p.Min, s)
	}
	before, after := p.shares()
	z := numeric.Scale(p.Max-p.Min, s)
	if real(s) < 0 {
		return shape.logLaplace(after, before, -z) - numeric.Scale(p.Max, s)
	}
	return shape.logLaplace(before, after, z) - numeric.Scale(p.Min, s)
}

// logEnvelope is the envelope of a shape that is stretched over the range.
func (p threePoints) logEnvelope(shape unitShape, a, t float64) float64 {
	if p.Min == p.Max {
		return -a * p.Min
	}
	before, after := p.shares()
	end := p.Min
	if a < 0 {
		before, after = after, before
		end = p.Max
	}
	unit := threePoints{0, before, 1}
	width := p.Max - p.Min
	tilt := math.Abs(a) * width
	scan := modulusScan{
		logLaplace: func(z complex128) complex128 { return unit.logLaplace(shape, z) },
		logDecay:   func(z complex128) float64 { return math.Log(shape.decay(before, after, z)) },
	}
	// Both shapes have a deviation of about 0.2, which a steep tilt brings down to about 1/tilt.
	variance := scan.tiltedVariance(tilt, 1+tilt/10)
	return scan.logEnvelope(tilt, t*width, variance) - a*end
}
