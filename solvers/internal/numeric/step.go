package numeric

import "math"

// FitSlack is the relative margin by which a load may exceed the capacity and still
// fit. It absorbs binary rounding, so that three weights of 0.1 fit in 0.3.
const FitSlack = 1e-12

// Fits reports whether a load fits in a capacity.
func Fits(load, capacity float64) bool { return load <= capacity*(1+FitSlack) }

// Steps returns how many whole steps fit in a length.
func Steps(length, step float64) float64 { return math.Floor(length * (1 + FitSlack) / step) }

// CommonStep returns the largest number of which all the non-negative values are whole
// multiples, to 1e-13 relative. It reports false if that is below 1e-9 of the smallest
// positive value, and returns 0 if every value is zero.
func CommonStep(values ...float64) (step float64, ok bool) {
	smallest := math.Inf(1)
	for _, x := range values {
		if x > 0 {
			smallest = min(smallest, x)
		}
	}
	parts := 1.0
	for _, x := range values {
		if x > 0 {
			if parts *= denominator(x / smallest * parts); parts > 1e9 {
				return 0, false
			}
		}
	}
	if math.IsInf(smallest, 1) {
		return 0, true
	}
	return smallest / parts, true
}

// denominator returns the denominator of the first continued-fraction convergent within 1e-13 of x, relatively.
func denominator(x float64) float64 {
	previous, q := 0.0, 1.0
	for rest := x - math.Floor(x); q <= 1e9 && math.Abs(x*q-math.Round(x*q)) > 1e-13*x*q; {
		whole := math.Floor(1 / rest)
		rest = 1/rest - whole
		previous, q = q, whole*q+previous
	}
	return q
}
