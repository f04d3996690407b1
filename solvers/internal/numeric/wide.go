package numeric

import (
	"math"
	"math/big"
)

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

// halvings bring a number of size up to 60 below 1/2, where the series of exp is short.
const halvings = 7

// LogMinus returns ln x − mu for x ≥ 0 and |mu| ≤ 60, to 1e-15 relative. Subtracting from the
// rounded logarithm would leave an absolute error of up to 1e-14.
func LogMinus(x, mu float64) float64 {
	const (
		terms   = 25    // of the series of exp, which leave exp(mu) accurate to 1e-29
		nearest = 1e-14 // a smaller result needs more digits than that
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
	change := (x - exp.high - exp.low) / exp.high
	if math.Abs(change) < nearest {
		change = changeFromExp(x, mu)
	}
	return math.Log1p(change)
}

// changeFromExp returns x/exp(mu) − 1 with an absolute error below 1e-70 before rounding.
// It is slow, and only the few numbers next to exp(mu) need it.
func changeFromExp(x, mu float64) float64 {
	const (
		bits  = 256
		terms = 50
	)
	one := big.NewFloat(1)
	small := big.NewFloat(-mu / (1 << halvings))
	ratio := big.NewFloat(1).SetPrec(bits)
	for n := float64(terms); n > 0; n-- {
		ratio.Mul(ratio, small).Quo(ratio, big.NewFloat(n)).Add(ratio, one)
	}
	for range halvings {
		ratio.Mul(ratio, ratio)
	}
	change, _ := ratio.Mul(ratio, big.NewFloat(x)).Sub(ratio, one).Float64()
	return change
}
