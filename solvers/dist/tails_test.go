package dist_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/dist"
)

// The accuracy that the package comment promises.
const (
	tailTolerance = 1e-11
	leastTail     = 1e-300
)

// judgeDigits is how many bits of a tail the judge works out.
const judgeDigits = 100

// sides holds a quantity at or below a point, and above it.
type sides [2]number

func fromLower(lower, total number) sides { return sides{lower, sub(total, lower)} }
func fromUpper(upper, total number) sides { return sides{sub(total, upper), upper} }
func (s sides) scaled(by number) sides    { return sides{mul(s[0], by), mul(s[1], by)} }

// gammaSides returns the regularised incomplete gamma functions by the power series. It integrates
// the density instead where the series is too long, or the upper tail too small to take from 1.
func gammaSides(a, x number) sides {
	if x.Sign() <= 0 {
		return sides{num(0), num(1)}
	}
	lead := exp(sub(sub(mul(a, log(x)), x), logGamma(a))) // x times the density
	farAbove := rounded(x) > max(rounded(a), 15) && rounded(lead) < 1e-10
	if farAbove || rounded(a) > 1e4 {
		return gammaSidesByQuadrature(a, x, lead)
	}
	sum := num(0)
	term := quo(lead, a)
	for n := 1.0; n == 1 || !negligible(term, sum, judgeDigits); n++ {
		sum.Add(sum, term)
		term = quo(mul(term, x), add(a, num(n)))
	}
	return fromLower(sum, num(1))
}

// gammaSidesByQuadrature integrates the density at x·eᵛ over v, from 0 away from the shape. The
// integrand is lead·exp((a − x)v − x(eᵛ − 1 − v)), which is smooth and at most lead.
func gammaSidesByQuadrature(a, x, lead number) sides {
	excess := rounded(sub(x, a))
	at := rounded(x)
	unit := math.Copysign(1/(math.Abs(excess)+math.Sqrt(at)), excess)
	integral := integrate(0, 60, 60, func(u float64) complex128 {
		v := u * unit
		return complex(math.Exp(-excess*v-at*expRemainder(v)), 0)
	})
	tail := mul(lead, num(real(integral)*math.Abs(unit)))
	if unit < 0 {
		return fromLower(tail, num(1))
	}
	return fromUpper(tail, num(1))
}

// expRemainder returns eᵛ − 1 − v.
func expRemainder(v float64) float64 {
	if math.Abs(v) > 0.5 {
		return math.Expm1(v) - v
	}
	sum := 0.0
	term := v
	for n := 2.0; n < 20; n++ {
		term *= v / n
		sum += term
	}
	return sum
}

// normalSides uses that Z²/2 is a gamma variable of shape 1/2.
func normalSides(z number) sides {
	tail := shift(gammaSides(num(0.5), shift(mul(z, z), -1))[1], -1)
	if z.Sign() < 0 {
		return fromLower(tail, num(1))
	}
	return fromUpper(tail, num(1))
}

// binomialSides adds up the atoms on the side of k away from the mean.
func binomialSides(k, n float64, p number) sides {
	if k < 0 || k >= n {
		return fromLower(num(min(max(k+1, 0), 1)), num(1))
	}
	q := sub(num(1), p)
	if k+0.5 < n*rounded(p) {
		failures := binomialSides(n-k-1, n, q)
		return sides{failures[1], failures[0]}
	}
	j := k + 1
	logChoose := sub(logGamma(num(n+1)), add(logGamma(num(j+1)), logGamma(num(n-j+1))))
	term := exp(add(logChoose, add(mul(num(j), log(p)), mul(num(n-j), log(q)))))
	odds := quo(p, q)
	sum := num(0)
	for ; j == k+1 || !negligible(term, sum, judgeDigits); j++ {
		sum.Add(sum, term)
		term = quo(mul(mul(term, odds), num(n-j)), num(j+1))
	}
	return fromUpper(sum, num(1))
}

// trueParts returns the probability and partial mean of each side of a positive x.
func trueParts(d dist.Dist, x float64) (prob, moment sides) {
	one := num(1)
	n := math.Floor(x)
	switch d := d.(type) {
	case dist.Exponential:
		return trueParts(dist.Gamma{Shape: 1, Scale: d.Mean}, x)
	case dist.Gamma:
		a := num(d.Shape)
		y := quo(num(x), num(d.Scale))
		return gammaSides(a, y), gammaSides(add(a, one), y).scaled(mul(a, num(d.Scale)))
	case dist.Normal:
		z := quo(sub(num(x), num(d.Mean)), num(d.SD))
		prob = normalSides(z)
		spread := quo(mul(num(d.SD), exp(neg(shift(mul(z, z), -1)))), sqrt(twoPi()))
		moment = prob.scaled(num(d.Mean))
		return prob, sides{sub(moment[0], spread), add(moment[1], spread)}
	case dist.HalfNormal:
		z := quo(num(x), num(d.Sigma))
		y := shift(mul(z, z), -1)
		return gammaSides(num(0.5), y), gammaSides(one, y).scaled(quo(num(2*d.Sigma), sqrt(twoPi())))
	case dist.LogNormal:
		sigma := num(d.Sigma)
		z := quo(sub(log(num(x)), num(d.Mu)), sigma)
		return normalSides(z), normalSides(sub(z, sigma)).scaled(exp(add(num(d.Mu), shift(mul(sigma, sigma), -1))))
	case dist.Uniform:
		lo := num(d.Min)
		hi := num(d.Max)
		cut := num(min(max(x, d.Min), d.Max))
		density := quo(one, sub(hi, lo))
		squares := sides{sub(mul(cut, cut), mul(lo, lo)), sub(mul(hi, hi), mul(cut, cut))}
		return sides{sub(cut, lo), sub(hi, cut)}.scaled(density), squares.scaled(shift(density, -1))
	case dist.Triangular:
		return triangularParts(d, x)
	case dist.PERT:
		return pertParts(d, x)
	case dist.Weibull:
		return weibullParts(d, x)
	case dist.Poisson:
		count := func(n float64) sides {
			if n < 0 {
				return sides{num(0), one}
			}
			arrival := gammaSides(add(num(n), one), num(d.Mean))
			return sides{arrival[1], arrival[0]}
		}
		return count(n), count(n - 1).scaled(num(d.Mean))
	case dist.Binomial:
		trials := float64(d.Trials)
		p := num(d.P)
		return binomialSides(n, trials, p), binomialSides(n-1, trials-1, p).scaled(mul(num(trials), p))
	case dist.Geometric:
		mean := quo(one, num(d.P))
		upper := exp(mul(num(n), log(sub(one, num(d.P)))))
		return fromUpper(upper, one), fromUpper(mul(upper, add(num(n), mean)), mean)
	case dist.Discrete:
		prob = sides{num(0), num(0)}
		moment = sides{num(0), num(0)}
		for i, value := range d.Values {
			side := 0
			if value > x {
				side = 1
			}
			prob[side] = add(prob[side], num(d.Probs[i]))
			moment[side] = add(moment[side], mul(num(d.Probs[i]), num(value)))
		}
		rescale := quo(one, add(prob[0], prob[1]))
		return prob.scaled(rescale), moment.scaled(rescale)
	}
	panic("no judge for this distribution")
}

// cutPoint returns a positive point in the body of d or far out in either tail.
func cutPoint(rng *rand.Rand, d dist.Dist) float64 {
	m := d.Moments()
	score := (2*rng.Float64() - 1) * []float64{1, 6, 38}[rng.IntN(3)]
	x := m.Mean + score*math.Sqrt(m.Variance)
	switch d := d.(type) {
	case dist.LogNormal:
		return math.Exp(d.Mu + score*d.Sigma)
	case dist.Weibull:
		return d.Scale * math.Pow(either(rng, 1e-50, 690, 0.01, 30), 1/d.Shape)
	case dist.Triangular, dist.PERT:
		return nearAnEnd(rng, d)
	case dist.Gamma:
		if d.Shape < 1000 && rng.IntN(2) == 0 {
			x = m.Mean + d.Scale*either(rng, 1e-3, 700, 1, 10)
		}
	case dist.Poisson, dist.Binomial, dist.Geometric:
		x += score * rng.Float64()
	}
	if x <= 0 || rng.IntN(8) == 0 {
		return m.Mean * either(rng, 1e-20, 700, 0.3, 3)
	}
	return x
}

// checkParts returns the greatest relative error of the parts of d at x.
func checkParts(t *testing.T, d dist.Dist, x float64) (worst float64) {
	t.Helper()
	compare := func(name string, got, want, size, floor float64) {
		miss := math.Abs(got - want)
		if size > floor {
			worst = max(worst, miss/size)
		}
		if !(miss <= tailTolerance*max(size, floor)) {
			t.Errorf("%#v at %v: %s is %v, want %v", d, x, name, got, want)
		}
	}
	prob, moment := trueParts(d, x)
	mean := d.Moments().Mean
	for side, got := range []dist.Part{d.Below(x), d.Above(x)} {
		name := []string{"Below", "Above"}[side]
		want := dist.Part{Prob: rounded(prob[side]), Moment: rounded(moment[side])}
		compare(name+".Prob", got.Prob, want.Prob, want.Prob, leastTail)
		size := math.Abs(want.Moment)
		if _, signed := d.(dist.Normal); signed {
			size += mean * want.Prob
		}
		compare(name+".Moment", got.Moment, want.Moment, size, leastTail*max(mean, 1))
	}
	return worst
}

func TestPartsMatchWideArithmetic(t *testing.T) {
	for i, family := range families {
		t.Run(family.name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(2, uint64(i)))
			worst := 0.0
			for range soak.Rounds(200) {
				d := family.draw(rng)
				worst = max(worst, checkParts(t, d, cutPoint(rng, d)))
			}
			t.Logf("the greatest relative error is %.2g", worst)
		})
	}
}

// A series cut off after a fixed number of terms fails from about 4.5 standard deviations on.
func TestHugeShapesJustOutsideTheBody(t *testing.T) {
	checkParts(t, dist.Gamma{Shape: 1e8, Scale: 1}, 99954000)
	checkParts(t, dist.Poisson{Mean: 1e8}, 100046000)
	checkParts(t, dist.Poisson{Mean: 1e7}, 10014600)
}

func TestLogNormalNarrowerThanRounding(t *testing.T) {
	checkParts(t, dist.LogNormal{Mu: -53.847630699784766, Sigma: 8.937666362028463e-20}, 4.114064758331873e-24)
}

func TestManyValuesKeepTheirDigits(t *testing.T) {
	const count = 1_000_000
	d := dist.Empirical{Samples: slices.Repeat([]float64{0.1}, count)}
	if got := d.Below(1).Moment; math.Abs(got/0.1-1) > 1e-15 {
		t.Errorf("the mean of %d samples of 0.1 is %v", count, got)
	}
}

func TestPoissonDrawsZero(t *testing.T) {
	const draws = 400_000 // 18 zeros are expected
	rng := rand.New(rand.NewPCG(3, 3))
	zeros := 0
	for range draws {
		if (dist.Poisson{Mean: 10}).Rand(rng) == 0 {
			zeros++
		}
	}
	if zeros < 5 || zeros > 40 {
		t.Errorf("%d of %d draws are zero", zeros, draws)
	}
}
