package stream

import "math"

// Gamma draws gamma numbers by the method of Marsaglia and Tsang. With d = shape - 1/3 and t normal with
// variance 1/(9d), it proposes d(1+t)³ and accepts with probability exp(-3d·r), where
//
//	r = t - t²/2 + t³/3 - log(1+t) = ∫₀ᵗ s³/(1+s) ds ≤ t⁴ / (4·min(1, 1+t)).
//
// The bound on r settles nearly every proposal without a logarithm.
type Gamma struct {
	d      float64
	spread float64 // the standard deviation of t
	factor float64 // d times the scale
	power  float64 // 1/shape if the shape is below 1, and otherwise 0
}

// NewGamma prepares the draws for a positive shape and scale.
func NewGamma(shape, scale float64) *Gamma {
	g := &Gamma{}
	if shape < 1 { // Gamma(a) is Gamma(a+1) times U^(1/a)
		g.power = 1 / shape
		shape++
	}
	g.d = shape - 1.0/3
	g.spread = 1 / (3 * math.Sqrt(g.d))
	g.factor = g.d * scale
	return g
}

// Draw returns one value.
func (g *Gamma) Draw(s *Stream) float64 {
	// The common case of Stream.Normal is repeated here, since the compiler does not inline it.
	l, x := pointInLayer(s.word())
	if math.Abs(x) >= l.inner {
		x = s.normalAtEdge(l, x)
	}
	t := g.spread * x
	u := s.uniform()
	least := 1 + (t-math.Abs(t))/2 // min(1, 1+t) without a branch
	surelyAccepted := u*least > 0.75*g.d*(t*t)*(t*t)
	if !surelyAccepted && !g.accepts(t, u) {
		return g.Draw(s)
	}
	value := g.factor * (1 + t) * (1 + t) * (1 + t)
	if g.power != 0 {
		value *= math.Exp(g.power * math.Log(s.uniform()))
	}
	return value
}

// accepts is the exact test of a proposal t by a uniform u.
func (g *Gamma) accepts(t, u float64) bool {
	if t <= -1 {
		return false
	}
	r := t - t*t/2 + t*t*t/3 - math.Log1p(t)
	return u > -math.Expm1(-3*g.d*r)
}
