package relax

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/load"
)

// memoryless bounds the risk against an exponential capacity of mean m. With Λ the Spread feature,
// P(S > w) ≥ 1 − exp(−Λ), so the risk is Cost·μ + (Penalty − Cost·m)(1 − exp(−Λ)) if S cannot be negative.
type memoryless struct {
	base
	tilt     float64   // θ ≥ 1/m, for the part of S below zero
	tilted   []float64 // ln E[exp(−θW)] by type; nil if no weight is normal
	negative float64   // what that part can take off the risk on the region
}

func newMemoryless(b base) *memoryless {
	m := &memoryless{base: b, tilt: math.Inf(1)}
	for i, d := range b.Weights {
		m.features[i][Spread] = -real(d.LogLaplace(complex(1/b.Capacity, 0)))
		if normal, ok := dist.AsNormal(d); ok {
			m.tilt = min(m.tilt, max(normal.Mean/(normal.SD*normal.SD), 1/b.Capacity))
		}
	}
	if !math.IsInf(m.tilt, 1) {
		for _, d := range b.Weights {
			m.tilted = append(m.tilted, real(d.LogLaplace(complex(m.tilt, 0))))
		}
	}
	return m
}

// Enter bounds E[m(exp(−S/m) − 1) + S; S < 0] by E[exp(−θS)]/(mθ²).
func (m *memoryless) Enter(region *Region) *Cut {
	m.region, m.negative = region, 0
	if m.tilted == nil || m.Cost == 0 {
		return nil
	}
	log, signed := 0.0, false
	visit := func(t load.Term, worst float64) {
		_, normal := dist.AsNormal(m.Weights[t.Type])
		log += float64(t.Count) * worst
		signed = signed || normal
	}
	for _, t := range region.Base {
		visit(t, m.tilted[t.Type])
	}
	for _, s := range region.Free {
		visit(load.Term{Type: int(s.Type), Count: int(s.Hi - s.Lo)}, max(m.tilted[s.Type], 0))
	}
	if signed {
		m.negative = m.Cost * math.Exp(min(log, 200)) / (m.Capacity * m.tilt * m.tilt)
	}
	return nil
}

func (m *memoryless) weight() float64 { return m.Penalty - m.Cost*m.Capacity }

func (m *memoryless) Tangent(at *Point) Plane {
	if m.Level > 0 { // the constraint is Λ ≤ −ln(1 − Level)
		return Plane{Slope: Point{Spread: m.Level / -math.Log1p(-m.Level)}}
	}
	lo, hi := m.region.Min[Spread], m.region.Max[Spread]
	if lo < -30 { // exp(−Λ) says nothing about a total that is this often negative
		return Plane{}
	}
	// 1 − exp(−Λ) is concave: below its tangents and above its chord.
	from := min(max(at[Spread], lo), hi)
	slope := math.Exp(-from)
	if m.weight() > 0 && hi > lo {
		from, slope = lo, math.Exp(-lo)*-math.Expm1(lo-hi)/(hi-lo)
	}
	return Plane{m.weight()*(-math.Expm1(-from)-slope*from) - m.negative, Point{Mean: m.Cost, Spread: m.weight() * slope}}
}

func (m *memoryless) Slack(at *Point) Slack {
	slack := Slack{Rest: m.negative}
	if m.Level == 0 {
		plane := m.Tangent(at)
		slack.ByFeature[Spread] = m.Cost*at[Mean] - m.weight()*math.Expm1(-max(at[Spread], -30)) - m.negative - plane.At(at)
	}
	return slack
}
