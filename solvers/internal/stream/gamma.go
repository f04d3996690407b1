package stream

import "math"

// Gamma returns a function that draws gamma numbers of a positive shape and scale, by the method of Marsaglia and Tsang.
// With d = shape - 1/3 and t normal with variance 1/(9d), that proposes d(1+t)³ and rejects it with
// probability 1 - exp(-3d·r) ≤ 3d·r, where
//
//	r = t - t²/2 + t³/3 - log(1+t) = ∫₀ᵗ s³/(1+s) ds ≤ t⁴ / (4·min(1, 1+t)) ≤ t⁴ / (4(1-|t|)).
//
// This bound is so small that the leading bits of a uniform number settle most proposals. The spare bits
// of the word that gave t serve as those, so most draws take one word and no logarithm.
func Gamma(shape, scale float64) func(*Stream) float64 {
	if shape < 1 { // Gamma(a) is Gamma(a+1) times U^(1/a)
		larger := Gamma(shape+1, scale)
		return func(s *Stream) float64 { return larger(s) * math.Exp(math.Log(s.uniform())/shape) }
	}
	d := shape - 1.0/3
	spread := 1 / (3 * math.Sqrt(d))
	factor := d * scale
	squeeze := 0.75 * d * spareValues
	return func(s *Stream) float64 {
		word := s.word()
		l, x := pointInLayer(word)
		size := math.Abs(x)
		t := spread * x
		surelyAccepted := size < l.inner && spareBits(word)*(1-spread*size) > squeeze*(t*t)*(t*t)
		if !surelyAccepted {
			t = s.settleGamma(word, d, spread)
		}
		root := 1 + t
		return (factor * root) * (root * root)
	}
}

// settleGamma puts the proposal from a word to the exact test, and then new ones until one passes. It returns its t.
func (s *Stream) settleGamma(word uint64, d, spread float64) float64 {
	for ; ; word = s.word() {
		l, x := pointInLayer(word)
		if math.Abs(x) >= l.inner {
			x = s.normalAtEdge(l, x)
		}
		t := spread * x
		if t <= -1 {
			continue
		}
		u := (spareBits(word) + s.uniform()) / spareValues
		if u*(1-math.Abs(t)) > 0.75*d*(t*t)*(t*t) {
			return t
		}
		// The chance of rejection, 1 - exp(-y), is between y - y²/2 and y.
		y := 3 * d * (t - t*t/2 + t*t*t/3 - math.Log1p(t))
		if u > y || (u > y-y*y/2 && u > -math.Expm1(-y)) {
			return t
		}
	}
}
