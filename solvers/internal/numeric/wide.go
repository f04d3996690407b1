package numeric

import "math"

// Sum adds numbers and keeps what rounding drops, so that its error does not grow with
// their count. The zero value is an empty sum.
type Sum struct{ high, low float64 }

// Add adds the finite number x.
func (s *Sum) Add(x float64) {
	total := s.high + x
	taken := total - s.high
	s.low += (s.high - (total - taken)) + (x - taken)
	s.high = total
}

// Value returns the sum, rounded once.
func (s Sum) Value() float64 { return s.high + s.low }

// times returns the product to about 31 digits.
func (s Sum) times(t Sum) Sum {
	high := float64(s.high * t.high) // the conversion keeps the compiler from fusing it
	product := Sum{high: high}
	product.Add(math.FMA(s.high, t.high, -high) + s.high*t.low + s.low*t.high)
	return product
}

// over returns the quotient to about 31 digits.
func (s Sum) over(x float64) Sum {
	high := s.high / x
	return Sum{high, (math.FMA(-high, x, s.high) + s.low) / x}
}

// LogMinus returns ln x − mu for x ≥ 0 and |mu| ≤ 60, with an error of a few roundings of the
// result plus 1e-29. Subtracting from the rounded logarithm would leave up to 1e-14.
func LogMinus(x, mu float64) float64 {
	const (
		halvings = 7  // bring |mu| below 1/2
		terms    = 25 // of the series of exp, for 32 digits there
	)
	small := Sum{high: mu / (1 << halvings)}
	exp := Sum{high: 1}
	for n := float64(terms); n > 0; n-- {
		exp = exp.times(small).over(n)
		exp.Add(1)
	}
	for range halvings {
		exp = exp.times(exp)
	}
	if !withinFactorOfTwo(x, exp.high) {
		return math.Log(x / exp.high)
	}
	return math.Log1p((x - exp.high - exp.low) / exp.high)
}
