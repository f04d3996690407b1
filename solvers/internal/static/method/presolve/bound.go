package presolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// grossBound returns a gross value that no load of a box exceeds. It is Dantzig's bound: items may
// be split, and only the limit on the mean weight is kept.
func grossBound(in *problem.Instance, b *problem.Box) float64 {
	const rounding = 1e-9
	weights := in.Risk.Weights()
	var gross, size, mean float64
	var open []int // the types of which more copies earn something
	for i, value := range in.Values {
		gross += float64(b.Least[i]) * value
		size += float64(b.Least[i]) * math.Abs(value)
		mean += float64(b.Least[i]) * weights[i].Mean
		if value > 0 && b.Most[i] > b.Least[i] {
			open = append(open, i)
		}
	}
	slices.SortFunc(open, func(i, j int) int {
		return cmp.Compare(weights[i].Mean/in.Values[i], weights[j].Mean/in.Values[j])
	})
	room := max(b.Mean*(1+rounding)-mean, 0)
	for _, i := range open {
		copies := float64(b.Most[i] - b.Least[i])
		if weight := weights[i].Mean; copies*weight > room {
			copies = room / weight
		}
		room = max(room-copies*weights[i].Mean, 0)
		gross += copies * in.Values[i]
		size += copies * in.Values[i]
	}
	return gross + rounding*size
}
