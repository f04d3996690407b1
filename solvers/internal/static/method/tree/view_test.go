package tree

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/relax"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// nodeOver returns a node in which all types but the last are taken, with limits on the first feature.
func nodeOver(contributions []float64, least, most float64) (*view, *node) {
	v := &view{values: make([]float64, len(contributions)), rules: &rules.Rules{}, box: &problem.Box{}}
	last := len(contributions) - 1
	n := &node{free: []relax.Span{{Type: int32(last), Hi: 1}}}
	n.min[0] = least
	n.max[0] = most
	for i, x := range contributions {
		v.features = append(v.features, relax.Point{x})
		if i < last {
			n.fixed = append(n.fixed, load.Term{Type: i, Count: 1})
		}
	}
	return v, n
}

func TestSmallItemSurvivesBesideALargeBase(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 0))
	for range 1000 {
		large := math.Pow(10, 6+5*rng.Float64())
		small := 1 + rng.Float64()
		v, n := nodeOver([]float64{large, small}, large+small/2, math.Inf(1))
		if !v.enter(n) || len(v.Base) != 2 {
			t.Fatalf("the limit needs %v beside %v, but the node has %v", small, large, v.Base)
		}
	}
}

// A node may be split exactly at a load's feature, which the children then add up in other orders.
func TestLoadOnALimitSurvivesCancellation(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 0))
	for range 1000 {
		large := math.Pow(10, 8*rng.Float64())
		small := rng.Float64()
		v, n := nodeOver([]float64{large, small, -large, 0}, small, small)
		if !v.enter(n) {
			t.Fatalf("%v is lost between %v and its negative", small, large)
		}
	}
}
