package hindsight

import (
	"context"
	"math"
	"slices"
	"sort"
)

const (
	// mostCells keeps the table within 64 MiB.
	mostCells = 1 << 23
	// A table has so many steps of value. Fewer prune too little, and more do not stay in the processor's cache.
	fewestSteps, mostSteps = 32, 1024
	// unitsPerStep is how much finer the values are rounded while the table is built, since those roundings add up.
	unitsPerStep = 8
	// roundUp covers the rounding in sums of values.
	roundUp = 1 + 1e-12
)

// table holds, for each place in the order, each step of value and each row, a weight that the
// items from that place on cannot go below if they gain at least that much value.
type table struct {
	step    float64
	rows    int
	toCome  []float64   // by place: the value of all the items from there on
	weights [][]float64 // by place, then by step and row
}

// newTable takes a negative value for 0, which only lowers the weights.
// It returns nil if the table would be too large, or ctx ends.
func newTable(ctx context.Context, values []float64, columns [][]float64, order []int) *table {
	t := &table{rows: len(columns[0]), toCome: make([]float64, len(order)+1), weights: make([][]float64, len(order)+1)}
	steps := min(mostSteps, mostCells/t.rows/(len(order)+1))
	if steps < fewestSteps {
		return nil
	}
	for place, i := range slices.Backward(order) {
		t.toCome[place] = (t.toCome[place+1] + max(values[i], 0)) * roundUp
	}
	t.step = max(t.toCome[0]/float64(steps), math.SmallestNonzeroFloat64*unitsPerStep)
	for place := range t.weights {
		t.weights[place] = make([]float64, (t.lastStep(place)+1)*t.rows)
	}
	lightest := make([]float64, (steps+1)*unitsPerStep) // by the units of value to gain
	for row := range t.rows {
		if ctx.Err() != nil {
			return nil
		}
		for units := 1; units < len(lightest); units++ {
			lightest[units] = math.Inf(1)
		}
		reach := 0
		for place, i := range slices.Backward(order) {
			units := int(math.Ceil(max(values[i], 0) / t.step * unitsPerStep * roundUp)) // up, so that no set is thought to gain too little
			reach = min(reach+units, len(lightest)-1)
			for gain := reach; gain > 0; gain-- {
				if with := lightest[max(gain-units, 0)] + columns[i][row]; with < lightest[gain] {
					lightest[gain] = with
				}
			}
			for step := range t.lastStep(place) + 1 {
				t.weights[place][step*t.rows+row] = min(lightest[step*unitsPerStep], math.MaxFloat32)
			}
		}
	}
	return t
}

func (t *table) lastStep(place int) int { return int(t.toCome[place] / t.step) }

// lightest returns the least weight in each row.
func (t *table) lightest(place, step int) []float64 { return t.weights[place][step*t.rows:][:t.rows] }

// greatestGain returns the most value that belongs to a step. A gain belongs to the last step that it reaches.
func (t *table) greatestGain(place, step int) float64 {
	return min(float64(step+1)*t.step*roundUp, t.toCome[place])
}

// firstStep returns the first step, from the given one on, whose greatest gain is enough, or −1.
func (t *table) firstStep(place, from int, enough func(gain float64) bool) int {
	enoughAt := func(step int) bool { return enough(t.greatestGain(place, step)) }
	last := t.lastStep(place)
	if !enoughAt(last) {
		return -1
	}
	return from + sort.Search(last-from, func(ahead int) bool { return enoughAt(from + ahead) })
}
