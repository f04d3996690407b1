package markov

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
)

// covers reports whether a value is within its stated error of the truth, which is known to a relative slack.
func covers(value, err, truth, slack float64) bool {
	return math.Abs(value-truth) <= err+slack*math.Abs(truth)
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// farApart draws a chain whose last type is 1e3 to 1e9 times larger than the first,
// and follows the others never, rarely or often.
func farApart(rng *rand.Rand, item func(scale float64) Item) Problem {
	large := math.Round(math.Pow(10, 3+6*rng.Float64()))
	scales := pick(rng, []float64{1, large}, []float64{1, 1, large}, []float64{1, large, large})
	p := Problem{ObserveCost: pick(rng, 0, 0, 0.1, 0.01*large)}
	link := pick(rng, 0, 1/large, 30/large, 0.01, 1)
	for _, scale := range scales {
		p.Items = append(p.Items, item(scale))
		row := make([]float64, len(scales))
		total := 0.0
		for j := range row {
			row[j] = 0.1 + rng.Float64()
			if scales[j] > scale {
				row[j] *= link
			}
			total += row[j]
		}
		for j := range row {
			row[j] /= total
		}
		p.Transition = append(p.Transition, row)
	}
	return p
}

func TestASmallTypeBesideALargeOne(t *testing.T) {
	p := must(Solve(t.Context(), Problem{
		Items:      []Item{{Success: 0.8, Value: dist.Exponential{Mean: 1}}, {Success: 0.5, Value: dist.Exponential{Mean: 1e7}}},
		Transition: [][]float64{{1, 0}, {0, 1}},
		Initial:    []float64{1, 0},
	}, Optimal))
	// Alone, an exponential type is worth b·exp(−q).
	if !covers(p.Value, p.Error, 1.7973158564688863, 0) || p.Error > 1e-6 || p.Status != solvers.Optimal {
		t.Errorf("got %v ± %v (%s)", p.Value, p.Error, p.Status)
	}
	if !covers(p.Values[1], p.Errors[1], 1e7*math.Exp(-0.5), 0) || !covers(p.AcceptBelow()[0], 0, 4, 1e-6) {
		t.Errorf("got values %v and thresholds %v", p.Values, p.AcceptBelow())
	}
}

func TestEachTypeIsRightOnItsOwnScale(t *testing.T) {
	for round := range soak.Rounds(10) {
		rng := rand.New(rand.NewPCG(10, uint64(round)))
		p := farApart(rng, func(scale float64) Item {
			mean := scale * (0.5 + rng.Float64())
			success := pick(rng, 1e-6, 0.05, 0.4, 0.6, 0.8, 0.95) * (1 + 0.03*rng.Float64())
			if success < 0.9 && rng.IntN(3) == 0 { // the judge blurs a long run of constants
				return Item{Success: success, Value: dist.Constant(mean)}
			}
			return Item{Success: success, Value: dist.Exponential{Mean: mean}}
		})
		got := must(Solve(t.Context(), p, Optimal))
		want := integrate(p)
		for i, below := range got.AcceptBelow() {
			if !covers(got.Values[i], got.Errors[i], want.values[i], 3e-7) || !covers(below, 0, want.acceptBelow[i], Tolerance) || got.Status != solvers.Optimal {
				t.Errorf("round %d, %+v, type %d: got %v ± %v below %v (%s), want %v below %v",
					round, p, i, got.Values[i], got.Errors[i], below, got.Status, want.values[i], want.acceptBelow[i])
			}
		}
	}
}

// The stopping point is 32.002 gains, so the last sum lies just beside a kink.
func TestALongRunOfSmallConstantsBesideALargeType(t *testing.T) {
	const success, gain = 0.9696988, 1.163981
	p := must(Solve(t.Context(), Problem{
		Items:      []Item{{Success: success, Value: dist.Constant(gain)}, {Success: 0.8, Value: dist.Exponential{Mean: 1e8}}},
		Transition: [][]float64{{1, 0}, {0.25, 0.75}},
	}, Optimal))
	if want := 33 * gain * math.Pow(success, 33); !covers(p.Values[0], p.Errors[0], want, 0) || p.Status != solvers.Optimal {
		t.Errorf("got %v ± %v (%s), want %v", p.Values[0], p.Errors[0], p.Status, want)
	}
}

func wholeGains(rng *rand.Rand) Problem {
	return farApart(rng, func(scale float64) Item {
		gains := []float64{scale * float64(1+rng.IntN(2)), 3 * scale}
		return Item{Success: pick(rng, 1e-6, 0.3, 0.5, 0.6), Value: dist.Discrete{Values: gains, Probs: []float64{0.25, 0.75}}}
	})
}

func TestAtomsAgreeWithPlainRecursion(t *testing.T) {
	for round := range soak.Rounds(10) {
		rng := rand.New(rand.NewPCG(11, uint64(round)))
		p := wholeGains(rng)
		// Thresholds that sums of gains meet exactly, or miss by one.
		var accept, see []float64
		for _, item := range p.Items {
			gains := pick(rng, item, p.Items[len(p.Items)-1]).Value.(dist.Discrete).Values
			accept = append(accept, gains[0]+gains[1]+pick(rng, 0.0, 0, 1))
			see = append(see, gains[1]*pick(rng, 0.0, 1, 2, 2))
		}
		best := must(Solve(t.Context(), p, Optimal))
		own := must(Follow(t.Context(), p, accept, see))
		for policy, judge := range map[*Policy]recursion{best: {Problem: p}, own: {Problem: p, acceptBelow: accept, continueBelow: see}} {
			judge.memo = map[recursionState]float64{}
			// Rounding leaves no relative accuracy to thresholds that lose nearly everything.
			worthless := policy == own && slices.ContainsFunc(own.Values, func(x float64) bool { return math.Abs(x) < 1e-8 })
			for i, value := range policy.Values {
				want := judge.arrival(i, 0, 0)
				if !covers(value, policy.Errors[i], want, 1e-12) || policy.Status == solvers.Limit && !worthless || want > best.Values[i]+best.Errors[i] {
					t.Errorf("round %d, %+v, thresholds %v %v, type %d: got %v ± %v (%s), want %v",
						round, p, judge.acceptBelow, judge.continueBelow, i, value, policy.Errors[i], policy.Status, want)
				}
			}
		}
	}
}

// edgeItem draws an item whose gain is of about a given size, with parameters at their extremes.
func edgeItem(rng *rand.Rand, scale float64) Item {
	scale *= 0.5 + rng.Float64()
	return Item{Success: pick(rng, 1e-9, 0.3, 0.5, 0.75, 0.9), Value: pick[dist.Dist](rng,
		dist.Constant(scale),
		dist.Discrete{Values: []float64{0, scale, 1e6 * scale}, Probs: []float64{0.5, 0.5 - 1e-6, 1e-6}},
		dist.Uniform{Max: 2 * scale},
		dist.Uniform{Min: scale, Max: 1.001 * scale},
		dist.Gamma{Shape: 1e-6, Scale: 1e6 * scale},
		dist.Gamma{Shape: 1e9, Scale: 1e-9 * scale},
		dist.LogNormal{Mu: math.Log(scale) - 12.5, Sigma: 5},
		dist.HalfNormal{Sigma: scale},
		dist.Poisson{Mean: min(scale, 1e9)},
		dist.Geometric{P: 1 / (1 + min(scale, 1e8))},
	)}
}

func TestUnreachedTypesChangeNothingAndNoRuleBeatsTheOptimum(t *testing.T) {
	for round := range soak.Rounds(2) {
		rng := rand.New(rand.NewPCG(12, uint64(round)))
		p := Problem{
			Items:       []Item{edgeItem(rng, 1), edgeItem(rng, pick(rng, 1, 1e3))},
			Transition:  [][]float64{{0.7, 0.3}, {0.4, 0.6}},
			ObserveCost: pick(rng, 0, 0.05),
			RejectCost:  pick(rng, nil, new(0.0), new(0.1)),
		}
		wider := p
		wider.Items = append(slices.Clone(p.Items), pick(rng, edgeItem(rng, 1e-6), edgeItem(rng, 1e9), Item{Value: dist.Constant(1e12)}))
		wider.Transition = [][]float64{{0.7, 0.3, 0}, {0.4, 0.6, 0}, {0.2, 0.3, 0.5}}
		wider.Initial = []float64{0.5, 0.5, 0}
		var optimum *Policy
		for rule := Optimal; rule <= LookAhead; rule++ {
			want := must(Solve(t.Context(), p, rule))
			got := must(Solve(t.Context(), wider, rule))
			if rule == Optimal {
				optimum = want
			}
			if !covers(got.Value, got.Error+want.Error, want.Value, 0) || got.Value-got.Error > optimum.Value+optimum.Error || optimum.Status != solvers.Optimal {
				t.Errorf("round %d, rule %d, %#v: got %v ± %v (%s), want %v ± %v (%s), at most %v",
					round, rule, wider.Items, got.Value, got.Error, got.Status, want.Value, want.Error, want.Status, optimum.Value)
			}
		}
	}
}

// With free rejection a type that comes once in 1e9 arrivals can be waited for.
func TestARareTypeIsWaitedFor(t *testing.T) {
	p := must(Solve(t.Context(), Problem{
		Items:      []Item{{Success: 0.5, Value: dist.Exponential{Mean: 1}}, {Success: 0.5, Value: dist.Exponential{Mean: 1e6}}},
		Transition: [][]float64{{1 - 1e-9, 1e-9}, {0.5, 0.5}},
		RejectCost: new(0.0),
	}, Optimal))
	if !covers(p.Value, p.Error, 1e6*math.Exp(-0.5), 0) || p.Status != solvers.Optimal {
		t.Errorf("got %v ± %v (%s)", p.Value, p.Error, p.Status)
	}
}

// A weight that is tiny beside the steps of the grid keeps its chance of fitting.
func TestAGainByWeightBesideALargeType(t *testing.T) {
	fits := 1 - math.Exp(-1) // U(0, 1) in a capacity of mean 1
	mean := (1 - 2/math.E) / fits
	p := must(Solve(t.Context(), Problem{
		MeanCapacity: 1,
		Items:        []Item{{Weight: dist.Uniform{Max: 1}, UnitValue: 1}, {Success: 0.5, Value: dist.Constant(1e6)}},
		Transition:   [][]float64{{0.5, 0.5}, {0, 1}},
	}, Optimal))
	// One accepts until the large type has been won, so V0(small, r) = a·r + b.
	a := fits / 4 / (1 - fits/2)
	b := (a*mean*fits/2 + fits/4*(mean+1e6)) / (1 - fits/2)
	if !covers(p.Values[0], p.Errors[0], b, 0) || p.Status != solvers.Optimal {
		t.Errorf("got %v ± %v (%s), want %v", p.Values[0], p.Errors[0], p.Status, b)
	}
}
