package knapsack

import (
	"math"
	"math/big"
	"math/bits"
)

// huge exceeds every total on a grid, and can be added to one without overflow.
const huge = 1 << 62

// slope is a value per unit of weight, as a fraction of non-negative numbers.
type slope struct{ value, weight int64 }

// forbidden is the price of excess where none is allowed.
var forbidden = slope{value: huge, weight: 1}

// productLess reports whether a·b < c·d, in 128 bits. The factors b and d must not be negative.
func productLess(a, b, c, d int64) bool {
	leftHigh, leftLow := bits.Mul64(uint64(a), uint64(b))
	rightHigh, rightLow := bits.Mul64(uint64(c), uint64(d))
	// A negative factor was read as 2⁶⁴ too large, which added the other factor to the high word.
	left := int64(leftHigh) - (a>>63)&b
	right := int64(rightHigh) - (c>>63)&d
	return left < right || left == right && leftLow < rightLow
}

func (s slope) less(other slope) bool {
	return productLess(s.value, other.weight, other.value, s.weight)
}

func (s slope) compare(other slope) int {
	switch {
	case s.less(other):
		return -1
	case other.less(s):
		return 1
	}
	return 0
}

// times returns the slope times a weight of either sign, rounded down and kept within ±huge.
func (s slope) times(weight int64) int64 {
	high, low := bits.Mul64(uint64(max(weight, -weight)), uint64(s.value))
	quotient := uint64(huge)
	var remainder uint64
	if high < uint64(s.weight) {
		quotient, remainder = bits.Div64(high, low, uint64(s.weight))
	}
	size := int64(min(quotient, huge))
	if weight >= 0 {
		return size
	}
	return -size - int64(min(remainder, 1))
}

func rational(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// roundUp returns the least float64 that is not below x.
func roundUp(x *big.Rat) float64 {
	nearest, _ := x.Float64()
	if rational(nearest).Cmp(x) < 0 {
		return math.Nextafter(nearest, math.Inf(1))
	}
	return nearest
}

// floor rounds x down, and keeps it within ±huge.
func floor(x *big.Rat) int64 {
	whole := new(big.Int).Div(x.Num(), x.Denom())
	if !whole.IsInt64() {
		return int64(whole.Sign()) * huge
	}
	return min(max(whole.Int64(), -huge), huge)
}
