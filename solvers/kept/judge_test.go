package kept_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/kept"
	"github.com/stochknap/skp/solvers/sim"
)

var ctx = context.Background()

// judge is a plain recursion over real rooms, for weights that are all dist.Empirical.
// It shares no code with the package.
type judge struct{ kept.Problem }

func (j judge) samples(item int) []float64 { return j.Items[item].Weight.(dist.Empirical).Samples }

func (j judge) supply() []int {
	left := make([]int, len(j.Items))
	for i, item := range j.Items {
		if left[i] = -1; item.MaxCount != nil {
			left[i] = *item.MaxCount
		}
	}
	return left
}

// insert is the value of one insert. If again, a weight of 0 leads to the same insert.
func (j judge) insert(item int, room float64, again bool, next func(room float64) float64) float64 {
	sum, outcomes := 0.0, float64(len(j.samples(item)))
	for _, w := range j.samples(item) {
		if w == 0 && again {
			sum, outcomes = sum+j.Items[item].Value, outcomes-1
		} else if w <= room+1e-12*j.Capacity {
			sum += j.Items[item].Value + next(room-w)
		}
	}
	return sum / outcomes
}

// value is that of the policy that takes the best of the allowed items in each state.
func (j judge) value(left []int, room float64, allowed func([]int, float64, int) bool) float64 {
	known := map[string]float64{}
	var value func(left []int, room float64) float64
	value = func(left []int, room float64) float64 {
		key := fmt.Sprint(left, math.Round(1e11*room/(j.Capacity+1e-300)))
		best, ok := known[key]
		for i := 0; !ok && i < len(left); i++ {
			if left[i] != 0 && (allowed == nil || allowed(left, room, i)) {
				rest := slices.Clone(left)
				rest[i] = max(rest[i]-1, -1)
				next := func(room float64) float64 { return value(rest, room) }
				best = max(best, j.insert(i, room, left[i] < 0, next))
			}
		}
		known[key] = best
		return best
	}
	return value(left, room)
}

func (j judge) isGreedy(left []int, room float64, item int) bool {
	choice, most := -1, 0.0
	for i := range left {
		var gain, use float64
		for _, w := range j.samples(i) {
			if use += min(w, max(room, 1e-13*j.Capacity, 1e-99)); w <= room+1e-12*j.Capacity {
				gain += j.Items[i].Value
			}
		}
		if left[i] != 0 && gain/use > most*(1+1e-9) {
			choice, most = i, gain/use
		}
	}
	return item == choice
}

func (j judge) follow(order []kept.Step, room float64) float64 {
	known := map[[2]float64]float64{}
	var value func(s int, room float64) float64
	value = func(s int, room float64) float64 {
		key := [2]float64{float64(s), math.Round(1e11 * room / (j.Capacity + 1e-300))}
		if v, ok := known[key]; ok || s == len(order) {
			return v
		}
		step, at, next := order[s], room+1e-12*j.Capacity, s+1
		if step.Repeat {
			next = s
		}
		holds := func(r kept.Range) bool { return r.From <= at && at < r.Below }
		if slices.ContainsFunc(step.Take, holds) {
			known[key] = j.insert(step.Item, room, step.Repeat, func(r float64) float64 { return value(next, r) })
		} else {
			known[key] = value(s+1, room)
		}
		return known[key]
	}
	return value(0, room)
}

// bestOrder tries every order of a limited supply that starts with some items.
func (j judge) bestOrder(start, left []int) float64 {
	if slices.Max(left) == 0 {
		return j.follow(kept.Fixed(start...), j.Capacity)
	}
	best := 0.0
	for i := range left {
		if left[i] > 0 {
			left[i]--
			best = max(best, j.bestOrder(append(start, i), left))
			left[i]++
		}
	}
	return best
}

// smallProblem has weights of 0 and weights that never fit, supplies from none to unlimited, and
// units from tiny to huge. Unless onLattice, the weights share no step.
func smallProblem(rng *rand.Rand, onLattice bool) kept.Problem {
	unit := []float64{1, 0.1, 0.07, 3e-20, 7e15}[rng.IntN(5)]
	p := kept.Problem{Capacity: unit * float64(rng.IntN(30)) / 2}
	for range 1 + rng.IntN(4) {
		samples := make([]float64, 1+rng.IntN(3))
		for s := range samples {
			samples[s] = unit * float64([]int{0, 1, 2, 3, 4, 5, 7, 40}[rng.IntN(8)])
			if !onLattice {
				samples[s] *= 1 + rng.Float64()
			}
		}
		item := kept.Item{Weight: dist.Empirical{Samples: samples}}
		item.Value = float64(rng.IntN(20)) * []float64{1, 1, 1, 1e-9, 1e9}[rng.IntN(5)]
		if rng.IntN(4) > 0 || slices.Max(samples) == 0 {
			item.MaxCount = new(rng.IntN(4))
		}
		p.Items = append(p.Items, item)
	}
	return p
}

// randomOrder has ranges with gaps, so that its value need not rise with the room.
func randomOrder(rng *rand.Rand, p kept.Problem) []kept.Step {
	var order []kept.Step
	left := judge{p}.supply()
	for range 6 {
		if i := rng.IntN(len(left)); left[i] != 0 {
			step := kept.Step{Item: i, Take: kept.Always(), Repeat: left[i] < 0 && rng.IntN(2) == 0}
			if gap := p.Capacity * rng.Float64(); gap > 0 && rng.IntN(3) > 0 {
				step.Take = []kept.Range{{From: gap / 4, Below: gap}, {From: gap * 1.3, Below: math.Inf(1)}}
			}
			order, left[i] = append(order, step), left[i]-1
		}
	}
	return order
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// covers checks that a policy's error covers the truth, but for the judge's own rounding.
func covers(t *testing.T, what any, policy *kept.Policy, truth float64) {
	t.Helper()
	if !(math.Abs(policy.Value-truth) <= policy.Error+1e-14*truth) {
		t.Errorf("%+v: %.14g ± %.2g, and the truth is %.14g", what, policy.Value, policy.Error, truth)
	}
	if !(policy.UpperBound >= truth*(1-1e-14)) {
		t.Errorf("%+v: the bound %.14g is below %.14g", what, policy.UpperBound, truth)
	}
}

func simulates(t *testing.T, what any, policy *kept.Policy) {
	t.Helper()
	s := must(policy.Simulate(ctx, sim.Options{Samples: 20_000, Seed: 1}))
	if math.Abs(s.Mean-policy.Value) > 4.5*s.StdErr+policy.Error+1e-4*policy.Value {
		t.Errorf("%+v: the value is %g, and a simulation gives %g ± %.2g", what, policy.Value, s.Mean, s.StdErr)
	}
}
