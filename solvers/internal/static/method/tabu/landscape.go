package tabu

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// landscape is what all walks read, and none changes.
type landscape struct {
	*problem.Instance
	columns  [][]float64 // by item, then by row
	free     []int       // the items that the box leaves undecided
	heaviest []float64   // by row: the greatest weight of a free item
	limit    float64     // a total above this overflows

	// The risk of one row that overflows, and of one unit of excess in one row.
	perOverflow, perExcess float64
	meanValue              float64 // of the sizes of the free items' values
}

func newLandscape(in *problem.Instance, box *problem.Box, columns [][]float64) *landscape {
	rows, price := len(columns[0]), in.Objective.Price()
	l := &landscape{
		Instance:    in,
		columns:     columns,
		heaviest:    make([]float64, rows),
		limit:       in.Risk.Capacity().Mean * (1 + numeric.FitSlack),
		perOverflow: price.Penalty / float64(rows),
		perExcess:   price.Cost / float64(rows),
	}
	for i, column := range columns {
		if box.Least[i] < box.Most[i] {
			l.free = append(l.free, i)
			kernel.Max(l.heaviest, column)
			l.meanValue += math.Abs(in.Values[i])
		}
	}
	l.meanValue /= float64(max(len(l.free), 1))
	return l
}
