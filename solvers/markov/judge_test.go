package markov

import (
	"math"
	"sort"

	"github.com/stochknap/skp/solvers/dist"
)

// The judges in this file share no code with the solver.

// verdict is a judge's answer.
type verdict struct{ values, acceptBelow []float64 }

// judgeStep is the relative step of integrate. Its error is of the order of the square.
const judgeStep = 2e-4

// integrate solves the Bellman equation for exponential and constant gains, on held values in geometric
// progression. For an exponential gain of mean m, G(r) = E V1(r + R) obeys m·G' = G − V1.
func integrate(p Problem) verdict {
	n := len(p.Items)
	top, least := 0.0, math.Inf(1)
	for _, item := range p.Items {
		critical := item.Success * item.Value.Moments().Mean / (1 - item.Success)
		top = max(top, critical)
		least = min(least, critical)
	}
	last := int(math.Log1p(top/least)/judgeStep) + 2
	held := make([]float64, last+1)
	for k := range held {
		held[k] = least * math.Expm1(float64(k)*judgeStep)
	}
	v := verdict{make([]float64, n), make([]float64, n)}
	after := make([][]float64, n)
	expected, known, own, lead := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	slope := make([]float64, n) // of the lead of accepting over retiring
	for i, item := range p.Items {
		slope[i] = item.Success - 1
		after[i] = append(make([]float64, last), held[last])
		expected[i] = held[last] + item.Value.Moments().Mean
		lead[i] = item.Success*expected[i] - held[last]
	}
	for k := last - 1; k >= 0; k-- {
		r := held[k]
		step := held[k+1] - r
		for i, item := range p.Items { // G(r) = known + own·V1(r)
			after[i][k] = r
			if k+2 <= last {
				after[i][k] = max(r, after[i][k+1]-(after[i][k+2]-after[i][k+1])*math.Exp(-judgeStep))
			}
			switch gain := item.Value.(type) {
			case dist.Exponential:
				x := step / gain.Mean
				within := -math.Expm1(-x)
				own[i] = 1 - within/x
				known[i] = (1-within)*expected[i] + (within-own[i])*after[i][k+1]
			case dist.Constant:
				target := r + float64(gain)
				j := max(sort.SearchFloat64s(held, target), k+1)
				own[i] = 0
				known[i] = target
				if j > last {
					continue
				}
				lower := (held[j] - target) / (held[j] - held[j-1])
				known[i] = (1 - lower) * after[i][j]
				if j-1 == k {
					own[i] = lower
				} else {
					known[i] += lower * after[i][j-1]
				}
			}
		}
		for moved := true; moved; {
			moved = false
			for i, item := range p.Items {
				expected[i] = known[i] + own[i]*after[i][k]
				v.values[i] = max(r, item.Success*expected[i])
			}
			for i, row := range p.Transition {
				next := -p.ObserveCost
				for j, prob := range row {
					next += prob * v.values[j]
				}
				next = max(next, r)
				moved = moved || math.Abs(next-after[i][k]) > 1e-11*next
				after[i][k] = next
			}
		}
		for i, item := range p.Items {
			here := item.Success*expected[i] - r
			if here > 0 && v.acceptBelow[i] == 0 { // extrapolate from above, since the lead has a kink at its root
				v.acceptBelow[i] = held[k+1] - lead[i]/slope[i]
			}
			slope[i] = (lead[i] - here) / step
			lead[i] = here
		}
	}
	return v
}

// recursion is the plain recursion for discrete gains that are whole numbers, so held values are exact.
// It is optimal if it has no thresholds.
type recursion struct {
	Problem
	acceptBelow, continueBelow []float64
	memo                       map[recursionState]float64
}

type recursionState struct {
	kind        int
	held, small float64
}

// A run ends once gains of at most smallGain add up to smallTotal. That takes 80 successes,
// and at 0.6 each their chance is below 1e-17.
const smallGain, smallTotal = 3, 240

func (j recursion) arrival(i int, held, small float64) float64 {
	stop := 0.0
	for _, item := range j.Items {
		stop = max(stop, item.Success*item.Value.Moments().Mean/(1-item.Success))
	}
	if j.acceptBelow != nil {
		stop = j.acceptBelow[i]
	}
	if held >= stop || small >= smallTotal {
		return held
	}
	state := recursionState{i, held, small}
	if value, ok := j.memo[state]; ok {
		return value
	}
	value := 0.0
	gain := j.Items[i].Value.(dist.Discrete)
	for k, x := range gain.Values {
		total := small
		if x <= smallGain {
			total += x
		}
		value += j.Items[i].Success * gain.Probs[k] * j.after(i, held+x, total)
	}
	if j.acceptBelow == nil {
		value = max(value, held)
	}
	j.memo[state] = value
	return value
}

func (j recursion) after(i int, held, small float64) float64 {
	if j.continueBelow != nil && held >= j.continueBelow[i] {
		return held
	}
	value := -j.ObserveCost
	for next, prob := range j.Transition[i] {
		if prob > 0 {
			value += prob * j.arrival(next, held, small)
		}
	}
	if j.continueBelow == nil {
		return max(value, held)
	}
	return value
}
