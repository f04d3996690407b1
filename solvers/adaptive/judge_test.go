package adaptive_test

import (
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/dist"
)

// The judges in this file share no code with the solver. They measure weight and value in whole ticks.

// tickItem is a type whose weight is one of some equally likely numbers of ticks.
type tickItem struct {
	weights          []int64
	unitValue, value int64 // one of them is 0
}

type tickState struct{ remaining, held int64 }

// tickProblem is an instance with atoms only.
type tickProblem struct {
	capacity int64
	items    []tickItem
}

// scaled returns the problem with the given sizes of a tick of weight and of value.
func (p tickProblem) scaled(weightTick, valueTick float64) adaptive.Problem {
	scaled := adaptive.Problem{Capacity: float64(p.capacity) * weightTick}
	for _, it := range p.items {
		var samples []float64
		for _, w := range it.weights {
			samples = append(samples, float64(w)*weightTick)
		}
		item := adaptive.Item{Weight: dist.Empirical{Samples: samples}, UnitValue: float64(it.unitValue) * valueTick / weightTick}
		if it.value > 0 {
			item.Value = dist.Constant(float64(it.value) * valueTick)
		}
		scaled.Items = append(scaled.Items, item)
	}
	return scaled
}

// exactValue is Bellman's equation in rationals. If choose is not nil, it picks the action.
func (p tickProblem) exactValue(choose func(tickState) int) float64 {
	memo := map[tickState]*big.Rat{}
	var valueOf func(s tickState) *big.Rat
	valueOf = func(s tickState) *big.Rat {
		if memo[s] != nil {
			return memo[s]
		}
		best := big.NewRat(s.held, 1)
		for i, it := range p.items {
			if choose != nil && choose(s) != i {
				continue
			}
			mean := new(big.Rat)
			for _, w := range it.weights {
				if w <= s.remaining {
					mean.Add(mean, valueOf(tickState{s.remaining - w, s.held + it.unitValue*w + it.value}))
				}
			}
			mean.Quo(mean, big.NewRat(int64(len(it.weights)), 1))
			if choose != nil || mean.Cmp(best) > 0 {
				best = mean
			}
		}
		memo[s] = best
		return best
	}
	value, _ := valueOf(tickState{remaining: p.capacity}).Float64()
	return value
}

// drawTickProblem draws weights of about the given number of ticks, and a capacity at a reachable total or one tick beside it.
func drawTickProblem(rng *rand.Rand, size int64) tickProblem {
	var p tickProblem
	byUnit := rng.IntN(2) == 0
	for range 1 + rng.IntN(2) {
		it := tickItem{value: 1 + rng.Int64N(5)}
		if byUnit {
			it = tickItem{unitValue: 2 + rng.Int64N(4)}
		}
		for range 1 + rng.IntN(3) {
			it.weights = append(it.weights, size+rng.Int64N(2*size))
		}
		p.items = append(p.items, it)
	}
	for range 2 + rng.IntN(3) {
		weights := p.items[rng.IntN(len(p.items))].weights
		p.capacity += weights[rng.IntN(len(weights))]
	}
	p.capacity += []int64{0, 0, -1, 1}[rng.IntN(4)]
	return p
}

// constantAndUniform is the optimum, in closed form, with an item of weight 1 and value 1, and one whose weight is
// uniform on [lo, hi] and whose value is prize, where 2·lo exceeds the capacity so that it fits once at most.
// The policy inserts some whole weights, then the uniform or nothing, then all the whole weights that fit.
func constantAndUniform(capacity, lo, hi, prize float64) float64 {
	best := math.Floor(capacity)
	for before := 0.0; before <= capacity; before++ {
		fits := func(room float64) float64 { return min(max((room-lo)/(hi-lo), 0), 1) }
		value := (before + prize) * fits(capacity-before)
		for after := 1.0; after <= capacity; after++ {
			value += fits(capacity - before - after)
		}
		best = max(best, value)
	}
	return best
}

// oneExponential is the optimum for one exponential type, (3.5), in 400-bit arithmetic where floats would cancel.
func oneExponential(capacity, mean, unitValue float64) float64 {
	x := capacity / mean
	if x > 0.5 {
		return unitValue * mean * (x - math.Log(1+x))
	}
	sum := new(big.Float).SetPrec(400)
	power := big.NewFloat(-x).SetPrec(400)
	for n := 2.0; n < 80; n++ {
		power.Mul(power, big.NewFloat(-x))
		sum.Add(sum, new(big.Float).Quo(power, big.NewFloat(n)))
	}
	series, _ := sum.Float64()
	return unitValue * mean * series
}

// countedValue is the optimum for one type worth 1 an item whose weight is uniform on [lo, hi], where 3·lo
// exceeds the capacity: insert one, and then a second if twice its chance of fitting is more than 1.
func countedValue(capacity, lo, hi float64) float64 {
	const points = 200_000 // of the midpoint rule, whose error is then about 1e-11
	top := min(hi, capacity)
	sum := 0.0
	for i := range points {
		first := lo + (top-lo)*(float64(i)+0.5)/points
		sum += max(1, 2*min((capacity-first-lo)/(hi-lo), 1))
	}
	return sum / points * (top - lo) / (hi - lo)
}
