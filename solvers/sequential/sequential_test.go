package sequential_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/sequential"
	"github.com/stochknap/skp/solvers/sim"
)

var reveals = []sequential.Reveal{sequential.After, sequential.Before}

// score solves the problem, or follows the bands if there are any.
func score(t *testing.T, p sequential.Problem, take [][]sequential.Band) *sequential.Policy {
	t.Helper()
	var policy *sequential.Policy
	var err error
	if take == nil {
		policy, err = sequential.Solve(t.Context(), p)
	} else {
		policy, err = sequential.Follow(t.Context(), p, take)
	}
	if err != nil {
		t.Fatalf("%+v: %v", p, err)
	}
	return policy
}

// check wants the truth within the reported error, and that within the tolerance unless the status says otherwise.
func check(t *testing.T, p sequential.Problem, policy *sequential.Policy, truth, judgeError float64) {
	t.Helper()
	if !(math.Abs(policy.Value-truth) <= policy.Error+judgeError) {
		t.Errorf("%+v with %v: %v ± %v (%s), want %v", p, policy.Take, policy.Value, policy.Error, policy.Status, truth)
	}
	if policy.Status != solvers.Limit && !policy.Exact && policy.Error > sequential.Tolerance*math.Abs(policy.Value) {
		t.Errorf("%+v: %v ± %v is %s", p, policy.Value, policy.Error, policy.Status)
	}
}

func checkSimulation(t *testing.T, p sequential.Problem, policy *sequential.Policy) {
	t.Helper()
	s, err := policy.Simulate(t.Context(), sim.Options{Samples: 20_000, Seed: 1, Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	const rareEvents = 1e-3 // that the sample may miss altogether
	if math.Abs(s.Mean-policy.Value) > 5*s.StdErr+policy.Error+rareEvents {
		t.Errorf("%+v: the value is %v, and simulation gives %v ± %v", p, policy.Value, s.Mean, s.StdErr)
	}
}

func TestLatticeIsExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	draw := func() float64 { return float64(rng.IntN(25)) * 0.3 }
	for range soak.Rounds(300) {
		p := randomProblem(rng, draw)
		p.Capacity += float64(rng.IntN(2)) * rng.Float64()
		for _, take := range [][][]sequential.Band{nil, randomBands(rng, p, draw)} {
			policy := score(t, p, take)
			if !policy.Exact || policy.Error > 1e-8 {
				t.Fatalf("%+v is not solved exactly", p)
			}
			check(t, p, policy, bruteForce(p, take, 0, 0), 0)
			if policy.Take != nil {
				check(t, p, policy, bruteForce(p, policy.Take, 0, 0), 0)
			}
			checkSimulation(t, p, policy)
		}
	}
}

func TestAtomsOffAnyLattice(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	draw := func() float64 { return 7 * rng.Float64() }
	for range soak.Rounds(100) {
		p := randomProblem(rng, draw)
		p.Capacity *= 1.1
		for _, take := range [][][]sequential.Band{nil, randomBands(rng, p, draw)} {
			check(t, p, score(t, p, take), bruteForce(p, take, 0, 0), 1e-12)
		}
	}
}

// walk returns what a policy's own choices earn, over every outcome.
func walk(p sequential.Problem, policy *sequential.Policy, item int, held float64) float64 {
	if item == len(p.Items) {
		return -overflowCost(p, held)
	}
	weights := outcomes(p.Items[item].Weight)
	total := 0.0
	for _, weight := range weights {
		if policy.Takes(item, held, weight) {
			total += p.Items[item].Value + walk(p, policy, item+1, held+weight)
		} else {
			total += walk(p, policy, item+1, held)
		}
	}
	return total / float64(len(weights))
}

// The capacity lies just beside a sum of weights, where rounding to the wrong side pays or saves the whole penalty.
func TestPolicyEarnsItsValueBesideAJump(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	draw := func() float64 { return 7 * rng.Float64() }
	for range soak.Rounds(20) {
		p := randomProblem(rng, draw)
		p.OverflowPenalty = 20
		total := 0.0
		for _, item := range p.Items {
			total += outcomes(item.Weight)[0]
		}
		side := float64(2*rng.IntN(2) - 1)
		p.Capacity = total * (1 + side*math.Pow(10, -3-2*rng.Float64()))
		policy := score(t, p, nil)
		check(t, p, policy, bruteForce(p, nil, 0, 0), 1e-12)
		check(t, p, policy, walk(p, policy, 0, 0), 1e-12)
	}
}

// observed has 25 items with unrounded observations, and a penalty.
func observed(observations int) sequential.Problem {
	rng := rand.New(rand.NewPCG(8, 8))
	p := sequential.Problem{Capacity: 500, OverflowCost: 5, OverflowPenalty: 50}
	for range 25 {
		median := 5 + 95*rng.Float64()
		samples := make([]float64, observations)
		for k := range samples {
			samples[k] = median * math.Exp(0.3*rng.NormFloat64())
		}
		p.Items = append(p.Items, sequential.Item{Value: median * (0.8 + 0.7*rng.Float64()), Weight: dist.Empirical{Samples: samples}})
	}
	return p
}

func TestUnroundedObservationsReachTheTolerance(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	p := observed(3)
	p.Reveal = sequential.Before
	policy := score(t, p, nil)
	if policy.Status != solvers.Optimal {
		t.Errorf("%v ± %v is %s", policy.Value, policy.Error, policy.Status)
	}
	checkSimulation(t, p, policy)
}

func TestAtomsBesideADensity(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for round := range soak.Rounds(16) {
		draw := func() float64 { return float64(rng.IntN(70)) / 10 }
		if round%4 == 0 {
			draw = func() float64 { return 7 * rng.Float64() }
		}
		p := randomProblem(rng, draw)
		p.Items = p.Items[:min(len(p.Items), 3)]
		p.Items[rng.IntN(len(p.Items))].Weight = dist.Uniform{Min: rng.Float64(), Max: 2 + 6*rng.Float64()}
		for _, take := range [][][]sequential.Band{nil, randomBands(rng, p, draw)} {
			const midpointError = 4e-5 // half a part's probability times the jumps
			check(t, p, score(t, p, take), bruteForce(p, take, 0, 0), midpointError)
		}
	}
}

// Items that are worth more than any overflow are all taken, and their total is normal.
func TestNormalTotals(t *testing.T) {
	for _, sd := range []float64{1e-7, 1e-3, 1, 30} {
		for _, capacity := range []float64{0, 29.99999, 30.5, 1e9} {
			p := sequential.Problem{Capacity: capacity, OverflowCost: 0.01, OverflowPenalty: 20}
			for _, mean := range []float64{10, 20} {
				p.Items = append(p.Items, sequential.Item{Value: 25, Weight: dist.Normal{Mean: mean, SD: sd}})
			}
			if capacity == 29.99999 && (testing.Short() || sd == 1e-3) {
				continue
			}
			for _, p.Reveal = range reveals {
				policy := score(t, p, nil)
				check(t, p, policy, 50-normalRisk(p, 30, sd*math.Sqrt2), 1e-12)
				if policy.Status != solvers.Optimal && capacity != 29.99999 {
					t.Errorf("%+v: the status is %s", p, policy.Status)
				}
			}
		}
	}
}

func TestOneExponentialItem(t *testing.T) {
	const mean, value, cost = 3.0, 5.0, 2.0
	for _, capacity := range []float64{0, 0.01, 4, 60} {
		for _, penalty := range []float64{0, 1, 100} {
			p := sequential.Problem{
				Capacity: capacity, OverflowCost: cost, OverflowPenalty: penalty,
				Items: []sequential.Item{{Value: value, Weight: dist.Exponential{Mean: mean}}},
			}
			overflow := math.Exp(-capacity / mean)
			check(t, p, score(t, p, nil), max(0, value-overflow*(penalty+cost*mean)), 1e-12)

			p.Reveal = sequential.Before
			left := max(value-penalty, 0) // the excess is exponential too
			check(t, p, score(t, p, nil), value*(1-overflow)+overflow*(left+cost*mean*math.Expm1(-left/cost/mean)), 1e-12)
		}
	}
}

func TestEveryDistribution(t *testing.T) {
	weights := append(lawtest.All(), dist.Normal{Mean: 1, SD: 3}, dist.LogNormal{Sigma: 1.5}, dist.Gamma{Shape: 0.05, Scale: 30})
	stride := max(len(weights)/soak.Rounds(20), 1)
	for i := len(weights) - 1; i >= 0; i -= stride {
		item := sequential.Item{Value: 1.2 * weights[i].Moments().Mean, Weight: weights[i]}
		p := sequential.Problem{
			Capacity: 7.2, OverflowCost: 2, OverflowPenalty: 1,
			Items: []sequential.Item{item, {Value: 2, Weight: dist.Constant(1.5)}, item, item},
		}
		plan, err := sequential.StaticPlan(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		check(t, p, score(t, p, plan.Take), plan.Value, plan.Error+1e-12)
		lesser := plan
		for _, p.Reveal = range reveals {
			policy := score(t, p, nil)
			if policy.Status != solvers.Optimal || policy.Value+policy.Error < lesser.Value-lesser.Error {
				t.Errorf("%+v: %v ± %v (%s), and knowing less gives %v", p, policy.Value, policy.Error, policy.Status, lesser.Value)
			}
			checkSimulation(t, p, policy)
			lesser = policy
		}
	}
}

func TestPenaltyMakesTwoBands(t *testing.T) {
	p := sequential.Problem{Capacity: 10, OverflowPenalty: 5, Items: []sequential.Item{{Value: 1, Weight: dist.Constant(4)}}}
	p.Items = append([]sequential.Item{{Value: 9, Weight: dist.Uniform{Max: 20}}}, p.Items...)
	bands := score(t, p, nil).Take[1]
	if len(bands) != 2 || math.Abs(bands[0].UpTo-6) > 1e-9 || bands[1].Above != 10 {
		t.Errorf("the bands are %v; want up to 6, and above 10", bands)
	}
}

func TestDecide(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	draw := func() float64 { return float64(rng.IntN(25)) * 0.3 }
	for range soak.Rounds(200) {
		p := randomProblem(rng, draw)
		state := sequential.State{Item: rng.IntN(len(p.Items)), Held: 2 * draw(), Weight: draw()}
		known := p
		known.Items = append([]sequential.Item{}, p.Items...)
		if p.Reveal == sequential.Before {
			known.Items[state.Item].Weight = dist.Constant(state.Weight)
		}
		for _, take := range [][][]sequential.Band{nil, randomBands(rng, p, draw)} {
			got, err := score(t, p, take).Decide(t.Context(), state)
			want := bruteForce(known, take, state.Item, state.Held)
			skip := bruteForce(known, take, state.Item+1, state.Held)
			if err != nil || math.Abs(got.Value-want) > 1e-9 || !got.Take && math.Abs(want-skip) > 1e-9 {
				t.Errorf("%+v with %v in %+v: %+v, %v; want %v", p, take, state, got, err, want)
			}
		}
	}
}

// bestSubset tries every plan for the items from an index on. It returns the best with that item and the best without.
func bestSubset(p sequential.Problem, first int, held float64) (with, without float64) {
	with = math.Inf(-1)
	without = math.Inf(-1)
	for subset := range 1 << (len(p.Items) - first) {
		take := make([][]sequential.Band, len(p.Items))
		for i := first; i < len(p.Items); i++ {
			if subset>>(i-first)&1 == 1 {
				take[i] = []sequential.Band{sequential.Always()}
			}
		}
		value := bruteForce(p, take, first, held)
		if subset&1 == 1 {
			with = max(with, value)
		} else {
			without = max(without, value)
		}
	}
	return with, without
}

func TestReplanActsAsTheBestPlanForTheRest(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	draw := func() float64 { return float64(rng.IntN(8)) }
	for range soak.Rounds(60) {
		p := randomProblem(rng, draw)
		policy, err := sequential.Replan(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		check(t, p, policy, bruteForce(p, policy.Take, 0, 0), 0)
		held := 0.0
		for i, item := range p.Items {
			weights := outcomes(item.Weight)
			weight := weights[rng.IntN(len(weights))]
			known := p
			known.Items = append([]sequential.Item{}, p.Items...)
			if p.Reveal == sequential.Before {
				known.Items[i].Weight = dist.Constant(weight)
			}
			with, without := bestSubset(known, i, held)
			taken := policy.Takes(i, held, weight)
			if math.Abs(with-without) > 1e-4 && taken != (with > without) {
				t.Errorf("%+v: item %d of weight %v at %v: taken is %v; with it %v, without %v", p, i, weight, held, taken, with, without)
			}
			if taken {
				held += weight
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	good := sequential.Problem{Capacity: 1, Items: []sequential.Item{{Value: 1, Weight: dist.Exponential{Mean: 1}}}}
	for field, spoil := range map[string]func(*sequential.Problem){
		"capacity":         func(p *sequential.Problem) { p.Capacity = math.NaN() },
		"overflow_penalty": func(p *sequential.Problem) { p.OverflowPenalty = -1 },
		"reveal":           func(p *sequential.Problem) { p.Reveal = 2 },
		"item":             func(p *sequential.Problem) { p.Items = nil },
		"weight":           func(p *sequential.Problem) { p.Items = []sequential.Item{{Value: 1}} },
	} {
		p := good
		spoil(&p)
		_, err := sequential.Solve(t.Context(), p)
		fault, ok := errors.AsType[*solvers.Error](err)
		if !ok || fault.Field != field {
			t.Errorf("a bad %s gives %v", field, err)
		}
	}
	always := sequential.Always()
	for _, take := range [][][]sequential.Band{nil, {{always, always}}, {{{UpTo: 1, MaxWeight: 1}}}} {
		_, err := sequential.Follow(t.Context(), good, take)
		if !errors.Is(err, solvers.ErrInvalid) {
			t.Errorf("the bands %v give %v", take, err)
		}
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := sequential.Solve(ended, good)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gives %v", err)
	}
}

func BenchmarkSolve(b *testing.B) {
	rng := rand.New(rand.NewPCG(6, 6))
	p := sequential.Problem{Capacity: 600, OverflowCost: 10}
	for range 25 {
		mean := 1 + 99*rng.Float64()
		p.Items = append(p.Items, sequential.Item{Value: 1 + 99*rng.Float64(), Weight: dist.Normal{Mean: mean, SD: 0.2 * mean}})
	}
	for _, p.Reveal = range reveals {
		for _, p.OverflowPenalty = range []float64{0, 100} {
			b.Run(fmt.Sprintf("before=%v/penalty=%v", p.Reveal == sequential.Before, p.OverflowPenalty), func(b *testing.B) {
				for b.Loop() {
					policy, err := sequential.Solve(b.Context(), p)
					if err != nil || policy.Status != solvers.Optimal {
						b.Fatal(policy, err)
					}
				}
			})
		}
	}
}

func BenchmarkObserved(b *testing.B) {
	for _, observations := range []int{30, 300} {
		p := observed(observations)
		for _, p.Reveal = range reveals {
			b.Run(fmt.Sprintf("observations=%d/before=%v", observations, p.Reveal == sequential.Before), func(b *testing.B) {
				for b.Loop() {
					policy, err := sequential.Solve(b.Context(), p)
					if err != nil || policy.Status != solvers.Optimal {
						b.Fatal(policy, err)
					}
				}
			})
		}
	}
}
