package knapsack

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
)

// groupedProblem has groups of items near capacity·(2⁻ⁱ + shift), and a last group of small items.
// Every value and weight has its own noise, so the ratios say little.
func groupedProblem(rng *rand.Rand, items, groups int, capacity, shift float64, noise int) Problem {
	p := Problem{Capacity: capacity, Price: math.Inf(1)}
	for i := range items {
		var base float64
		if group := 1 + i%groups; group < groups {
			base = math.Floor(capacity * (math.Ldexp(1, -group) + shift))
		}
		p.Items = append(p.Items, Item{Value: base + float64(1+rng.IntN(noise)), Weight: base + float64(1+rng.IntN(noise)), Max: 1})
	}
	return p
}

// bestSubset returns the optimum of the bundles by trying every subset.
func bestSubset(bundles []bundle, room int64) int64 {
	if len(bundles) == 0 {
		return 0
	}
	best := bestSubset(bundles[1:], room)
	if b := bundles[0]; b.weight <= room {
		best = max(best, b.value+bestSubset(bundles[1:], room-b.weight))
	}
	return best
}

func TestOneSweepBracketsBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 4))
	var proofs, cutShort, improved int
	for trial := range soak.Rounds(3000) {
		capacity := []float64{300, 1e6, 1e10, 1 << 52}[rng.IntN(4)]
		p := groupedProblem(rng, 6+rng.IntN(10), 2+rng.IntN(5), capacity, []float64{0, 1e-4, 0.03}[rng.IntN(3)], 1+rng.IntN(60))
		if trial%3 == 0 {
			p = edgeProblem(rng)
			p.Price = math.Inf(1)
		}
		g := newGrid(p)
		want := bestSubset(g.bundles, g.capacity)
		s := newSearch(t.Context(), g, Limits{}, 0)
		if rng.IntN(2) == 0 && want > s.bestValue { // only the optimum is better, so a bound that is one too low loses it
			s = newSearch(t.Context(), g, Limits{}, want-1)
		}
		known := s.bestValue
		width := []int{1, 2, 64}[rng.IntN(3)]
		bound, finished := newSweep(s, width, g.capacity>>rng.IntN(40)).run()
		if !finished || bound < want || s.bestValue > want {
			t.Fatalf("%+v at width %d: %d to %d does not bracket %d", p, width, s.bestValue, bound, want)
		}
		if bound > s.bestValue {
			cutShort++
		} else {
			proofs++
		}
		if s.bestValue > known {
			improved++
			value, weight := p.totals(s.counts())
			if g.units(value) != s.bestValue || weight.Cmp(rational(p.Capacity)) > 0 {
				t.Fatalf("%+v: the counts are worth %v and weigh %v, but the sweep found %d units", p, value, weight, s.bestValue)
			}
		}
	}
	if proofs == 0 || cutShort == 0 || improved == 0 {
		t.Errorf("%d proofs, %d sweeps cut short and %d improvements: some path was not tested", proofs, cutShort, improved)
	}
}

// The clusters overlap so much here that a bound has to read more than maxScan of them.
func TestACeilingCoversEveryClusterThatFits(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 4))
	for range soak.Rounds(300) {
		o := outline{clusters: make([]cluster, 4*maxScan)}
		room := rng.IntN(len(o.clusters))
		want := math.Inf(-1)
		for i := range o.clusters {
			c := &o.clusters[i]
			c.weight = int64(i)
			least := math.Inf(1)
			for price := range c.scores {
				c.scores[price] = rng.Float64()
				least = min(least, c.scores[price])
			}
			if i <= room {
				want = max(want, least)
			}
		}
		var c completion
		c.reset(o)
		if got := c.ceiling(int64(room), &scores{}, want); got < want {
			t.Fatalf("got the ceiling %v, but a cluster reaches %v", got, want)
		}
	}
}

func TestSweepsAndTheCoreTogetherMatchTheTable(t *testing.T) {
	defer func(wait, width int) { firstWait, firstWidth = wait, width }(firstWait, firstWidth)
	firstWait = 0
	firstWidth = 1
	rng := rand.New(rand.NewPCG(10, 4))
	for range soak.Rounds(300) {
		p := groupedProblem(rng, 20+rng.IntN(40), 3+rng.IntN(6), 2000, 0.02*rng.Float64(), 1+rng.IntN(20))
		want := byTable(p)
		for _, limits := range []Limits{{}, {States: 1 + rng.IntN(3000)}, {Gap: 0.003}} {
			got := Solve(t.Context(), p, limits)
			_, weight := p.totals(got.Counts)
			switch {
			case weight.Cmp(rational(p.Capacity)) > 0 || got.Value > want || got.Bound < want:
				t.Fatalf("%+v, %+v: %+v does not bracket %v", p, limits, got, want)
			case got.Proven && got.Value != want, limits == Limits{} && !got.Proven:
				t.Fatalf("%+v, %+v: got %+v, want %v", p, limits, got, want)
			case limits.Gap > 0 && got.Bound-got.Value > limits.Gap*got.Value:
				t.Fatalf("%+v: %+v is not within the gap", p, got)
			}
		}
	}
}

func TestGroupedItemsAreProvenWithFewStates(t *testing.T) {
	p := groupedProblem(rand.New(rand.NewPCG(11, 4)), 200, 10, 1e10, 1e-4, 100)
	if got := Solve(t.Context(), p, Limits{States: 2e7}); !got.Proven {
		t.Errorf("got the value %v and the bound %v, want a proof", got.Value, got.Bound)
	}
}
