package numeric

import "math"

const (
	// roundoff is the relative size below which a term no longer changes a sum.
	roundoff = 0x1p-54
	// stirlingFrom is where five terms of Stirling's series leave an error below 1e-17.
	stirlingFrom = 20
)

// PoissonMass returns the probability of the whole number k ≥ 0 under a positive mean, to 1e-12 relative.
func PoissonMass(k, mean float64) float64 { return poissonTerm(k, mean, mean-k) }

// poissonTerm returns xᵃ·e⁻ˣ/Γ(a + 1), given excess = x − a. For a large a the logarithms of the
// three factors nearly cancel, so Stirling's formula takes their common part out first.
func poissonTerm(a, x, excess float64) float64 {
	if a < stirlingFrom {
		return math.Exp(a*math.Log(x) - x - logFactorial(a))
	}
	return math.Exp(-deviance(a, x, excess)-stirlingError(a)) / math.Sqrt(2*math.Pi*a)
}

// BinomialMass returns the probability of k successes in n trials, for whole 0 ≤ k ≤ n and
// 0 < p < 1, to 1e-12 relative. Stirling's formula is used as in poissonTerm.
func BinomialMass(k, n, p float64) float64 {
	switch k {
	case 0:
		return math.Exp(n * math.Log1p(-p))
	case n:
		return math.Exp(n * math.Log(p))
	}
	excess := math.FMA(n, p, -k)
	exponent := stirlingError(n) - stirlingError(k) - stirlingError(n-k)
	exponent -= deviance(k, n*p, excess) + deviance(n-k, n*(1-p), -excess)
	return math.Exp(exponent) * math.Sqrt(n/(2*math.Pi*k*(n-k)))
}

// deviance returns x − a − a·ln(x/a), given excess = x − a, without cancellation near x = a.
func deviance(a, x, excess float64) float64 {
	if !withinFactorOfTwo(a, x) {
		return excess - a*math.Log(x/a)
	}
	// ln(x/a) = 2(v + v³/3 + v⁵/5 + …), and excess − 2av = excess·v.
	v := excess / (x + a)
	sum := excess * v
	power := 2 * a * v
	for odd := 3.0; math.Abs(power) > roundoff*sum; odd += 2 {
		power *= v * v
		sum -= power / odd
	}
	return sum
}

func withinFactorOfTwo(a, x float64) bool { return a < 2*x && x < 2*a }

// stirlingError returns ln Γ(a + 1) − ln(√(2πa)·(a/e)ᵃ) for a ≥ 1.
func stirlingError(a float64) float64 {
	if a < stirlingFrom {
		return logFactorial(a) - a*math.Log(a) + a - math.Log(2*math.Pi*a)/2
	}
	r := 1 / (a * a)
	return (1.0/12 - r*(1.0/360-r*(1.0/1260-r*(1.0/1680-r/1188)))) / a
}

// logFactorial returns ln Γ(a + 1), accurate in relative terms as a goes to zero.
func logFactorial(a float64) float64 {
	const eulerGamma = 0.5772156649015329 // minus the slope at a = 0
	rounded := 1 + a
	log, _ := math.Lgamma(rounded)
	if a < 0.5 {
		log -= eulerGamma * (a - (rounded - 1))
	}
	return log
}
