package static

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
)

// What a Series keeps must never outlive the weights or the capacity that it came from.
func TestASeriesAnswersAsANewSearchDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 3))
	for range soak.Rounds(20) {
		var series Series
		p := randomProblem(rng, lawtest.Lattice, 6, 2, 14)
		for range 8 {
			p.Items = slices.Clone(p.Items)
			item := &p.Items[rng.IntN(len(p.Items))]
			switch rng.IntN(6) {
			case 0:
				p.Capacity = dist.Constant(8 + rng.IntN(12))
			case 1:
				item.Weight = lawtest.Lattice(rng)
			case 2:
				item.MaxCount = new(rng.IntN(3))
			case 3:
				*item = p.Items[0]
			case 4:
				p.Items = append(p.Items, *item)
			default:
				item.Value *= 2 * rng.Float64()
			}
			got, want := must(series.BranchAndBound(t.Context(), p, Limits{})), must(Solve(t.Context(), p))
			scored := must(Evaluate(t.Context(), p, got.Counts))
			sameValues := near(got.Value, want.Value, 2*Tolerance) && near(got.Value, scored.Value, Tolerance)
			if got.Status != want.Status || !sameValues || !scored.Feasible {
				t.Fatalf("got %+v, want %+v\n%#v", got, want, p)
			}
		}
	}
}

func TestACostlyPrerequisiteIsBoughtOnlyIfItPays(t *testing.T) {
	for cost, want := range map[float64][]int{4: {1, 1, 0}, 6: {0, 0, 1}} {
		p := Problem{Model: Chance, Capacity: dist.Constant(10), MaxOverflowProbability: 0.05, Items: []Item{
			{Value: -cost, Weight: dist.Constant(1)},
			{Value: 10, Weight: dist.Uniform{Min: 6, Max: 8}},
			{Value: 5, Weight: dist.Uniform{Min: 6, Max: 8}},
		}}
		p.Rules.Requires = []Link{{Item: 1, Other: 0}}
		if s := must(Solve(t.Context(), p)); !slices.Equal(s.Counts, want) {
			t.Errorf("at the cost %v got %+v, want %v", cost, s, want)
		}
		p.Model, p.MaxOverflowProbability = Broken, 0
		if p.Validate() == nil {
			t.Error("the broken model took a negative value")
		}
	}
}

func TestValuesThatCancelKeepTheirDigits(t *testing.T) {
	const large = 1<<53 - 1
	p := Problem{Model: Chance, Capacity: dist.Constant(100), MaxOverflowProbability: 0.05}
	for _, value := range []float64{large, 2, -large} {
		p.Items = append(p.Items, Item{Value: value, Weight: dist.Uniform{Min: 1, Max: 2}, MaxCount: new(1)})
	}
	p.Rules.MinCounts = []int{1, 1, 1}
	if s := must(Solve(t.Context(), p)); s.Value != 2 || s.UpperBound < 2 {
		t.Errorf("got %+v", s)
	}
}

// The second item earns nothing, but it cancels the first one's deviation.
func TestAHedgeIsNotDroppedAsNeedless(t *testing.T) {
	p := Problem{Model: Chance, Capacity: dist.Constant(12), MaxOverflowProbability: 0.3, Items: []Item{
		{Value: 1, Weight: dist.Normal{Mean: 10, SD: 5}},
		{Value: 0, Weight: dist.Normal{Mean: 1, SD: 5}},
		{Value: 0, Weight: dist.Normal{Mean: 0.5, SD: 0.1}},
	}}
	p.Correlation = [][]float64{{1, -0.99, 0}, {-0.99, 1, 0}, {0, 0, 1}}
	var series Series
	series.remember([]int{1, 1, 1})
	if s := must(series.BranchAndBound(t.Context(), p, Limits{})); !slices.Equal(s.Counts, []int{1, 1, 0}) {
		t.Errorf("got %+v", s)
	}
}

func ExampleSeries() {
	p := Problem{Model: Chance, Capacity: dist.Constant(20), MaxOverflowProbability: 0.05, Items: []Item{
		{Value: 3, Weight: dist.Poisson{Mean: 3}},
		{Weight: dist.Poisson{Mean: 7}},
	}}
	var series Series
	for _, value := range []float64{5, 8} {
		p.Items[1].Value = value
		s, err := series.BranchAndBound(context.Background(), p, Limits{})
		fmt.Println(s.Counts, s.Value, err)
	}
	// Output:
	// [4 0] 12 <nil>
	// [0 2] 16 <nil>
}
