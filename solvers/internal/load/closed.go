package load

import (
	"math"
	"math/cmplx"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

func normalTails(mean, variance, w float64) Tails {
	sd := math.Sqrt(variance)
	z := (w - mean) / sd
	small := numeric.NormalTail(math.Abs(z))
	fit, over := 1-small, small
	if z < 0 {
		fit, over = over, fit
	}
	return exact(fit, over, sd*(numeric.NormalDensity(z)-z*over))
}

// fromMoments returns the limits that hold for any law with this mean and variance
// (Cantelli's and Scarf's), around the normal approximation.
func (e *Evaluator) fromMoments() Tails {
	surplus := e.mean - e.capacity
	t := normalTails(e.mean, e.variance, e.capacity)
	margin := max(math.Abs(surplus)-e.capacity*numeric.FitSlack, 0)
	far, near := &t.Over, &t.Fit
	if surplus > 0 {
		far, near = near, far
	}
	far.Lo, far.Hi = 0, e.variance/(e.variance+margin*margin)
	near.Lo, near.Hi = margin*margin/(e.variance+margin*margin), 1
	t.Excess.Lo = max(e.surplus().Lo, 0)
	t.Excess.Hi = max(e.surplus().Hi, 0) + e.variance/(2*(math.Sqrt(e.variance+surplus*surplus)+math.Abs(surplus)))
	*near = outward(*near)
	return t
}

// byTailBounds settles a load that is far from the capacity, where the other methods are at their slowest.
// Above, it uses Bennett's inequality for the weights cut off some way above their means; below, the
// sub-Gaussian lower tail of non-negative variables. By Cauchy and Schwarz the excess beyond is at most σ√p.
func (e *Evaluator) byTailBounds() {
	surplus := e.mean - e.capacity
	distance, sd := math.Abs(surplus)-e.capacity*numeric.FitSlack, math.Sqrt(e.variance)
	if distance < 6*sd {
		return
	}
	far := 1.0
	if surplus > 0 {
		varianceProxy := e.variance
		for _, t := range e.terms {
			if k := &e.kinds[t.Type]; !k.normal {
				varianceProxy += float64(t.Count) * (k.Mean - k.lo) * (k.Mean - k.lo)
			}
		}
		far = math.Exp(-distance * distance / (2 * varianceProxy))
	}
	for cut := distance / 2; surplus < 0 && cut > distance/1e4 && far > 1e-20 && !e.stopped(e.transformWork()); cut /= 4 {
		u := cut * distance / e.variance
		bound := math.Exp(-e.variance / (cut * cut) * ((1+u)*math.Log1p(u) - u))
		for _, t := range e.terms {
			bound += float64(t.Count) * e.kinds[t.Type].d.Above(e.kinds[t.Type].Mean+cut).Prob
		}
		far = min(far, bound)
	}
	small, beyond := Range{Hi: max(far, math.SmallestNonzeroFloat64)}, Range{Hi: sd * math.Sqrt(far)}
	if surplus > 0 {
		e.learnBelow(small, beyond)
	} else {
		e.learnAbove(small, beyond)
	}
}

// inClosedForm handles a sum whose law is that of one known distribution.
func (e *Evaluator) inClosedForm() {
	if !e.mayBeOneWeight() {
		return
	}
	if s := e.split(); len(s.rest) == 0 {
		e.learn(s.tails(s.lastIn(s.room)))
	}
}

// mayBeOneWeight is a quick test: the sum is one copy of a weight, or gammas of one scale.
func (e *Evaluator) mayBeOneWeight() bool {
	first, _ := dist.AsGamma(e.kinds[e.terms[0].Type].d)
	for _, t := range e.terms {
		gamma, ok := dist.AsGamma(e.kinds[t.Type].d)
		if !ok || gamma.Scale != first.Scale {
			return e.copies == 1
		}
	}
	return true
}

// againstExponential uses P(S ≤ w) = E[min(1, exp(−S/m))] and E[(S − w)⁺] = E[S⁺] − m·P(S > w).
func (e *Evaluator) againstExponential() Tails {
	m := e.capacity
	decay, normalMean, normalVariance := e.shift/m, e.shift, 0.0
	for _, t := range e.terms {
		k, count := &e.kinds[t.Type], float64(t.Count)
		decay += count * k.decay
		if k.normal {
			normalMean, normalVariance = normalMean+count*k.Mean, normalVariance+count*k.Variance
		}
	}
	fit, over := math.Exp(-decay), -math.Expm1(-decay)
	sd := math.Sqrt(normalVariance)
	if sd == 0 || normalMean/sd-sd/m > 8.5 {
		return Tails{Fit: Exactly(min(fit, 1)), Over: Exactly(min(over, 1)), Excess: difference(e.mean, m*over).clamp(math.Inf(1))}
	}

	// S may be negative. Along Re s = θ, the inverse of b/(s(s − b)), b = 1/m, is the amount by
	// which the product formula is too high if θ > b, and −P(S ≤ w) if θ < b; that of 1/s² is E[S⁻].
	b := 1 / m
	theta := b + 1/sd
	if b*sd > 2 {
		theta, fit, over = 1/sd, 0, 1
	}
	var correction, negative float64
	step := 1 / (6 * sd) // a sixth of the distance to the nearest pole
	for j := 0.0; j*step*sd < 10; j++ {
		s := complex(theta, j*step)
		log := numeric.Scale(-e.shift, s)
		for _, t := range e.terms {
			log += numeric.Scale(float64(t.Count), e.kinds[t.Type].d.LogLaplace(s))
		}
		term := numeric.Scale(step/math.Pi*min(j+0.5, 1), cmplx.Exp(log)) / s
		correction += b * real(term/(s-complex(b, 0)))
		negative += real(term / s)
	}

	// The rule's own error is about exp(−12π) of its terms, which is below their rounding.
	const rounding = 1e-13
	err := rounding * min(b*sd, 1)
	return Tails{
		Fit:    around(fit-correction, err, err).clamp(1),
		Over:   around(over+correction, err, err).clamp(1),
		Excess: difference(e.mean, m*(over+correction)).Plus(around(negative, rounding*sd, rounding*sd)).clamp(math.Inf(1)),
	}
}

// asOnePoisson handles a sum of so many Poisson weights that convolving them is slow.
// It learns nothing if the sum has few enough atoms to list.
func (e *Evaluator) asOnePoisson() {
	const manyTerms, greatestMean = 50, 1e9
	if len(e.terms) < manyTerms {
		return
	}
	var sum dist.Poisson
	for _, t := range e.terms {
		poisson, ok := e.kinds[t.Type].d.(dist.Poisson)
		if !ok {
			return
		}
		sum.Mean += float64(t.Count) * poisson.Mean
	}
	if sum.Mean <= greatestMean {
		one := New([]dist.Dist{sum}, e.capacity, false)
		one.begin(e.ctx, []Term{{Type: 0, Count: 1}}, e.shift)
		one.best = one.fromMoments()
		one.inClosedForm()
		e.learn(one.best)
	}
}
