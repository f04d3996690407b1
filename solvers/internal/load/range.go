package load

import "math"

// Estimate is a best guess. It may rank vectors and be printed, but it proves nothing. It is a type
// of its own so that the compiler refuses to compare it with a limit of a Range.
type Estimate float64

// Range holds proven limits on a number, and a guess between them.
type Range struct {
	Lo, Hi float64
	Guess  Estimate
}

// Exactly returns the range that holds only x.
func Exactly(x float64) Range { return Range{Lo: x, Hi: x, Guess: Estimate(x)} }

// around returns the range from below under x to above over it.
func around(x, below, above float64) Range {
	return Range{Lo: x - below, Hi: x + above, Guess: Estimate(x)}
}

// difference returns the range of a − b, where each has a few bits of rounding that may be large beside the result.
func difference(a, b float64) Range {
	const lastBits = 1e-15
	allowance := lastBits * (math.Abs(a) + math.Abs(b))
	return around(a-b, allowance, allowance)
}

// Width returns Hi − Lo.
func (r Range) Width() float64 { return r.Hi - r.Lo }

// Reach returns how far the truth can be from the guess.
func (r Range) Reach() float64 { return max(r.Hi-float64(r.Guess), float64(r.Guess)-r.Lo) }

// Within reports whether the width is at most the given fraction of the number's size.
func (r Range) Within(relative float64) bool {
	return r.Width() <= relative*min(math.Abs(r.Lo), math.Abs(r.Hi))
}

// Times returns the range of factor times the number.
func (r Range) Times(factor float64) Range {
	lo, hi := factor*r.Lo, factor*r.Hi
	return Range{Lo: min(lo, hi), Hi: max(lo, hi), Guess: Estimate(factor) * r.Guess}
}

// Plus returns the range of the sum of two numbers.
func (r Range) Plus(other Range) Range {
	return Range{Lo: r.Lo + other.Lo, Hi: r.Hi + other.Hi, Guess: r.Guess + other.Guess}
}

func (r Range) complement() Range { return Exactly(1).Plus(r.Times(-1)) }

// meet combines two ranges of one number. The guess is that of the narrower.
func (r Range) meet(other Range) Range {
	if math.IsNaN(other.Width()) {
		return r
	}
	narrower := r
	if other.Width() <= r.Width() {
		narrower = other
	}
	lo, hi := max(r.Lo, other.Lo), min(r.Hi, other.Hi)
	if lo > hi { // they miss each other by rounding
		return narrower
	}
	return Range{Lo: lo, Hi: hi, Guess: min(max(narrower.Guess, Estimate(lo)), Estimate(hi))}
}

// clamp moves the range into [0, ceiling].
func (r Range) clamp(ceiling float64) Range {
	inside := func(x float64) float64 { return min(max(x, 0), ceiling) }
	return Range{Lo: inside(r.Lo), Hi: inside(r.Hi), Guess: Estimate(inside(float64(r.Guess)))}
}

// Tails are P(S ≤ w), P(S > w) and E[(S − w)⁺]. Both probabilities are kept, since either may be tiny.
type Tails struct {
	Fit, Over, Excess Range
	Certain           bool // every possible total fits; Over can also be zero by underflow
}

// Unknown holds the ranges that are true of any load.
var Unknown = Tails{Fit: Range{Hi: 1}, Over: Range{Hi: 1}, Excess: Range{Hi: math.MaxFloat64}}

// Meet combines two evaluations of one load.
func (t Tails) Meet(other Tails) Tails {
	return Tails{
		Fit:     t.Fit.meet(other.Fit.clamp(1)),
		Over:    t.Over.meet(other.Over.clamp(1)),
		Excess:  t.Excess.meet(other.Excess.clamp(math.Inf(1))),
		Certain: t.Certain || other.Certain,
	}
}

// exact returns tails whose only error is floating-point rounding.
func exact(fit, over, excess float64) Tails {
	return Tails{Fit: Exactly(min(fit, 1)), Over: Exactly(min(over, 1)), Excess: Exactly(max(excess, 0))}
}
