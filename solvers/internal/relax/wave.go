package relax

import (
	"math"
	"math/cmplx"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// wave bounds the risk for any weights. A square wave lies below the step at w, but for the far
// left tail, and a triangle wave below |x − w|. Their expectations are short Fourier series in
// φ(t) = exp(Λ(t)), and Λ is linear in the counts. On a region the features confine each Λ(t)
// to a small rectangle, where exp is linear up to a remainder of second order.
type wave struct {
	base
	atomic     []bool
	allAtomic  bool
	lattice    float64 // the common step of the atomic types, or 0
	grids      map[gridKey]*waveGrid
	transforms int

	cut    Cut
	slack  Slack
	random []member // the free types that have a variance
}

type member struct {
	*waveType
	skew   float64 // third cumulant over variance
	smooth bool
}

// maxTransforms bounds the cache at about 64 MB.
const maxTransforms = 100_000

func newWave(b base) *wave {
	w := &wave{base: b, atomic: make([]bool, len(b.Weights))}
	var atoms []dist.Dist
	mixed := false
	for i, d := range b.Weights {
		w.features[i][Skew] = d.Moments().Third
		if w.atomic[i] = law.IsAtomic(d); w.atomic[i] {
			atoms, mixed = append(atoms, d), mixed || w.features[i][Spread] > 0
		}
	}
	for i := range b.Weights {
		if mixed && !w.atomic[i] {
			w.features[i][Smooth] = w.features[i][Spread]
		}
	}
	w.lattice, _ = law.Step(atoms...)
	w.allAtomic = len(atoms) == len(b.Weights)
	return w
}

// Tangent uses the first two moments: Cantelli's inequality and Jensen's.
func (w *wave) Tangent(at *Point) (plane Plane) {
	if surplus := w.region.Min[Mean] - w.Capacity*(1+numeric.FitSlack); surplus > 0 {
		plane.Const = w.Penalty * surplus * surplus / (surplus*surplus + w.region.Max[Spread])
	}
	if at[Mean] > w.Capacity {
		plane.add(w.Cost, Plane{-w.Capacity * (1 + numeric.FitSlack), Point{Mean: 1}})
	}
	return plane
}

func (w *wave) Slack(*Point) Slack { return w.slack }

// grid picks the mode and a half-period that clears the bulk of every total in the region.
func (w *wave) grid() *waveGrid {
	r := w.region
	var atoms, densities bool
	note := func(i int) {
		atoms, densities = atoms || w.atomic[i] && w.features[i][Spread] > 0, densities || !w.atomic[i]
	}
	for _, t := range r.Base {
		note(t.Type)
	}
	for _, s := range r.Free {
		note(int(s.Type))
	}
	_, sd := w.deviations()
	half := max(w.Capacity-r.Min[Mean], r.Max[Mean]-w.Capacity, 1e-9*w.Capacity, 1e-40) + 5*sd
	key := gridKey{smoothMode, int(math.Ceil(2 * math.Log2(half)))}
	if atoms || !densities {
		key.mode = noiseMode
		if !densities && math.Exp2(float64(key.level)/2) <= 2*w.lattice*lastHarmonic {
			key.mode = latticeMode
		}
	}
	if w.grids == nil || w.transforms > maxTransforms {
		w.grids, w.transforms = map[gridKey]*waveGrid{}, 0
	}
	if w.grids[key] == nil {
		w.grids[key] = w.newGrid(key)
	}
	return w.grids[key]
}

// interval is a closed range of numbers.
type interval struct{ lo, hi float64 }

var nothing = interval{math.Inf(1), math.Inf(-1)}

func (a interval) mid() float64    { return (a.lo + a.hi) / 2 }
func (a interval) radius() float64 { return max(a.hi-a.lo, 0) / 2 }

func (a interval) plus(b interval) interval { return interval{a.lo + b.lo, a.hi + b.hi} }

func (a interval) meet(b interval) interval { return interval{max(a.lo, b.lo), min(a.hi, b.hi)} }

func (a interval) scaled(x float64) interval {
	if x < 0 {
		return interval{x * a.hi, x * a.lo}
	}
	return interval{x * a.lo, x * a.hi}
}

// times multiplies by an interval that is not negative.
func (a interval) times(b interval) interval {
	return interval{min(a.lo*b.lo, a.lo*b.hi), max(a.hi*b.lo, a.hi*b.hi)}
}

func (a *interval) include(x float64) {
	if x < a.lo {
		a.lo = x
	}
	if x > a.hi {
		a.hi = x
	}
}

// added returns the range of a feature over the items taken beyond the base.
func (w *wave) added(f int) interval {
	r := w.region
	return interval{r.Min[f] - r.Origin[f], r.Max[f] - r.Origin[f]}
}

func (w *wave) Enter(region *Region) *Cut {
	w.region, w.slack = region, Slack{}
	g := w.grid()
	w.random = w.random[:0]
	for _, s := range region.Free {
		if t, f := w.transform(g, int(s.Type)), &w.features[s.Type]; f[Spread] > 0 {
			w.random = append(w.random, member{t, f[Skew] / f[Spread], !w.atomic[s.Type]})
		}
	}
	if len(w.random) == 0 {
		w.random = append(w.random, member{waveType: &waveType{}})
	}
	var fixed waveType // the base's transform, not divided by its variance
	for _, term := range region.Base {
		t, count := w.transform(g, term.Type), float64(term.Count)
		for j, log := range t.log {
			fixed.log[j] += numeric.Scale(count, log)
		}
		kernel.Axpy(fixed.envelope[:], count*w.features[term.Type][Spread], t.envelope[:])
		fixed.tilted += count * w.features[term.Type][Spread] * t.tilted
	}

	w.cut.Const = g.constant + w.Cost*region.Origin[Mean]/2 - 1e-11*(w.Penalty+w.Cost*max(g.half, w.Capacity))
	w.boundBands(g, &fixed)
	var gradient [linearHarmonics]complex128
	w.linearise(g, &fixed, &gradient)
	w.cut.Slope = w.cut.Slope[:0]
	for _, s := range region.Free {
		w.cut.Slope = append(w.cut.Slope, w.Cost*w.features[s.Type][Mean]/2+kernel.RealDot(gradient[:], g.types[s.Type].log[:]))
	}
	return &w.cut
}

// boundBands takes the high harmonics and the wrapped left tail off the cut.
func (w *wave) boundBands(g *waveGrid, fixed *waveType) {
	var slowest [2][bands]float64 // the slowest decay for a unit of variance: of all types, and of those with a density
	for b := range bands {
		slowest[0][b], slowest[1][b] = -1e200, -1e200
	}
	tilted := 0.0
	for _, m := range w.random {
		kernel.Max(slowest[0][:], m.envelope[:])
		if tilted = max(tilted, m.tilted); m.smooth {
			kernel.Max(slowest[1][:], m.envelope[:])
		}
	}
	variance, smooth := w.added(Spread), w.added(Smooth)
	smoothLo := max(smooth.lo, 0)
	var lost, lostIfLarge, lostIfSmooth float64
	for b, weight := range g.bandWeight {
		modulus := func(variance, smooth float64) float64 {
			return weight * math.Exp(fixed.envelope[b]+max(variance-smooth, 0)*slowest[0][b]+smooth*slowest[1][b])
		}
		if term := modulus(variance.lo, smoothLo); term > 1e-9*weight {
			lost, lostIfLarge, lostIfSmooth = lost+term, lostIfLarge+modulus(variance.mid(), smoothLo), lostIfSmooth+modulus(variance.mid(), max(smooth.mid(), 0))
		} else {
			w.cut.Const -= term
		}
	}
	w.slack.ByFeature[Spread] += lost - lostIfLarge
	w.slack.ByFeature[Smooth] += lostIfLarge - lostIfSmooth
	w.slack.Rest += lostIfSmooth

	wrapped := w.Penalty * math.Exp(min(g.tilt*(g.wrap-w.region.Min[Mean])+fixed.tilted+max(variance.hi, 0)*tilted, 0))
	w.slack.Rest += wrapped
	w.cut.Const -= lost + wrapped
}

// linearise adds the low harmonics to the cut's constant, and sets the conjugate of the gradient in each Λ(t).
func (w *wave) linearise(g *waveGrid, fixed *waveType, gradient *[linearHarmonics]complex128) {
	skews, meanSkew, scatter := nothing, 0.0, 0.0
	for _, m := range w.random {
		skews.include(m.skew)
		meanSkew += m.skew / float64(len(w.random))
	}
	for _, m := range w.random {
		scatter += (m.skew - meanSkew) * (m.skew - meanSkew)
	}
	mean, variance := w.added(Mean), w.added(Spread)
	variance.lo, variance.hi = max(variance.lo, 0), max(variance.hi, 0)
	skew := w.added(Skew).meet(skews.times(variance))
	skew.hi = max(skew.lo, skew.hi)

	for j, coef := range g.coef {
		// A type's centred log-transform is beta·(its third cumulant) + (its variance)·(a residual).
		var beta complex128
		plain := [2]interval{nothing, nothing}
		for _, m := range w.random {
			y := m.centred[j]
			beta += numeric.Scale(m.skew-meanSkew, y)
			plain[0].include(real(y))
			plain[1].include(imag(y))
		}
		size := cmplx.Abs(coef)
		if most := size * math.Exp(real(fixed.log[j])+plain[0].times(variance).hi); most <= 1e-8*size {
			w.cut.Const -= most
			continue
		}
		if skews.radius() > 1e-9*math.Abs(meanSkew) && scatter > 0 {
			beta = numeric.Scale(1/scatter, beta)
		} else {
			beta = 0
		}
		residual := [2]interval{nothing, nothing}
		for _, m := range w.random {
			y := m.centred[j] - numeric.Scale(m.skew, beta)
			residual[0].include(real(y))
			residual[1].include(imag(y))
		}
		modulus := plain[0].times(variance).meet(residual[0].times(variance).plus(skew.scaled(real(beta))))
		phase := plain[1].times(variance).meet(residual[1].times(variance).plus(skew.scaled(imag(beta)))).plus(mean.scaled(g.frequency(j)))

		// |exp(Δ) − 1 − Δ| ≤ |Δ|²·(eᵃ − 1 − a)/a² when Re Δ ≤ a.
		centre, a, b := complex(modulus.mid(), phase.mid()), modulus.radius(), phase.radius()
		most := size * math.Exp(real(fixed.log[j])+max(modulus.hi, modulus.lo))
		curvature := 0.5 // this and the next are relative to the greatest modulus
		if a > 1e-3 {
			curvature = (1 - math.Exp(-a)*(1+a)) / (a * a)
		}
		lost := most
		if remainder := most * (a*a + b*b) * curvature; remainder < most {
			term := coef * cmplx.Exp(fixed.log[j]+centre)
			w.cut.Const += real(term * (1 - centre))
			gradient[j], lost = cmplx.Conj(term), remainder
		}
		w.cut.Const -= lost

		var share Slack
		share.ByFeature[Mean] = mean.radius() * g.frequency(j)
		share.ByFeature[Spread] = variance.radius() * math.Hypot(plain[0].mid(), plain[1].mid())
		share.Rest = variance.mid() * math.Hypot(residual[0].radius(), residual[1].radius())
		share.ByFeature[Skew] = skew.radius() * cmplx.Abs(beta)
		if total := share.ByFeature[Mean] + share.ByFeature[Spread] + share.ByFeature[Skew] + share.Rest; total > 0 {
			w.slack.ByFeature.Add(lost/total, &share.ByFeature)
			w.slack.Rest += lost / total * share.Rest
		}
	}
}
