package numeric

import "math"

// Tails holds the two sides of a distribution at a point. Each is accurate in relative terms.
type Tails struct {
	Lower float64 // at or below the point
	Upper float64 // above it
}

const (
	// seriesReach is how far above a shape of at least 1 the power series is used. The upper
	// tail there is over 0.006, so taking it from 1 costs two digits at most.
	seriesReach = 4
	// smallShapeReach is the x up to which the alternating series loses under two digits.
	smallShapeReach = 3
	// temmeTerms leaves an error below 1e-16 for a shape of at least stirlingFrom and an x
	// within a factor of two of it. There |η| < 0.79, and the series converges for |η| < 2√π.
	temmeTerms = 26
)

// GammaTails returns the tails at x of the gamma distributions with the given scale and the
// shapes a and a + 1: the regularised incomplete gamma functions P and Q of x/scale. For every a
// from 1e-6 to 1e18 each is accurate to 1e-12 relative, as long as it is above 1e-300.
func GammaTails(a, scale, x float64) (this, next Tails) {
	// With a large shape the tails turn on digits of x/scale − a that the quotient has lost.
	excess := math.FMA(-a, scale, x) / scale
	x /= scale
	if x <= 0 {
		return Tails{0, 1}, Tails{0, 1}
	}
	if math.IsInf(x, 1) {
		return Tails{1, 0}, Tails{1, 0}
	}
	term := poissonTerm(a, x, excess) // P(a) − P(a + 1), and Q(a + 1) − Q(a)
	switch {
	case a >= stirlingFrom && withinFactorOfTwo(a, x):
		this = temme(a, x, excess, term)
		return this, Tails{max(this.Lower-term, 0), min(this.Upper+term, 1)}
	case a < 1 && x < smallShapeReach:
		lower := term * lowerSeries(a, x)
		return Tails{min(lower+term, 1), smallShapeUpper(a, x)}, Tails{lower, 1 - lower}
	case a >= 1 && excess < seriesReach:
		lower := term * lowerSeries(a, x)
		return Tails{lower + term, 1 - lower - term}, Tails{lower, 1 - lower}
	}
	upper := a * term * upperFraction(a, excess)
	return Tails{1 - upper, upper}, Tails{1 - upper - term, upper + term}
}

// lowerSeries returns x/(a + 1) + x²/((a + 1)(a + 2)) + ….
func lowerSeries(a, x float64) float64 {
	sum := 0.0
	term := 1.0
	for n := 1.0; term > roundoff*sum; n++ {
		term *= x / (a + n)
		sum += term
	}
	return sum
}

// smallShapeUpper returns Q(a, x) = 1 − xᵃ/Γ(a + 1)·(1 + a·Σ (−x)ⁿ/(n!(a + n))), summed over
// n ≥ 1, in a form that keeps its digits although Q goes to zero with a.
func smallShapeUpper(a, x float64) float64 {
	sum := 0.0
	power := 1.0
	for n := 1.0; math.Abs(power) > roundoff*math.Abs(sum); n++ {
		power *= -x / n
		sum += power / (a + n)
	}
	leadLessOne := math.Expm1(a*math.Log(x) - logFactorial(a))
	return -leadLessOne - (leadLessOne+1)*a*sum
}

// upperFraction returns Legendre's continued fraction for Γ(a, x)·eˣ/xᵃ,
//
//	1/(excess + 1 + 1(a − 1)/(excess + 3 + 2(a − 2)/(excess + 5 + …))),
//
// as the sum of the differences between its convergents.
func upperFraction(a, excess float64) float64 {
	ratio := 1 / (excess + 1) // of successive denominators
	change := ratio
	sum := change
	for n := 1.0; math.Abs(change) > roundoff*sum; n++ {
		carried := n * (a - n) * ratio
		ratio = 1 / (excess + 2*n + 1 + carried)
		change *= -carried * ratio
		sum += change
	}
	return sum
}

// temme returns the tails by Temme's uniform expansion. With aη²/2 the deviance and η of the
// sign of x − a,
//
//	Q(a, x) = erfc(η√(a/2))/2 + term·Σ βₘηᵐ,   βₘ = dₘ₊₁ + (m + 2)·βₘ₊₂/a,
//
// where dₘ are the Taylor coefficients of η/(x/a − 1).
func temme(a, x, excess, term float64) Tails {
	root := math.Copysign(math.Sqrt(deviance(a, x, excess)), excess)
	inverse := 1 / a
	eta := root * math.Sqrt(2*inverse)
	var beta [temmeTerms + 2]float64
	sum := 0.0
	for m := temmeTerms - 1; m >= 0; m-- {
		beta[m] = temmeCoefficients[m+1] + float64(m+2)*inverse*beta[m+2]
		sum = sum*eta + beta[m]
	}
	if excess < 0 {
		lower := max(math.Erfc(-root)/2-term*sum, 0)
		return Tails{lower, 1 - lower}
	}
	upper := max(math.Erfc(root)/2+term*sum, 0)
	return Tails{1 - upper, upper}
}

// temmeCoefficients are those of η/μ, where η²/2 = μ − ln(1 + μ). The series of μ follows from
// μ·μ′ = η(1 + μ), and is then inverted.
var temmeCoefficients = func() (d [temmeTerms + 1]float64) {
	mu := [temmeTerms + 2]float64{1: 1}
	for k := 2; k < len(mu); k++ {
		rest := mu[k-1]
		for j := 2; j < k; j++ {
			rest -= float64(j) * mu[j] * mu[k+1-j]
		}
		mu[k] = rest / float64(k+1)
	}
	d[0] = 1
	for k := 1; k < len(d); k++ {
		for j := 1; j <= k; j++ {
			d[k] -= mu[j+1] * d[k-j]
		}
	}
	return d
}()
