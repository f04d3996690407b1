package arrivals

import (
	"math"
	"sort"
	"sync"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
)

// valueLaw gives the upper tail of the part of a value that does not depend on the weight.
type valueLaw struct {
	dist   dist.Dist
	atoms  []law.Atom        // nil for a density, or if there are too many
	tails  []dist.Part       // from each atom on, and then nothing
	table  func() *tailTable // built on first use; nil unless the value has a density
	cubics int               // the size of the table
}

func newValueLaw(d dist.Dist) *valueLaw {
	v := &valueLaw{dist: d}
	if !law.IsAtomic(d) {
		t := newTailTable(d)
		v.cubics = t.cells()
		v.table = sync.OnceValue(func() *tailTable {
			t.fill(d)
			return t
		})
		return v
	}
	v.atoms, _ = law.Atoms(d, reach(d), maxAtoms)
	v.tails = make([]dist.Part, len(v.atoms)+1)
	for k := len(v.atoms) - 1; k >= 0; k-- {
		atom, rest := v.atoms[k], v.tails[k+1]
		v.tails[k] = dist.Part{Prob: rest.Prob + atom.Prob, Moment: rest.Moment + atom.Prob*atom.At}
	}
	return v
}

// from returns the part at or above x.
func (v *valueLaw) from(x float64) dist.Part {
	switch {
	case v.atoms != nil:
		return v.tails[sort.Search(len(v.atoms), func(k int) bool { return v.atoms[k].At >= x })]
	case math.IsInf(x, -1):
		return dist.Part{Prob: 1, Moment: v.dist.Moments().Mean}
	case math.IsInf(x, 1):
		return dist.Part{}
	}
	return v.dist.Above(math.Nextafter(x, math.Inf(-1)))
}

// excess returns E[(R − x)⁺].
func (v *valueLaw) excess(x float64) float64 {
	tail := v.from(x)
	return max(tail.Moment-x*tail.Prob, 0)
}

// average replaces each x by E[(R + x)⁺]. Unless it must be exact, a density uses its table.
func (v *valueLaw) average(xs []float64, exact bool) {
	if !exact && v.table != nil {
		v.table().average(xs)
		return
	}
	for j, x := range xs {
		xs[j] = v.excess(-x)
	}
}

// size returns E[|R|].
func (v *valueLaw) size() float64 { return 2*v.excess(0) - v.dist.Moments().Mean }

// The operations that these steps take, where one is a sure value at one node.
const (
	passCost      = 50 // starting a pass over the nodes
	tableCost     = 6
	searchCost    = 20
	exactTailCost = 100
)

// cost returns the operations in averaging over the value at one node.
func (v *valueLaw) cost(exact bool) int {
	switch {
	case len(v.atoms) > fewValues:
		return searchCost
	case v.atoms != nil:
		return len(v.atoms)
	case !exact && v.table != nil:
		return tableCost
	}
	return exactTailCost
}

// landmarks returns the values at which the tail jumps, or else cuts its range into equal parts.
func (v *valueLaw) landmarks(parts int) []float64 {
	var points []float64
	for _, atom := range v.atoms {
		points = append(points, atom.At)
	}
	if points == nil {
		lo, hi := window.Window(v.dist, 1e-9)
		for k := range parts + 1 {
			points = append(points, lo+(hi-lo)*float64(k)/float64(parts))
		}
	}
	return points
}

// tailTable interpolates E[(R − x)⁺] for a density, by cubics with the right values and slopes at
// their ends. The cells grow with the distance from the least value, which suits both a peak there
// and a long tail. The leading bits of that distance are thus the number of its cell.
type tailTable struct {
	lo, hi, mean float64
	offset       float64 // added to each distance, so that the first cell has a width
	err          float64 // an estimate: four times the greatest error in the middle of a cell
	firstCell    uint64
	cubics       [][4]float64 // in the share of the cell that lies below x
}

const (
	cellBits  = 52 - 8 // the bits of a distance within its cell: 256 cells for each doubling
	doublings = 24     // from the offset to the distance of the mean
)

// newTailTable lays out the cells, and leaves them to be filled.
func newTailTable(d dist.Dist) *tailTable {
	t := &tailTable{hi: reach(d), mean: d.Moments().Mean}
	t.lo, _ = window.Window(d, negligible)
	_, exponent := math.Frexp(t.mean - t.lo)
	t.offset = math.Ldexp(1, exponent-doublings)
	t.firstCell = math.Float64bits(t.offset) >> cellBits
	return t
}

func (t *tailTable) cells() int {
	return int(math.Float64bits(t.hi-t.lo+t.offset)>>cellBits-t.firstCell) + 1
}

func (t *tailTable) fill(d dist.Dist) {
	t.cubics = make([][4]float64, t.cells())
	start := func(cell uint64) (x, excess, slope float64) {
		x = t.lo + (math.Float64frombits(cell<<cellBits) - t.offset)
		tail := d.Above(x)
		return x, tail.Moment - x*tail.Prob, -tail.Prob
	}
	x0, y0, slope0 := start(t.firstCell)
	for k := range t.cubics {
		x1, y1, slope1 := start(t.firstCell + uint64(k) + 1)
		rise, a, b := y1-y0, slope0*(x1-x0), slope1*(x1-x0)
		t.cubics[k] = [4]float64{y0, a, 3*rise - 2*a - b, a + b - 2*rise}
		middle := (x0 + x1) / 2
		tail := d.Above(middle)
		t.err = max(t.err, 4*math.Abs((y0+y1)/2+(a-b)/8-(tail.Moment-middle*tail.Prob)))
		x0, y0, slope0 = x1, y1, slope1
	}
}

// average replaces each x by E[(R + x)⁺].
func (t *tailTable) average(xs []float64) {
	for j, x := range xs {
		switch x = -x; {
		case x <= t.lo:
			xs[j] = t.mean - x
		case x >= t.hi:
			xs[j] = 0
		default:
			bits := math.Float64bits(x - t.lo + t.offset)
			c := &t.cubics[bits>>cellBits-t.firstCell]
			share := float64(int64(bits&(1<<cellBits-1))) / (1 << cellBits)
			xs[j] = c[0] + share*(c[1]+share*(c[2]+share*c[3]))
		}
	}
}
