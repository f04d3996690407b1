package adaptive

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sim"
)

// literalPolicyN plays §3.3.1 as it is written, item by item and with fresh runs for each
// comparison. Its items are in rising order, and it shares no code with SampledPolicy.
type literalPolicyN struct {
	items []Item
	runs  int
	rng   *rand.Rand
	known map[[3]float64]float64
}

// exactInsert is the value of one item of type k, and then of the exact Policy then.
func (l literalPolicyN) exactInsert(k, then int, r, v float64) (value float64) {
	p := l.items[k-1].Weight.(dist.Geometric).P
	for w := 1.0; w <= r; w++ {
		value += p * math.Pow(1-p, w-1) * l.exact(then, r-w, v+l.items[k-1].UnitValue*w)
	}
	return value
}

func (l literalPolicyN) exact(k int, r, v float64) float64 {
	if k == 0 {
		return v
	}
	key := [3]float64{float64(k), r, v}
	value, ok := l.known[key]
	if !ok {
		if value = l.exact(k-1, r, v); l.exactInsert(k, k-1, r, v) > value {
			value = l.exactInsert(k, k, r, v)
		}
		l.known[key] = value
	}
	return value
}

func (l literalPolicyN) insert(k, then int, r, v float64) float64 {
	w := 1.0
	for l.rng.Float64() >= l.items[k-1].Weight.(dist.Geometric).P {
		w++
	}
	if w > r {
		return 0
	}
	return l.play(then, r-w, v+l.items[k-1].UnitValue*w)
}

func (l literalPolicyN) play(k int, r, v float64) float64 {
	if k == 0 {
		return v
	}
	gain := 0.0
	if k < 3 {
		gain = l.exact(k, r, v) - l.exact(k-1, r, v)
	} else {
		for range l.runs {
			gain += l.insert(k, k-1, r, v) - l.play(k-1, r, v)
		}
	}
	if gain > 0 {
		return l.insert(k, k, r, v)
	}
	return l.play(k-1, r, v)
}

func TestSampledPolicyNAveragesToTheLiteralMethod(t *testing.T) {
	const runs, seeds, plays = 5, 1000, 10_000
	p := table31(16)
	literal := literalPolicyN{p.Items, runs, rand.New(rand.NewPCG(1, 2)), map[[3]float64]float64{}}
	var ours, theirs []float64
	for seed := range uint64(seeds) {
		ours = append(ours, must(SampledPolicyN(t.Context(), p, Comparisons{runs, seed})).Value)
	}
	for range plays {
		theirs = append(theirs, literal.play(3, p.Capacity, 0))
	}
	got, want := stat.Mean(ours, nil), stat.Mean(theirs, nil)
	allowed := 4 * math.Sqrt(stat.Variance(ours, nil)/seeds+stat.Variance(theirs, nil)/plays)
	if math.Abs(got-want) > allowed {
		t.Errorf("the mean value is %v, and the literal method earns %v ± %v", got, want, allowed)
	}
	if optimum := literal.exact(3, p.Capacity, 0); got > optimum-2*allowed {
		t.Errorf("%d runs earn %v, so near the optimum %v that noise is not tested", runs, got, optimum)
	}
}

func TestSampledPolicyNIsExactForTwoTypesAndNearlySoWithManyRuns(t *testing.T) {
	// Noise can decide a near tie wrongly. Returns lie from 0 to 4 times the capacity, so the standard
	// error of a comparison is at most 2·√2/√20,000 = 2% of the capacity, about 0.7% of the value.
	for _, capacity := range []float64{0, 1, 7.5, 20} {
		for types, tolerance := range map[int]float64{1: 1e-9, 2: 1e-9, 3: 7e-3} {
			p := table31(capacity)
			p.Items = p.Items[:types]
			want := must(Solve(t.Context(), p, Optimal)).Value
			got := must(SampledPolicyN(t.Context(), p, Comparisons{Samples: 20_000}))
			if !near(got.Value, want, tolerance) || got.Value > want+got.Error {
				t.Errorf("%d types in %v are worth %v, not %v", types, capacity, got.Value, want)
			}
		}
	}
}

func TestANestedSampledPolicyEarnsItsValueAndDecidesAlike(t *testing.T) {
	p := table31(25)
	p.Items = append(p.Items, Item{Weight: dist.Geometric{P: 0.3}, UnitValue: 4.7},
		Item{Weight: dist.Geometric{P: 1}, UnitValue: 1})
	policy := must(SampledPolicyN(t.Context(), p, Comparisons{Samples: 30, Seed: 3}))
	played := must(policy.Simulate(t.Context(), sim.Options{Samples: 100_000}))
	if math.Abs(played.Mean-policy.Value) > 4*played.StdErr {
		t.Errorf("the value is %v, and plays earn %v ± %v", policy.Value, played.Mean, played.StdErr)
	}
	d := must(policy.Decide(t.Context(), State{Remaining: p.Capacity}))
	if d.Value != policy.Value || d.Action != policy.First {
		t.Errorf("the start has %+v, not the action %d and %v", d, policy.First, policy.Value)
	}
}

func TestSampledPolicyNRefusals(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		ctx     context.Context
		p       Problem
		samples int
		want    error
	}{
		{t.Context(), table31(20), 0, solvers.ErrInvalid},
		{t.Context(), exponentials(20, 1, 1), 9, solvers.ErrUnsupported},
		{t.Context(), table31(1e9), 9, solvers.ErrTooLarge},
		{ended, table31(20), 9, context.Canceled},
	} {
		if _, err := SampledPolicyN(c.ctx, c.p, Comparisons{Samples: c.samples}); !errors.Is(err, c.want) {
			t.Errorf("got %v, not %v", err, c.want)
		}
	}
}
