package convolution

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/parallel"
)

// repeatedPasses is the work of a stage with several copies, as a multiple of that with one.
const repeatedPasses = 2

// stage is a run of copies of one type that share a layer of the table.
type stage struct{ itemType, copies int }

// stages divides the copies in order. If there are more than many, those of a type share a stage
// unless its supply is what limits them, since a shared layer forgets the supply.
func (p *Problem) stages(order []int, many int) []stage {
	var stages []stage
	for place, i := range order {
		if len(order) > many && place > 0 && order[place-1] == i && p.Most[i] < p.Rules.Supply[i] {
			stages[len(stages)-1].copies++
		} else {
			stages = append(stages, stage{i, 1})
		}
	}
	return stages
}

// beforeRepeated returns the layer for any number of further copies of a type:
//
//	R(v, r) = min( R_after(v, r), E R(v − v_i, r − W_i) ).
//
// The recursion runs on a unit that divides v_i, so values are rounded twice for the whole type,
// and not once for each copy.
func (b *builder) beforeRepeated(after *layer, s stage) layer {
	const leastValue = 0.125 // in units; raising a value lowers the table, and limits the rows
	value := max(b.Values[s.itemType]*sumRounding/after.unit, leastValue)
	perCopy := int(min(math.Ceil(value), 2/finestValue))
	unit := value / float64(perCopy) // as a share of the layer's
	below := func(x float64) int { return int(x / sumRounding) }

	size := below(float64(b.rowsWith(after, s)-1)/unit) + 1
	for len(b.repeated) < size {
		b.repeated = append(b.repeated, row{})
	}
	rows := b.repeated
	taken := func(a int) *row {
		if a < perCopy {
			return &after.rows[0]
		}
		return &rows[a-perCopy]
	}
	w := b.grid.weights[s.itemType].inStrides(after.stride)
	// Row a needs only row a − perCopy, so each task has its own remainders.
	tasks := min(b.Workers, perCopy)
	parallel.Each(b.Workers, tasks, func(worker, task int) {
		from, to := task*perCopy/tasks, (task+1)*perCopy/tasks
		for start := 0; start < size; start += perCopy {
			for a := start + from; a < min(start+to, size); a++ {
				skipped := after.row(below(float64(a) * unit))
				rows[a] = b.better(skipped, taken(a), &w, after, rows[a].risks, &b.scratch[worker])
			}
		}
	})
	return b.takeOrSkip(after, s, func(a int) *row { return taken(below(float64(a) / unit)) })
}
