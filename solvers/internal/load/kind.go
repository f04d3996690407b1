package load

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
)

// negligible lists the tail probabilities at which a weight's window may end. A method takes the first
// that is small beside the answer, and adds what it leaves out to its range.
var negligible = [...]float64{1e-12, 1e-18, 1e-32, 1e-64, 1e-128, 1e-300}

const deepest = len(negligible) - 1

// window is an interval outside which a weight lies with at most a negligible probability on each side.
type window struct{ lo, hi float64 }

// kind is what is known about one weight.
type kind struct {
	dist.Moments
	d        dist.Dist
	lo, hi   float64
	atomic   bool
	normal   bool
	step     float64 // of the lattice that holds its atoms; 0 if there is none
	atoms    float64 // about how many atoms matter
	decay    float64 // −ln E[exp(−W/m)] for an exponential capacity of mean m
	windows  []window
	spectrum spectrum
}

func newKind(d dist.Dist) kind {
	k := kind{d: d, Moments: d.Moments(), atomic: law.IsAtomic(d)}
	k.lo, k.hi = d.Support()
	_, k.normal = d.(dist.Normal)
	if k.atomic {
		k.step, _ = law.Step(d)
		k.atoms = min(k.hi+1, k.Mean+40*math.Sqrt(k.Variance)+150)
		if table, ok := d.(dist.Discrete); ok {
			k.atoms = float64(len(table.Values))
		}
	}
	return k
}

// window returns the window for negligible[depth].
func (k *kind) window(depth int) window {
	for len(k.windows) <= depth {
		k.windows = append(k.windows, windowOf(k.d, negligible[len(k.windows)]))
	}
	return k.windows[depth]
}

// windowOf widens an interval about the mean until each tail outside it is at most prob.
func windowOf(d dist.Dist, prob float64) window {
	const growth = 1.2
	lo, hi := d.Support()
	if _, listed := d.(dist.Discrete); listed || lo == hi {
		return window{lo, hi}
	}
	m := d.Moments()
	down := 4 * math.Sqrt(m.Variance)
	for m.Mean-down > lo && d.Below(m.Mean-down).Prob > prob {
		down *= growth
	}
	up := 4 * math.Sqrt(m.Variance)
	for m.Mean+up < hi && d.Above(m.Mean+up).Prob > prob {
		up *= growth
	}
	return window{max(lo, m.Mean-down), min(hi, m.Mean+up)}
}

// hasManyAtomsByFormula reports whether a tail of the weight is quicker to compute than its atoms are to list.
func (k *kind) hasManyAtomsByFormula() bool {
	const many = 2000
	_, listed := k.d.(dist.Discrete)
	return !listed && k.atoms > many
}

// asGamma returns the weight as a gamma distribution, if it is one.
func (k *kind) asGamma() (dist.Gamma, bool) {
	if exponential, ok := k.d.(dist.Exponential); ok {
		return dist.Gamma{Shape: 1, Scale: exponential.Mean}, true
	}
	gamma, ok := k.d.(dist.Gamma)
	return gamma, ok
}

// tiltLimit returns a θ up to which E[exp(θW)] is finite and can be computed. It is 0 if there is none.
func (k *kind) tiltLimit() float64 {
	const maxExponent = 300 // its square is still a float64
	if gamma, ok := k.asGamma(); ok {
		return 1 / gamma.Scale
	}
	switch d := k.d.(type) {
	case dist.Normal:
		return math.Inf(1)
	case dist.Uniform, dist.Discrete:
		return maxExponent / (k.hi - k.lo)
	case dist.Poisson, dist.Binomial:
		return maxExponent
	case dist.Geometric:
		return -math.Log1p(-d.P)
	}
	return 0
}

// modeOf returns a point up to which a density never falls, and from which it never rises.
func modeOf(d dist.Dist) float64 {
	switch d := d.(type) {
	case dist.Normal:
		return d.Mean
	case dist.Gamma:
		return max(d.Shape-1, 0) * d.Scale
	case dist.LogNormal:
		return math.Exp(d.Mu - d.Sigma*d.Sigma)
	}
	lo, _ := d.Support()
	return lo
}
