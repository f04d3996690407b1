package knapsack

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
)

// The judge is a table by weight. Scaling the weights takes the capacity close to 2⁵³.
func TestGroupsMatchATable(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 9))
	for range soak.Rounds(300) {
		scale := []float64{1, 0.1, 1<<43 - 1}[rng.IntN(3)]
		noise := 1 + rng.IntN(30)
		table := make([]float64, 100+rng.IntN(900)) // the best value within each weight
		p := Problem{Capacity: scale * float64(len(table)-1), Price: math.Inf(1)}
		var groups []Group
		for range 40 {
			group := Group{Required: rng.IntN(2) == 0}
			next := make([]float64, len(table))
			for w := range next {
				if next[w] = table[w]; group.Required {
					next[w] = math.Inf(-1)
				}
			}
			for range 1 + rng.IntN(5) {
				weight := rng.IntN(40)
				value := float64(3*weight + rng.IntN(noise) - 20)
				group.Items = append(group.Items, len(p.Items))
				p.Items = append(p.Items, Item{Value: value, Weight: scale * float64(weight), Max: 1})
				for w := weight; w < len(table); w++ {
					next[w] = max(next[w], table[w-weight]+value)
				}
			}
			groups, table = append(groups, group), next
		}
		optimum := table[len(table)-1]
		for _, limits := range []Limits{{}, {States: 20}, {Gap: 0.02}} {
			for _, target := range []float64{math.Inf(-1), optimum - 0.5} {
				r := SolveGroups(t.Context(), p, groups, target, limits)
				exact := r.Proven && r.Value == optimum && r.Bound == optimum
				if r.Value > optimum || r.Bound < optimum || limits == (Limits{}) && !exact {
					t.Fatalf("with %+v got %+v, but the optimum is %v", limits, r, optimum)
				}
			}
		}
	}
}
