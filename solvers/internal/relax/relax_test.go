package relax

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/load"
)

// Regions are drawn tightly around a vector, where a wrong bound would show. The count of
// sharp bounds makes sure that the test does not pass on bounds that say nothing.
func TestBoundsNeverExceedTheRisk(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 7))
	normalOrConstant := func(rng *rand.Rand) dist.Dist {
		if rng.IntN(4) == 0 {
			return dist.Constant(2)
		}
		return lawtest.Normal(rng)
	}
	families := []func(*rand.Rand) dist.Dist{lawtest.Smooth, lawtest.Lattice, normalOrConstant, lawtest.Observed, lawtest.Any}
	sharp := make([]int, len(families))
	for trial := range 400 {
		family := trial % len(families)
		risk := Risk{Capacity: lawtest.Between(rng, 3, 60), Exponential: rng.IntN(6) == 0, Price: Price{Penalty: float64(rng.IntN(2))}}
		if risk.Cost = float64(rng.IntN(2)); risk.Cost == 0 {
			risk.Penalty = 1
		}
		if trial%2 == 0 {
			risk.Capacity = math.Round(risk.Capacity)
		}
		for range 4 {
			risk.Weights = append(risk.Weights, law.Simplify(families[family](rng)))
		}
		bounder, evaluator := New(t.Context(), risk), load.New(risk.Weights, risk.Capacity, risk.Exponential)
		for range 8 {
			var region Region
			var terms []load.Term
			var at Point
			var extra []float64
			for i := range risk.Weights {
				count := rng.IntN(2 + int(risk.Capacity/4.5))
				lo := rng.IntN(count + 1)
				terms, extra = append(terms, load.Term{Type: i, Count: count}), append(extra, float64(count-lo))
				region.Base = append(region.Base, load.Term{Type: i, Count: lo})
				region.Free = append(region.Free, Span{int32(i), int32(lo), int32(count + 1 + rng.IntN(3))})
				region.Origin.Add(float64(lo), &bounder.Features()[i])
				at.Add(float64(count), &bounder.Features()[i])
			}
			width, near := math.Pow(10, -3*rng.Float64()), at
			for f, x := range at {
				region.Min[f], region.Max[f] = x-math.Abs(x)*width*rng.Float64(), x+math.Abs(x)*width*rng.Float64()
				near[f] = region.Min[f] + (region.Max[f]-region.Min[f])*rng.Float64()
			}
			cut := bounder.Enter(&region)
			plane := bounder.Tangent(&near)
			bound := plane.At(&at)
			if cut != nil {
				height := cut.Const
				for j, slope := range cut.Slope {
					height += slope * extra[j]
				}
				bound = max(bound, height)
			}
			tails := evaluator.Tails(t.Context(), terms, load.Quick, func(t *load.Tails) bool { return t.Over.Width() < 1e-6 })
			truth := risk.Penalty*tails.Over.Hi + risk.Cost*tails.Excess.Hi
			if !(max(bound, bounder.Floor(terms)) <= truth+1e-9) {
				t.Fatalf("%#v at %v in %+v: the bound %v is above the risk %v", risk, terms, region, bound, truth)
			}
			if truth > 0.05 && truth < 0.95 && bound > truth-0.01 {
				sharp[family]++
			}
		}
	}
	for family, count := range sharp {
		if count < 15 {
			t.Errorf("only %d bounds of family %d were sharp", count, family)
		}
	}
}
