package load

import (
	"math"
	"math/cmplx"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Let X be S − w, or w − S, with M(s) = E[exp(sX)]. Along Re s = θ > 0, the trapezoid rule with step 2π/L
// turns the inverse transform of M(s)/s into Σ exp(θmL)·P(X > mL) over all whole m, and that of M(s)/s²
// into the same sum of E[(X − mL)⁺]. The term m = 0 is wanted. With θ at the saddle point the terms of
// the rule are of the size of the answer, so a tail of any smallness keeps its relative accuracy.

const (
	// aliasExponent makes the terms with m ≠ 0 about exp(−aliasExponent) of Chernoff's bound.
	aliasExponent = 28
	// tiltedGoal is the share of Chernoff's bound at which the rule may be cut off.
	tiltedGoal = 1e-12
	// transformWork is about the number of operations that one value of a transform takes.
	transformWork = 1000
)

// tilted is X for the sum under way: side·(S − w).
type tilted struct {
	*Evaluator
	side float64
}

// logTransform returns ln M(s), or NaN if the evaluation was stopped.
func (x tilted) logTransform(s complex128) complex128 {
	s = numeric.Scale(x.side, s)
	log := numeric.Scale(x.shift-x.capacity, s)
	for _, t := range x.terms {
		if x.stopped(x.kinds[t.Type].transformWork()) {
			return cmplx.NaN()
		}
		log += numeric.Scale(float64(t.Count), x.kinds[t.Type].d.LogLaplace(-s))
	}
	return log
}

// logEnvelope bounds ln|M(θ + iu)| for every u from the frequency on.
func (x tilted) logEnvelope(theta, frequency float64) float64 {
	log := x.side * theta * (x.shift - x.capacity)
	for _, t := range x.terms {
		if x.stopped(x.kinds[t.Type].transformWork()) {
			return math.Inf(1)
		}
		log += float64(t.Count) * x.kinds[t.Type].d.LogEnvelope(-x.side*theta, frequency)
	}
	return log
}

// saddle returns a θ up to limit that about minimises M(θ)/θ, by ternary search on ln θ.
func (x tilted) saddle(limit float64) float64 {
	const rounds = 12 // leaves θ within some percent
	sd := math.Sqrt(x.variance)
	hi := math.Log(min(limit, 1e3/sd))
	lo := min(math.Log(0.05/sd), hi-1)
	size := func(logTheta float64) float64 {
		return real(x.logTransform(complex(math.Exp(logTheta), 0))) - logTheta
	}
	for range rounds {
		third := (hi - lo) / 3
		if size(lo+third) < size(hi-third) {
			hi -= third
		} else {
			lo += third
		}
	}
	return math.Exp((lo + hi) / 2)
}

// byTilting inverts the transform through its saddle point, with at most limit points.
func (e *Evaluator) byTilting(limit int) {
	x, tiltLimit := e.smallerTail()
	theta := x.saddle(0.9 * tiltLimit)
	steeper := min(2*theta, (theta+tiltLimit)/2)
	logChernoff := real(x.logTransform(complex(theta, 0)))
	logSteeper := real(x.logTransform(complex(steeper, 0)))
	period := max((aliasExponent-min(logChernoff, 0))/theta, (aliasExponent+max(logSteeper-logChernoff, 0))/(steeper-theta))
	step := 2 * math.Pi / period

	// Each octave of points that are left out adds at most a quarter of its envelope.
	points, cutOff := 0, math.Inf(1)
	for n := fewestPoints; n <= limit && cutOff > tiltedGoal; n *= 2 {
		relative := func(times int) float64 { return math.Exp(x.logEnvelope(theta, step*float64(times*n)) - logChernoff) }
		points = n
		cutOff = (relative(1) + octaves*relative(4)) / 2
	}
	chernoff := math.Exp(logChernoff)
	if !(cutOff*chernoff < e.best.Over.Width()/4 || cutOff*chernoff < e.best.Fit.Width()/4) {
		return
	}

	var tail, mean, moduli float64 // each as a share of Chernoff's bound
	for j := range points {
		if e.stopped(0) {
			return
		}
		s := complex(theta, float64(j)*step)
		term := numeric.Scale(step/math.Pi*min(float64(j)+0.5, 1), cmplx.Exp(x.logTransform(s)-complex(logChernoff, 0))) / s
		tail += real(term)
		mean += real(term / s)
		moduli += cmplx.Abs(term) * (1e-12 + 4e-15*e.copies + 1e-15*cmplx.Abs(s)*(e.capacity+e.mean)) // rounding in the exponent
	}

	// The terms with m > 0 follow from Chernoff's bound at the steeper tilt, and those with m < 0 from P ≤ 1.
	err := (cutOff+moduli)*chernoff + math.SmallestNonzeroFloat64
	right := 2 * math.Exp(logSteeper-(steeper-theta)*period)
	left := 2 * math.Exp(-theta*period)
	probability := around(tail*chernoff, err+right+left, err)
	expectation := around(mean*chernoff, (err+right+left*chernoff)/theta+left*period, err/theta)
	if x.side > 0 {
		e.learnAbove(probability, expectation)
	} else {
		e.learnBelow(probability, expectation)
	}
}

// smallerTail returns the side of the capacity away from the mean, and the greatest tilt towards it.
// Where the upper tail cannot be tilted it returns the lower, which always can.
func (e *Evaluator) smallerTail() (tilted, float64) {
	limit := math.Inf(1)
	for _, t := range e.terms {
		limit = min(limit, e.kinds[t.Type].d.TiltLimit())
	}
	if e.mean < e.capacity && limit > 0 {
		return tilted{e, 1}, limit
	}
	return tilted{e, -1}, math.Inf(1)
}

// transformWork returns about the operations that one value of the sum's transform takes.
func (e *Evaluator) transformWork() float64 {
	work := 0.0
	for _, t := range e.terms {
		work += e.kinds[t.Type].transformWork()
	}
	return work
}

func (k *kind) transformWork() float64 { return transformWork + k.atoms*transformWork/10 }
