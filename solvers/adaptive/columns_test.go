package adaptive

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sim"
)

// observedTicks draws types whose weights are whole numbers of about the given size, with rates close together.
func observedTicks(rng *rand.Rand, types, observations int, size, capacity float64) Problem {
	p := Problem{Capacity: capacity}
	for range types {
		value := float64(2 + rng.IntN(4))
		spread := 0.2 + rng.Float64()
		samples := make([]float64, observations)
		for j := range samples {
			samples[j] = math.Round(size * value / 3 * math.Exp(spread*rng.NormFloat64()-spread*spread/2))
		}
		p.Items = append(p.Items, Item{Weight: dist.Empirical{Samples: samples}, Value: dist.Constant(value)})
	}
	return p
}

// plainTable is Bellman's equation for observed whole weights and whole values, up to a held value at which it stops.
func plainTable(p Problem, mostHeld int) float64 {
	capacity := int(p.Capacity)
	v := make([][]float64, mostHeld+6)
	for held := len(v) - 1; held >= 0; held-- {
		v[held] = make([]float64, capacity+1)
		for r := range v[held] {
			v[held][r] = float64(held)
			for _, item := range p.Items {
				if held > mostHeld {
					break
				}
				next := v[held+int(item.Value.(dist.Constant))]
				samples := item.Weight.(dist.Empirical).Samples
				sum := 0.0
				for _, w := range samples {
					if int(w) <= r {
						sum += next[r-int(w)]
					}
				}
				v[held][r] = max(v[held][r], sum/float64(len(samples)))
			}
		}
	}
	return v[0][capacity]
}

func TestASweepByColumnsMatchesThePlainRecursion(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 1))
	for round := range soak.Rounds(8) {
		observations := []int{300, 30}[round%2] // by FFT and by direct sums
		p := observedTicks(rng, 3, observations, 250, float64(300+rng.IntN(1200)))
		policy := &Policy{kinds: must(byRate(t.Context(), p.Items))}
		rows, _ := latticeRows(policy.kinds, State{Remaining: p.Capacity})
		g, _ := rows.withColumns(policy.kinds, true, false)
		got := must(policy.sweepColumns(t.Context(), g, nil))
		want := plainTable(p, 150)
		if math.Abs(got.value-want) > got.err || got.err > columnsTolerance*want {
			t.Errorf("round %d: got %v ± %v, want %v", round, got.value, got.err, want)
		}
	}
}

func TestColumnsAndRowsAgreeOnDensitiesAndSharedValues(t *testing.T) {
	items := []Item{
		{Weight: dist.Gamma{Shape: 0.8, Scale: 1.5}, Value: dist.Constant(math.Pi)},
		{Weight: dist.Uniform{Min: 0.2, Max: 1}, Value: dist.Constant(math.Sqrt2)},
		{Weight: dist.Exponential{Mean: 1}, Value: dist.Constant(2.5)},
	}
	policy := &Policy{kinds: must(byRate(t.Context(), items))}
	g, _ := approximateRows(policy.kinds, State{Remaining: 8, Held: 1}, 0.01).withColumns(policy.kinds, false, false)
	byColumns := must(policy.sweepColumns(t.Context(), g, nil))
	g.everyState = true
	byRows := must(policy.certify(t.Context(), g, exactBandTolerance))
	if !near(byColumns.value, byRows.value, 1e-9) || byColumns.action != byRows.action {
		t.Errorf("by columns %v with action %d, by rows %v with action %d", byColumns.value, byColumns.action, byRows.value, byRows.action)
	}
}

func TestAPolicyFoundByColumnsEarnsItsValue(t *testing.T) {
	p := observedTicks(rand.New(rand.NewPCG(13, 2)), 4, 300, 250, 5000)
	policy := must(Solve(t.Context(), p, Optimal))
	if !policy.played.byColumns(&policy.played.grid) || policy.Status != solvers.Optimal {
		t.Fatalf("got the status %v on the grid %+v", policy.Status, policy.played.grid)
	}
	played := must(policy.Simulate(t.Context(), sim.Options{Samples: 100_000, Seed: 1}))
	if math.Abs(played.Mean-policy.Value) > played.High-played.Low {
		t.Errorf("simulated %+v, want %v", played, policy.Value)
	}
}

func TestFewColumnsCoverTheExactLattice(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 3))
	for round := range soak.Rounds(20) {
		p := observedTicks(rng, 2+rng.IntN(3), 2+rng.IntN(1+round%30), 20, float64(20+rng.IntN(300)))
		for i := range p.Items {
			p.Items[i].Value = nil
			p.Items[i].UnitValue = float64(1 + 8*(round%2) + rng.IntN(8))
		}
		policy := &Policy{kinds: must(byRate(t.Context(), p.Items))}
		rows, _ := latticeRows(policy.kinds, State{Remaining: p.Capacity})
		g, _ := rows.withColumns(policy.kinds, true, false)
		want := must(policy.certify(t.Context(), g, exactBandTolerance))
		got := must(policy.extrapolate(t.Context(), policy.withFewColumns(g)))
		if math.Abs(got.value-want.value) > got.err {
			t.Errorf("round %d: got %v ± %v, want %v", round, got.value, got.err, want.value)
		}
	}
}

func TestCoarseColumnsCoverValuesInCents(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 5))
	for round := range soak.Rounds(5) {
		p := observedTicks(rng, 2+rng.IntN(3), 2+rng.IntN(20), 20, float64(40+rng.IntN(200)))
		for i, item := range p.Items {
			p.Items[i].Value = item.Value.(dist.Constant) + dist.Constant(rng.IntN(100))/100
		}
		policy := &Policy{kinds: must(byRate(t.Context(), p.Items))}
		rows, _ := latticeRows(policy.kinds, State{Remaining: p.Capacity})
		exact, _ := rows.withColumns(policy.kinds, true, false)
		coarse, _ := rows.withColumns(policy.kinds, false, false)
		want := must(policy.certify(t.Context(), exact, exactBandTolerance))
		got := must(policy.extrapolate(t.Context(), coarse))
		if math.Abs(got.value-want.value) > got.err+want.err {
			t.Errorf("round %d: got %v ± %v, want %v", round, got.value, got.err, want.value)
		}
	}
}

func TestSettingUpALongMoveStopsWithTheContext(t *testing.T) {
	kinds := must(byRate(t.Context(), []Item{{Weight: dist.Constant(1), Value: dist.Constant(1e5)}}))
	g := grid{start: State{Remaining: 1}, rowStep: 1, columnStep: 1, top: 1, sign: 1, exactRows: true, exactCols: true}
	ctx := endAfter(100)
	_, err := newColumnSweep(ctx, &g, kinds)
	ctx.checkStoppedPromptly(t, err)
}
