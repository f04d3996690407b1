package burglar

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
)

// covers reports whether the truth is within a policy's stated error, and the policy has its full accuracy.
func covers(p *Policy, truth float64) bool {
	return math.Abs(p.Value-truth) <= p.Error && p.Status != solvers.Limit
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// recurse is the plain recursion in rationals, for gains that are whole numbers. It shares no code
// with the solver. At each held value it takes the best of the items offered, and stops if there are none.
func recurse(items []Item, offered func(held float64) []int) float64 {
	rational := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	memo := map[float64]*big.Rat{}
	var value func(held float64) *big.Rat
	value = func(held float64) *big.Rat {
		if memo[held] != nil {
			return memo[held]
		}
		best := rational(held)
		for k, i := range offered(held) {
			gain := items[i].Value.(dist.Discrete)
			sum := new(big.Rat)
			for a, x := range gain.Values {
				sum.Add(sum, new(big.Rat).Mul(rational(gain.Probs[a]), value(held+x)))
			}
			sum.Mul(sum, rational(items[i].Success))
			if k == 0 || sum.Cmp(best) > 0 {
				best = sum
			}
		}
		memo[held] = best
		return best
	}
	result, _ := value(0).Float64()
	return result
}

func TestAtomsAgreeWithRationalRecursion(t *testing.T) {
	for round := range soak.Rounds(10) {
		rng := rand.New(rand.NewPCG(20, uint64(round)))
		unit := pick(rng, 3, 1e3, 1e6, 1e9)
		var p Problem
		top := 0.0
		for range 2 {
			gains := []float64{math.Round(unit * (1 + rng.Float64())), math.Round(unit * (2 + rng.Float64()))}
			q := pick(rng, 1.0/(1<<30), 0.5, 0.75, 0.8125)
			p.Items = append(p.Items, Item{Success: q, Value: dist.Discrete{Values: gains, Probs: []float64{0.5, 0.5}}})
			top = max(top, q*(gains[0]+gains[1])/2/(1-q))
		}
		optimum := recurse(p.Items, func(held float64) []int {
			if held < top {
				return []int{0, 1}
			}
			return nil
		})
		// Switch and stop exactly at sums of gains, or one beyond.
		first := p.Items[0].Value.(dist.Discrete).Values
		second := p.Items[1].Value.(dist.Discrete).Values
		change := first[0] + first[1] + pick(rng, 0.0, 1)
		stop := first[0] + first[1] + second[0] + pick(rng, 0.0, 1)
		own := recurse(p.Items, func(held float64) []int {
			switch {
			case held < change:
				return []int{0}
			case held < stop:
				return []int{1}
			}
			return nil
		})
		// A density that is never worth trying changes nothing.
		p.Items = append(p.Items, pick(rng, Item{Value: dist.Exponential{Mean: 1e12}}, Item{Success: 0.5, Value: dist.Uniform{Max: 1e-3 * top}}))
		if got := must(Solve(t.Context(), p, Optimal)); !covers(got, optimum) {
			t.Errorf("round %d, %+v: got %v ± %v (%s), want %v", round, p, got.Value, got.Error, got.Status, optimum)
		}
		got := must(Follow(t.Context(), p, []Stretch{{change, 0}, {stop, 1}}))
		if math.Abs(got.Value-own) > got.Error {
			t.Errorf("round %d, %+v, switching at %v and stopping at %v: got %v ± %v, want %v", round, p, change, stop, got.Value, got.Error, own)
		}
	}
}

// Gains of 1 reach 2 exactly, where the policy turns to a density. It then passes the stopping point
// by an exponential amount, after a Poisson number of gains.
func TestASumOfAtomsAtASwitchBesideADensity(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds for each mean")
	}
	means := []float64{1, 1e-6, 1e3 + 0.1, 1e-3, 1e9}
	for _, mean := range means[:min(soak.Rounds(2), len(means))] {
		p := Problem{Items: []Item{{Success: 0.9, Value: dist.Constant(1)}, {Success: 0.8, Value: dist.Exponential{Mean: mean}}}}
		stop := 2 + 4*mean
		want := 0.9 * 0.9 * 0.8 * math.Exp(-0.2*4) * (stop + mean)
		if got := must(Follow(t.Context(), p, []Stretch{{2, 0}, {stop, 1}})); !covers(got, want) {
			t.Errorf("mean %v: got %v ± %v (%s), want %v", mean, got.Value, got.Error, got.Status, want)
		}
	}
}

// Exponential gains have a closed form under any stretches: within one, a run survives each of a Poisson
// number of gains, and it leaves by an exponential amount.
func TestThresholdsFarApart(t *testing.T) {
	for round := range soak.Rounds(3) {
		rng := rand.New(rand.NewPCG(21, uint64(round)))
		small := math.Pow(10, 20*rng.Float64()-10)
		large := small * math.Pow(10, 3+6*rng.Float64())
		q, s := pick(rng, 0.1, 0.6, 0.95), pick(rng, 1e-3, 0.5, 0.99)
		change := small * (0.1 + 2*rng.Float64()) / (1 - q)
		stop := large * (0.1 + rng.Float64()) / (1 - s)
		p := Problem{Items: []Item{{Success: q, Value: dist.Exponential{Mean: small}}, {Success: s, Value: dist.Exponential{Mean: large}}}}
		decay := (1 - s) / large
		want := q * math.Exp(-(1-q)*change/small) * s * math.Exp(-decay*(stop-change)) * (stop + large) / (1 - decay*small)
		if got := must(Follow(t.Context(), p, []Stretch{{change, 0}, {stop, 1}})); !covers(got, want) {
			t.Errorf("round %d, %+v, %v %v: got %v ± %v (%s), want %v", round, p, change, stop, got.Value, got.Error, got.Status, want)
		}
	}
}

func TestSuccessNearZeroAndOne(t *testing.T) {
	for _, q := range []float64{1e-100, 1e-9, 0.999, 0.9999} {
		critical := q / (1 - q)
		tries := max(math.Round(critical), 1)
		for gain, want := range map[dist.Dist]float64{dist.Exponential{Mean: 1}: critical * math.Exp(-q), dist.Constant(1): tries * math.Pow(q, tries)} {
			// The type that never succeeds keeps the closed form out.
			p := Problem{Items: []Item{{Success: q, Value: gain}, {Value: dist.Constant(1e9)}}}
			if got := must(Solve(t.Context(), p, Optimal)); !covers(got, want) {
				t.Errorf("%+v: got %v ± %v (%s), want %v", p, got.Value, got.Error, got.Status, want)
			}
		}
	}
}

func TestUnitsAndUselessTypesChangeNothingAndNoRuleBeatsTheOptimum(t *testing.T) {
	gains := func(scale float64) []dist.Dist {
		return []dist.Dist{
			dist.Constant(scale),
			dist.Exponential{Mean: scale},
			dist.Discrete{Values: []float64{0, scale, 1e6 * scale}, Probs: []float64{0.5, 0.5 - 1e-6, 1e-6}},
			dist.Uniform{Min: scale, Max: 1.001 * scale},
			dist.Gamma{Shape: 1e-6, Scale: 1e6 * scale},
			dist.Gamma{Shape: 1e9, Scale: 1e-9 * scale},
			dist.LogNormal{Mu: math.Log(scale) - 12.5, Sigma: 5},
			dist.HalfNormal{Sigma: scale},
		}
	}
	for round := range soak.Rounds(3) {
		rng := rand.New(rand.NewPCG(22, uint64(round)))
		unit := pick(rng, 1e-9, 0.3, 1e9)
		var p, scaled Problem
		for range 2 {
			q := pick(rng, 1e-6, 0.3, 0.5, 0.75, 0.9)
			scale := (1 - q) / q * (1 + 0.3*rng.Float64()) // the types compete
			family := rng.IntN(len(gains(1)))
			p.Items = append(p.Items, Item{Success: q, Value: gains(scale)[family]})
			scaled.Items = append(scaled.Items, Item{Success: q, Value: gains(scale * unit)[family]})
		}
		scaled.Items = slices.Insert(scaled.Items, 0, pick(rng, Item{Value: dist.Constant(1e9 * unit)}, Item{Success: 0.5, Value: pick(rng, gains(1e-7*unit)...)}))
		optimum := must(Solve(t.Context(), p, Optimal))
		for rule := Optimal; rule <= SingleType; rule++ {
			want := must(Solve(t.Context(), p, rule))
			got := must(Solve(t.Context(), scaled, rule))
			if math.Abs(got.Value/unit-want.Value) > got.Error/unit+want.Error || want.Value-want.Error > optimum.Value+optimum.Error || optimum.Status != solvers.Optimal {
				t.Errorf("round %d, rule %d, %#v: got %v ± %v, want %v ± %v, at most %v (%s)",
					round, rule, p.Items, got.Value/unit, got.Error/unit, want.Value, want.Error, optimum.Value, optimum.Status)
			}
		}
	}
}
