package numeric

import "math"

// FitSlack is the largest relative margin by which a load may exceed the capacity and still
// fit. It absorbs binary rounding, so that three weights of 0.1 fit in 0.3.
const FitSlack = 1e-12

// MaxWhole is 2⁵³. A float64 holds every whole number below it, and adds them exactly while the sum stays below it.
const MaxWhole = 1 << 53

// LastBit bounds the last bit of a float64 relative to its size, and so the rounding of one operation.
const LastBit = 2.3e-16

// harmlessSlack is a margin too small to be mistaken for a unit of weight.
const harmlessSlack = 1e-3

// maxParts is the most steps that CommonStep cuts the smallest value into.
const maxParts = 1e9

// IsWhole reports whether x is a whole number below MaxWhole in size.
func IsWhole(x float64) bool { return x == math.Floor(x) && math.Abs(x) < MaxWhole }

// Slack returns the margin by which a load may exceed the capacity and still fit. It is FitSlack of
// the capacity, but for a large one at most a quarter of the way to the next whole number.
func Slack(capacity float64) float64 {
	slack := capacity * FitSlack
	if slack <= harmlessSlack || capacity >= MaxWhole {
		return slack
	}
	return min(slack, (math.Floor(capacity)+1-capacity)/4)
}

// Fits reports whether a load fits in a capacity. Whole numbers below MaxWhole are compared exactly.
func Fits(load, capacity float64) bool {
	return load <= capacity || load-capacity <= Slack(capacity)
}

// Steps returns how many whole steps fit in a length.
func Steps(length, step float64) float64 {
	steps := math.Floor((length + Slack(length)) / step)
	if !Fits(steps*step, length) { // the sum or the quotient was rounded up
		return steps - 1
	}
	return steps
}

// GCD returns the greatest common divisor of two non-negative numbers.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// CommonStep returns the largest number of which all the non-negative values are whole multiples:
// exactly if they are whole numbers, and otherwise to 1e-13 relative. It reports false if that is
// below 1e-9 of the smallest positive value, or if a value is so large that 1e-13 of it could change what fits.
// It returns 0 if every value is zero.
func CommonStep(values ...float64) (step float64, ok bool) {
	smallest := math.Inf(1)
	whole := true
	for _, x := range values {
		if x > 0 {
			smallest = min(smallest, x)
			whole = whole && IsWhole(x)
		}
	}
	if math.IsInf(smallest, 1) {
		return 0, true
	}
	if whole {
		var divisor int64
		for _, x := range values {
			divisor = GCD(int64(max(x, 0)), divisor)
		}
		if smallest > maxParts*float64(divisor) {
			return 0, false
		}
		return float64(divisor), true
	}
	parts := 1.0
	for _, x := range values {
		if x > 0 {
			parts *= denominator(x / smallest * parts)
			if parts > maxParts {
				return 0, false
			}
		}
	}
	step = smallest / parts
	for _, x := range values {
		if x > 0 && math.Abs(x-math.Round(x/step)*step) > Slack(x) {
			return 0, false
		}
	}
	return step, true
}

// denominator returns the denominator of the first continued-fraction convergent within 1e-13 of x, relatively.
func denominator(x float64) float64 {
	previous, q := 0.0, 1.0
	for rest := x - math.Floor(x); q <= maxParts && math.Abs(x*q-math.Round(x*q)) > 1e-13*x*q; {
		whole := math.Floor(1 / rest)
		rest = 1/rest - whole
		previous, q = q, whole*q+previous
	}
	return q
}
