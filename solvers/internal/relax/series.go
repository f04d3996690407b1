package relax

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// added returns the range of a feature over the items taken beyond the base.
func (w *wave) added(f int) interval {
	r := w.region
	return interval{r.Min[f] - r.Origin[f], r.Max[f] - r.Origin[f]}
}

func (w *wave) Enter(region *Region) *Cut {
	w.region, w.slack = region, Slack{}
	g := w.grid()
	w.random = w.random[:0]
	if !w.transformAll(g) {
		return nil
	}
	for _, s := range region.Free {
		if t, f := w.transform(g, int(s.Type)), &w.features[s.Type]; f[Spread] > 0 {
			w.random = append(w.random, member{t, f[Skew] / f[Spread], !w.atomic[s.Type], f[Spread] * float64(s.Hi-s.Lo)})
		}
	}
	if len(w.random) == 0 {
		w.random = append(w.random, member{waveType: &waveType{envelope: make([]float64, len(g.bandWeight))}})
	}
	w.scratch = slices.Grow(w.scratch[:0], 3*len(g.bandWeight))[:3*len(g.bandWeight)]
	fixed := waveType{envelope: w.scratch[:len(g.bandWeight)]} // the base's transform, not divided by its variance
	clear(fixed.envelope)
	for _, term := range region.Base {
		t, count := w.transform(g, term.Type), float64(term.Count)
		for j, log := range t.log {
			fixed.log[j] += numeric.Scale(count, log)
		}
		kernel.Axpy(fixed.envelope, count*w.features[term.Type][Spread], t.envelope)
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

// transformAll transforms every type of the region. It reports false if time ran out first.
func (w *wave) transformAll(g *waveGrid) bool {
	ready := func(i int) bool {
		return g.types[i] != nil || w.ctx.Err() == nil && w.transform(g, i) != nil
	}
	for _, t := range w.region.Base {
		if !ready(t.Type) {
			return false
		}
	}
	for _, s := range w.region.Free {
		if !ready(int(s.Type)) {
			return false
		}
	}
	return true
}

// most returns the greatest sum of a rate times each free type's Spread, given their total and each one's supply.
func (w *wave) most(spread interval, rate func(*member) float64) float64 {
	w.sources = w.sources[:0]
	for i := range w.random {
		w.sources = append(w.sources, source{rate(&w.random[i]), w.random[i].supply})
	}
	return most(w.sources, spread)
}

// between returns the range of that sum.
func (w *wave) between(spread interval, rate func(*member) float64) interval {
	hi := w.most(spread, rate)
	for i := range w.sources {
		w.sources[i].rate = -w.sources[i].rate
	}
	return interval{-most(w.sources, spread), hi}
}

// worthRefining is the loss in one term from which a slower and sharper bound on it pays.
func (w *wave) worthRefining() float64 {
	return 2e-3 * cmp.Or(w.Level, 0.1*(w.Penalty+w.Cost*math.Sqrt(w.region.Max[Spread])))
}

// boundBands takes the high harmonics and the wrapped left tail off the cut.
func (w *wave) boundBands(g *waveGrid, fixed *waveType) {
	// The slowest decay for a unit of variance: of all types, and of those with a density.
	bands := len(g.bandWeight)
	slowest := [2][]float64{w.scratch[bands : 2*bands], w.scratch[2*bands:]}
	for b := range bands {
		slowest[0][b], slowest[1][b] = -1e200, -1e200
	}
	tilted := 0.0
	for _, m := range w.random {
		kernel.Max(slowest[0], m.envelope)
		if tilted = max(tilted, m.tilted); m.smooth {
			kernel.Max(slowest[1], m.envelope)
		}
	}
	variance, smooth := w.added(Spread), w.added(Smooth)
	smoothLo := max(smooth.lo, 0)
	var lost, lostIfLarge, lostIfSmooth float64
	for b, weight := range g.bandWeight {
		modulus := func(variance, smooth float64) float64 {
			return weight * math.Exp(fixed.envelope[b]+max(variance-smooth, 0)*slowest[0][b]+smooth*slowest[1][b])
		}
		term, relief := modulus(variance.lo, smoothLo), 1.0
		if term <= 1e-9*weight {
			w.cut.Const -= term
			continue
		} else if term > w.worthRefining() { // the slowest type may be in short supply
			relief = min(weight*math.Exp(fixed.envelope[b]+w.most(variance, func(m *member) float64 { return m.envelope[b] }))/term, 1)
		}
		lost += relief * term
		lostIfLarge += relief * modulus(variance.mid(), smoothLo)
		lostIfSmooth += relief * modulus(variance.mid(), max(smooth.mid(), 0))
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
	skew := w.added(Skew).meet(w.between(variance, func(m *member) float64 { return m.skew }))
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
		if greatest := size * math.Exp(real(fixed.log[j])+plain[0].times(variance).hi); greatest <= 1e-8*size {
			w.cut.Const -= greatest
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
		rest := [2]interval{residual[0].times(variance), residual[1].times(variance)}
		unexplained := variance.mid() * math.Hypot(residual[0].radius(), residual[1].radius())
		if size*math.Exp(real(fixed.log[j])+plain[0].times(variance).hi)*min(unexplained, 1) > 5*w.worthRefining() {
			rest[0] = w.between(variance, func(m *member) float64 { return real(m.centred[j]) - m.skew*real(beta) })
			rest[1] = w.between(variance, func(m *member) float64 { return imag(m.centred[j]) - m.skew*imag(beta) })
			unexplained = min(unexplained, math.Hypot(rest[0].radius(), rest[1].radius()))
		}
		modulus := plain[0].times(variance).meet(rest[0].plus(skew.scaled(real(beta))))
		phase := plain[1].times(variance).meet(rest[1].plus(skew.scaled(imag(beta)))).plus(mean.scaled(g.frequency(j)))

		// |exp(Δ) − 1 − Δ| ≤ |Δ|²·(eᵃ − 1 − a)/a² when Re Δ ≤ a.
		centre, a, b := complex(modulus.mid(), phase.mid()), modulus.radius(), phase.radius()
		greatest := size * math.Exp(real(fixed.log[j])+max(modulus.hi, modulus.lo))
		curvature := 0.5 // this and the next are relative to the greatest modulus
		if a > 1e-3 {
			curvature = (1 - math.Exp(-a)*(1+a)) / (a * a)
		}
		lost := greatest
		if remainder := greatest * (a*a + b*b) * curvature; remainder < greatest {
			term := coef * cmplx.Exp(fixed.log[j]+centre)
			w.cut.Const += real(term * (1 - centre))
			gradient[j], lost = cmplx.Conj(term), remainder
		}
		w.cut.Const -= lost

		var share Slack
		share.ByFeature[Mean] = mean.radius() * g.frequency(j)
		share.ByFeature[Spread] = variance.radius() * math.Hypot(plain[0].mid(), plain[1].mid())
		share.Rest = unexplained
		share.ByFeature[Skew] = skew.radius() * cmplx.Abs(beta)
		if total := share.ByFeature[Mean] + share.ByFeature[Spread] + share.ByFeature[Skew] + share.Rest; total > 0 {
			w.slack.ByFeature.Add(lost/total, &share.ByFeature)
			w.slack.Rest += lost / total * share.Rest
		}
	}
}
