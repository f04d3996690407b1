package multiple

import (
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

func TestAnInfeasibleAnswerNamesItsCause(t *testing.T) {
	const tooHeavy, large, small = 0, 1, 2
	for name, test := range map[string]struct {
		rules    Rules
		conflict []Rule
		unplaced []Unplaced
	}{
		"the counts conflict": {
			rules:    Rules{MinCounts: []int{0, 1, 1}, Excludes: []static.Link{{Item: large, Other: small}}},
			conflict: []Rule{{MinCountRule, large}, {MinCountRule, small}, {ExcludesRule, 0}},
		},
		"an item fits nowhere": {
			rules:    Rules{MinCounts: []int{2, 1, 0}},
			unplaced: []Unplaced{{Item: tooHeavy, Copies: 2, FitsNowhere: true}},
		},
		"a link requires that item": {
			rules:    Rules{MinCounts: []int{0, 0, 1}, Requires: []static.Link{{Item: small, Other: tooHeavy}}},
			unplaced: []Unplaced{{Item: tooHeavy, Copies: 1, FitsNowhere: true}},
		},
		"there is too little room": {
			rules:    Rules{MinCounts: []int{0, 5, 2}},
			unplaced: []Unplaced{{Item: large, Copies: 3}},
		},
		"a constraint requires too many": {
			rules: Rules{Constraints: []Constraint{{Constraint: static.Constraint{
				Terms: []static.Term{{Item: large, Coefficient: 1}}, Min: new(500.0),
			}}}},
			unplaced: []Unplaced{{Item: large, Copies: 498}},
		},
		"two items must be apart": {
			rules:    Rules{MinCounts: []int{0, 2, 2}, Apart: []static.Link{{Item: large, Other: small}}},
			unplaced: []Unplaced{{Item: large, Copies: 1}},
		},
	} {
		answer, err := Solve(t.Context(), Problem{
			Model:     static.Chance,
			Knapsacks: []Knapsack{{Capacity: 10, Count: new(2), MaxOverflowProbability: 0.1}},
			Items: []Item{
				{Value: 1, Weight: dist.Normal{Mean: 10, SD: 1}},
				{Value: 1, Weight: dist.Normal{Mean: 6, SD: 1}},
				{Value: 1, Weight: dist.Constant(2)},
			},
			Rules: test.rules,
		})
		if err != nil || answer.Status != solvers.Infeasible ||
			!slices.Equal(answer.Conflict, test.conflict) || !slices.Equal(answer.Unplaced, test.unplaced) {
			t.Errorf("%s: got %+v, %v", name, answer, err)
		}
	}
}
