package relax

import "math"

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

// source supplies up to an amount, at a rate for each unit.
type source struct{ rate, amount float64 }

// most returns the greatest Σ rate·x with 0 ≤ x ≤ amount and Σ x in total. It reorders the sources.
// Whatever the threshold λ, that is at most λ·Σx + Σ amount·(rate − λ)⁺, so the search for λ cannot make it wrong.
func most(sources []source, total interval) float64 {
	need := 0.0
	for _, s := range sources {
		if s.rate > 0 {
			need += s.amount
		}
	}
	threshold := 0.0
	if need < total.lo || need > total.hi {
		need = min(max(need, total.lo), total.hi)
		for rest := sources; len(rest) > 0; { // a weighted quickselect, from the highest rate down
			last := len(rest) - 1
			rest[last/2], rest[last] = rest[last], rest[last/2]
			threshold = rest[last].rate
			split, above := 0, 0.0
			for i, s := range rest[:last] {
				if s.rate > threshold {
					rest[i], rest[split] = rest[split], s
					split, above = split+1, above+s.amount
				}
			}
			if above >= need && split > 0 {
				rest = rest[:split]
			} else if need -= above + rest[last].amount; need > 0 {
				rest = rest[split:last]
			} else {
				break
			}
		}
	}
	sum := max(threshold*total.lo, threshold*total.hi)
	for _, s := range sources {
		if s.rate > threshold {
			sum += s.amount * (s.rate - threshold)
		}
	}
	return sum
}
