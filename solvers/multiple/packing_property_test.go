package multiple

import (
	"fmt"
	"math"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/static"
)

func (d drawer) packing() Packing {
	k := d.knapsack(static.Chance)
	p := Packing{Capacity: k.Capacity * drawOne(d, 1, 1.5), MaxOverflowProbability: k.MaxOverflowProbability}
	family := drawOne(d, 0, 1, 1, 1, 2, 2, 3, 4)
	for range 1 + d.IntN(4) {
		count := drawOne(d, nil, nil, new(0), new(2), new(3))
		p.Items = append(p.Items, PackedItem{Weight: d.weight(family), Count: count})
	}
	return p
}

func TestDrawnPackingsAreSettledAsByBruteForce(t *testing.T) {
	for seed := range soak.Rounds(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := newDrawer(seed)
			d.money = 1
			p := d.packing()
			c := drawnCase{bruteForce{p.Problem(), t}, d}
			optimum := c.optimum()
			for _, nodes := range []int{1, 5, ampleNodes} {
				packed, err := Pack(t.Context(), p, static.Limits{Nodes: nodes, Workers: 1})
				if err != nil {
					t.Fatal(err)
				}
				c.checkClaims(fmt.Sprint("nodes ", nodes), packed.Solution, optimum)
				c.checkCause(packed.Solution)
				settled := packed.Status == solvers.Infeasible || packed.LowerBound == packed.Knapsacks
				if float64(packed.LowerBound) > -optimum || nodes == ampleNodes && !settled {
					t.Errorf("%+v gives %+v, but needs %v knapsacks", p, packed, -optimum)
				}
			}
			// A plan that is already the best would hide a first bound that is too high.
			s, err := newPacker(t.Context(), p, static.Limits{})
			if err != nil {
				t.Fatal(err)
			}
			if bound := s.lowerBound(); float64(bound) > math.Abs(optimum) {
				t.Errorf("%+v has the first bound %d, but needs %v knapsacks", p, bound, -optimum)
			}
		})
	}
}
