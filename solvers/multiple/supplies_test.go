package multiple

import (
	"errors"
	"math"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

func TestValidateNamesTheTrueFault(t *testing.T) {
	// The second item gains more than its overflow costs.
	unbounded := func(p *Problem) { p.Items[1].Value = 9 }
	atMostAsManyAs := func(item, other int) []Constraint {
		terms := []static.Term{{Item: item, Coefficient: 1}, {Item: other, Coefficient: -1}}
		return []Constraint{{Constraint: static.Constraint{Terms: terms, Max: new(0.0)}}}
	}
	for name, test := range map[string]struct {
		change func(*Problem)
		kind   error
		item   int
	}{
		"unlimited items that lose": {func(*Problem) {}, nil, 0},
		"an item that always gains": {unbounded, solvers.ErrUnbounded, 2},
		"its knapsack is missing":   {func(p *Problem) { unbounded(p); p.Knapsacks[0].Count = new(0) }, nil, 0},
		"a huge supply of it": {
			func(p *Problem) { unbounded(p); p.Items[0].MaxCount, p.Items[1].MaxCount = new(1), new(MaxCopies+1) },
			solvers.ErrTooLarge, 2,
		},
		"a large supply of an item that loses": {func(p *Problem) { p.Items[1].MaxCount = new(MaxCopies) }, nil, 0},
		"an item makes up for a limited one": {
			func(p *Problem) { p.Items[0].MaxCount, p.Rules.Constraints = new(3), atMostAsManyAs(0, 1) }, nil, 0,
		},
		"it makes up for an unlimited one, which is not unbounded": {
			func(p *Problem) { p.Rules.Constraints = atMostAsManyAs(0, 1) }, solvers.ErrTooLarge, 1,
		},
		"no knapsack":         {func(p *Problem) { p.Knapsacks = nil }, solvers.ErrInvalid, 0},
		"too many knapsacks":  {func(p *Problem) { p.Knapsacks[0].Count = new(math.MaxInt) }, solvers.ErrTooLarge, 0},
		"a negative count":    {func(p *Problem) { p.Knapsacks[0].Count = new(-1) }, solvers.ErrInvalid, 0},
		"a cost of NaN":       {func(p *Problem) { p.Knapsacks[0].Cost = math.NaN() }, solvers.ErrInvalid, 0},
		"an infinite cost":    {func(p *Problem) { p.Knapsacks[0].Cost = math.Inf(1) }, solvers.ErrInvalid, 0},
		"no weight":           {func(p *Problem) { p.Items[1].Weight = nil }, solvers.ErrInvalid, 2},
		"an unknown knapsack": {func(p *Problem) { p.Items[1].Only = []int{1} }, solvers.ErrInvalid, 2},
		"apart from itself":   {func(p *Problem) { p.Rules.Apart = []static.Link{{}} }, solvers.ErrInvalid, 1},
	} {
		p := Problem{
			Model:     static.Recourse,
			Knapsacks: []Knapsack{{Capacity: 10, Count: new(2), OverflowCost: 2}},
			Items:     []Item{{Value: 3, Weight: dist.Constant(2)}, {Value: 4, Weight: dist.Constant(3)}},
		}
		test.change(&p)
		var refusal *solvers.Error
		if err := p.Validate(); !errors.Is(err, test.kind) || errors.As(err, &refusal) && refusal.Item != test.item {
			t.Errorf("%s: got %v, want %v at item %d", name, err, test.kind, test.item)
		}
	}
}

func TestAProhibitiveCostHidesNoItemInTheTolerance(t *testing.T) {
	answer, err := Solve(t.Context(), Problem{
		Model:     static.Recourse,
		Knapsacks: []Knapsack{{Capacity: 10, Count: new(2), OverflowPenalty: 1e12}},
		Items:     []Item{{Value: 3, Weight: dist.Constant(4), MaxCount: new(5)}},
	})
	if err != nil || answer.Value != 12 || answer.Status != solvers.Optimal {
		t.Errorf("got %+v, %v; want an optimal 12", answer, err)
	}
}
