package numeric

import "math"

// BinomialTails splits the number X of successes in n trials at the whole number k, for
// 0 ≤ k < n and 0 < p < 1. It returns the probability and the partial mean E[X; side] of each
// side, to 1e-12 relative as long as they are above 1e-300.
//
// The side away from the mean is summed from k outwards. Its terms are positive, and at most
// about nine standard deviations of them matter. The other side is large enough to be a difference.
func BinomialTails(k, n, p float64) (prob, moment Tails) {
	mean := n * p
	if k == 0 {
		logNone := n * math.Log1p(-p)
		return Tails{math.Exp(logNone), -math.Expm1(logNone)}, Tails{0, mean}
	}
	if k+0.5 > mean {
		first := BinomialMass(k+1, n, p)
		sum, offset := binomialRun(k+1, n, p/(1-p))
		upper := first * sum
		upperMoment := first * ((k+1)*sum + offset)
		return Tails{1 - upper, upper}, Tails{mean - upperMoment, upperMoment}
	}
	// Fewer successes are more failures.
	first := BinomialMass(k, n, p)
	sum, offset := binomialRun(n-k, n, (1-p)/p)
	lower := first * sum
	lowerMoment := first * (k*sum - offset)
	return Tails{lower, 1 - lower}, Tails{lowerMoment, mean - lowerMoment}
}

// binomialRun returns Σ tⱼ and Σ (j − k)·tⱼ over j ≥ k, where tⱼ is the probability of j
// successes at the given odds, divided by that of k.
func binomialRun(k, n, odds float64) (sum, offset float64) {
	term := 1.0
	for j := k; term > roundoff*sum; j++ {
		sum += term
		offset += (j - k) * term
		term *= odds * (n - j) / (j + 1)
	}
	return sum, offset
}
