package convolution

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/parallel"
)

// A table bounds the risk of any way to finish a load. The copies are decided in a fixed order. R_d(v, r) is
// the least risk with which the copies from place d on can add a value of at least v in the residual capacity r, if each choice
// may depend on the weights seen so far. A fixed choice is one such policy, so its risk is no less, and
//
//	R_d(v, r) = min( R_(d+1)(v, r), E R_(d+1)(v − v_d, r − W_d) ).
//
// R rises with v and falls with r. The table rounds v down and r up at every step, so it stays below R.

const (
	// mostCells limits one layer while it is computed, and storedCells all the layers that are kept: 32 and 128 MiB.
	mostCells, storedCells = 1 << 22, 1 << 24
	// trimmedShare is the share of a typical risk that all the layers together may lose at the ends of their rows.
	trimmedShare = 0.005
	// passesPerCell is the work for each cell of a layer, besides one operation for each atom.
	passesPerCell = 6
	// sumRounding raises a value so that floating-point error cannot leave it too low.
	sumRounding = 1 + 1e-12
	// lineRounding lowers a row's line, whose two terms can be far larger than the risk that is their difference.
	lineRounding = 1e-12
	// finestValue is the smallest unit of value, as a share of the greatest value.
	finestValue = 1.0 / (1 << 22)
)

// layer holds R_d. Row a is for the value a·unit, and column j for the residual capacity j·stride.
type layer struct {
	rows   []row // a greater value than theirs cannot be added, or is above the table's cap
	unit   float64
	stride int
	top    int     // the last column, which stands for the residual capacity of the empty load
	total  float64 // the value of all the copies from this place on
	slope  float64 // the cost of one more column of excess
}

// row is a function of the column j: risks from column first on, 0 after them, and left − slope·j before.
type row struct {
	first int
	risks []float64
	left  float64
}

func (r *row) end() int { return r.first + len(r.risks) }

// fill writes the row's columns from the given one on.
func (r *row) fill(out []float64, from int, slope float64) {
	before := min(max(r.first-from, 0), len(out))
	for k := range before {
		out[k] = r.left - slope*float64(from+k)
	}
	copied := copy(out[before:], r.risks[min(max(from-r.first, 0), len(r.risks)):])
	clear(out[before+copied:])
}

// thinned returns the layer with only every so many rows and columns. It shares no memory with l.
func (l *layer) thinned(rows, columns int) layer {
	thin := layer{unit: l.unit * float64(rows), stride: l.stride * columns, top: ceilDiv(l.top, columns), total: l.total, slope: l.slope * float64(columns)}
	for a := 0; a < len(l.rows); a += rows {
		from := &l.rows[a]
		r := row{first: ceilDiv(from.first, columns), left: from.left}
		end := ceilDiv(from.end(), columns)
		if from.end() > l.top && len(from.risks) > 0 {
			end = thin.top + 1
		}
		r.risks = make([]float64, max(end-r.first, 0))
		for k := range r.risks {
			r.risks[k] = from.risks[min((r.first+k)*columns, l.top)-from.first]
		}
		thin.rows = append(thin.rows, r)
	}
	return thin
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func (l *layer) cells() float64 {
	const rowCells = 5
	cells := 0
	for i := range l.rows {
		cells += len(l.rows[i].risks) + rowCells
	}
	return float64(cells)
}

// table holds a layer for each place in the order, and one for the end.
type table struct {
	layers []layer
	work   float64 // that it took
	finest bool    // more work would not make it finer
}

// builder computes a table from its last layer to its first.
type builder struct {
	*Problem
	grid     *grid
	valueCap float64 // no better load has a greater gross value
	lowTrim  float64 // a risk below this is dropped
	highTrim float64 // and one this near the line of certain overflow is put on it

	spare    [][]float64 // the memory of the layer before last, by row
	repeated []row       // the memory of beforeRepeated
	scratch  [][]float64 // by worker
}

// buildTable returns the table for the stages, in about the given work, or nil if ctx ends first.
// typicalRisk is about the risk of a good load.
func (p *Problem) buildTable(ctx context.Context, g *grid, stages []stage, valueCap, typicalRisk, work float64) *table {
	b := builder{Problem: p, grid: g, valueCap: valueCap, scratch: make([][]float64, p.Workers)}
	places, end := float64(len(stages)), 0
	for _, s := range stages {
		end += s.copies
	}
	b.lowTrim = trimmedShare * typicalRisk / places
	b.highTrim = trimmedShare * (g.price.Penalty + typicalRisk) / places

	t := &table{layers: make([]layer, end+1), finest: true}
	current := layer{
		rows:   []row{{left: g.price.Penalty - g.price.Cost*g.spare}},
		unit:   valueCap * finestValue,
		stride: 1,
		top:    g.capacity,
		slope:  g.price.Cost * g.step,
	}
	t.layers[end] = current.thinned(1, 1)
	for _, s := range slices.Backward(stages) {
		i := s.itemType
		cellWork := float64(passesPerCell + len(g.weights[i].steps))
		if s.copies > 1 {
			cellWork *= repeatedPasses
		}
		affordable := work / places / cellWork
		t.finest = t.finest && affordable >= mostCells
		value := float64(s.copies) * b.Values[i]
		rows, columns := b.thinning(&current, min(affordable, mostCells), value, &g.weights[i])
		if rows*columns > 1 {
			current = current.thinned(rows, columns)
		}
		if s.copies > 1 {
			current = b.beforeRepeated(&current, s)
		} else {
			current = b.before(&current, i)
		}
		t.work += current.cells() * cellWork
		stored := current.thinned(b.thinning(&current, min(affordable, storedCells/places), 0, &weight{}))
		for range s.copies {
			end--
			t.layers[end] = stored
		}
		if ctx.Err() != nil {
			return nil
		}
	}
	return t
}

// thinning returns by how much to thin a layer's rows and columns so that, after one more copy, it has at most so many cells.
// Each halving goes to the side on which rounding loses the smaller share.
func (b *builder) thinning(l *layer, cells, value float64, w *weight) (rows, columns int) {
	values := min(l.total+value, b.valueCap)
	steps := l.cells() / float64(len(l.rows)) * float64(l.stride)
	if len(w.steps) > 0 {
		steps = min(steps+float64(w.steps[len(w.steps)-1]-w.steps[0]), float64(b.grid.capacity))
	}
	rows, columns = 1, 1
	for {
		unit, stride := l.unit*float64(rows), float64(l.stride*columns)
		switch {
		case values/unit*max(steps/stride, callWork/passesPerCell) <= max(cells, 1):
			return rows, columns
		case unit/b.valueCap < stride/float64(b.grid.capacity) || stride >= steps:
			rows *= 2
		default:
			columns *= 2
		}
	}
}

// before returns the layer for one more copy of type i.
func (b *builder) before(after *layer, i int) layer {
	units := int(min(math.Ceil(b.Values[i]/after.unit*sumRounding), 2/finestValue))
	return b.takeOrSkip(after, stage{i, 1}, func(a int) *row {
		return &after.rows[min(max(a-units, 0), len(after.rows)-1)]
	})
}

// rowsWith returns the number of rows of the layer before a stage.
func (b *builder) rowsWith(after *layer, s stage) int {
	total := after.total + float64(s.copies)*b.Values[s.itemType]
	return int(min(total, b.valueCap)/after.unit*sumRounding) + 1
}

// row returns row a, or nil if its value cannot be added.
func (l *layer) row(a int) *row {
	if a >= len(l.rows) {
		return nil
	}
	return &l.rows[a]
}

// takeOrSkip returns the layer before a stage. Its row a either skips the stage, or takes a copy
// and goes on with the row taken(a).
func (b *builder) takeOrSkip(after *layer, s stage, taken func(a int) *row) layer {
	const rowsPerTask = 64
	l := *after
	l.total += float64(s.copies) * b.Values[s.itemType]
	l.rows = make([]row, b.rowsWith(after, s))
	for len(b.spare) < len(l.rows) {
		b.spare = append(b.spare, nil)
	}
	w := b.grid.weights[s.itemType].inStrides(l.stride)
	parallel.Each(b.Workers, ceilDiv(len(l.rows), rowsPerTask), func(worker, task int) {
		for a := task * rowsPerTask; a < min((task+1)*rowsPerTask, len(l.rows)); a++ {
			l.rows[a] = b.better(after.row(a), taken(a), &w, &l, b.spare[a], &b.scratch[worker])
		}
	})
	b.spare = b.spare[:0]
	for a := range after.rows {
		b.spare = append(b.spare, after.rows[a].risks)
	}
	return l
}

// inStrides returns the weight in columns, rounded down.
func (w *weight) inStrides(stride int) weight {
	var coarse weight
	for k, steps := range w.steps {
		coarse.add(steps/stride, w.probs[k])
	}
	coarse.beyond = w.beyond
	coarse.beyond.Moment /= float64(stride)
	return coarse
}

// better returns the lower of a row as it is, which may be nil, and another after one more weight.
func (b *builder) better(skipped, taken *row, w *weight, l *layer, memory []float64, scratch *[]float64) row {
	end := l.top + 1
	r := row{first: end, left: taken.left + l.slope*w.beyond.Moment}
	var lightest, heaviest int
	for k, steps := range w.steps {
		r.left += l.slope * w.probs[k] * float64(steps)
		lightest, heaviest = w.steps[0], steps
	}
	r.first = min(taken.first+lightest, end)
	if w.beyond.Prob == 0 {
		end = min(end, taken.end()+heaviest)
	}
	if skipped != nil {
		r.left = min(r.left, skipped.left)
		r.first = min(r.first, skipped.first)
		end = min(end, skipped.end())
	}
	size := max(end-r.first, 0)
	r.risks = slices.Grow(memory[:0], size)[:size]

	// A weight that never fits leads to the line of certain overflow.
	line := row{first: end, left: w.beyond.Prob*taken.left + l.slope*w.beyond.Moment}
	if w.beyond.Prob > 0 {
		line.fill(r.risks, r.first, w.beyond.Prob*l.slope)
	} else {
		clear(r.risks)
	}
	*scratch = slices.Grow((*scratch)[:0], size+heaviest)[:size+heaviest-lightest]
	taken.fill(*scratch, r.first-heaviest, l.slope)
	for k, steps := range w.steps {
		kernel.Axpy(r.risks, w.probs[k], (*scratch)[heaviest-steps:])
	}
	if skipped != nil {
		other := (*scratch)[:size]
		skipped.fill(other, r.first, l.slope)
		for k, risk := range other {
			if risk < r.risks[k] {
				r.risks[k] = risk
			}
		}
	}
	b.trim(&r, l.slope)
	return r
}

// trim shortens a row at both ends. That only lowers it.
func (b *builder) trim(r *row, slope float64) {
	for len(r.risks) > 0 && r.risks[len(r.risks)-1] < b.lowTrim {
		r.risks = r.risks[:len(r.risks)-1]
	}
	least := r.left - b.highTrim
	dropped := 0
	for ; dropped < len(r.risks); dropped++ {
		left := r.risks[dropped] + slope*float64(r.first+dropped)
		if left < least {
			break
		}
		r.left = min(r.left, left)
	}
	r.left -= lineRounding * math.Abs(r.left)
	r.first += dropped
	r.risks = r.risks[:copy(r.risks, r.risks[dropped:])]
}
