package adaptive

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
)

const (
	// The fallback takes some hundredths of a second with this many cells and kinds.
	fallbackCells = 4096
	fallbackKinds = 24
	// plannedStrides is how many of the heaviest items fit in the last part of the capacity, which the cells cover.
	plannedStrides = 4
	// leastLeaving is the chance of a weight above one cell below which a kind is left out, since the recursion divides by it.
	leastLeaving = 1e-3
	// fallbackRounding allows, relatively, for rounding in the two bounds.
	fallbackRounding = 1e-9
)

// guarantee says that a policy is worth at least survival·s − loss in every state of a cell of the capacity,
// where s is the held value plus the remaining capacity at the best rate.
type guarantee struct{ survival, loss float64 }

func (g guarantee) at(s float64) float64 { return g.survival*s - g.loss }

// weaker returns a guarantee that holds wherever either does.
func weaker(a, b guarantee) guarantee {
	return guarantee{min(a.survival, b.survival), max(a.loss, b.loss)}
}

// celledKind is a kind's weight by cell: cell k holds the weights above k steps, up to k + 1.
type celledKind struct {
	position int
	mass     []float64
	surplus  []float64 // E[the change in s; the weight is in the cell]
}

// celledKinds returns the kinds of highest rate that are heavy enough for cells of a step.
func celledKinds(kinds []kind, step float64) []celledKind {
	rate := kinds[len(kinds)-1].rate()
	var celled []celledKind
	for i := max(len(kinds)-fallbackKinds, 0); i < len(kinds); i++ {
		if kinds[i].Weight.Above(step).Prob >= leastLeaving {
			celled = append(celled, newCelledKind(kinds[i], i, step, rate))
		}
	}
	return celled
}

// stride returns a weight that no item of the kind is likely to exceed while a capacity is filled.
func (k kind) stride(capacity float64) float64 {
	return law.Reach(k.Weight, negligible*min(k.meanWeight/capacity, 1))
}

func newCelledKind(k kind, position int, step, rate float64) celledKind {
	celled := celledKind{position: position}
	// One cell lies above the capacity, for a weight that exceeds it only by rounding and so fits.
	cells := int(min(math.Ceil(law.Reach(k.Weight, negligible)/step)+1, fallbackCells+1))
	var below dist.Part
	for cell := range cells {
		upTo := k.Weight.Below(float64(cell+1) * step)
		mass := upTo.Prob - below.Prob
		surplus := (k.UnitValue - rate) * (upTo.Moment - below.Moment)
		if k.Value != nil {
			surplus += k.meanValue * mass
		}
		celled.mass = append(celled.mass, mass)
		celled.surplus = append(celled.surplus, surplus)
		below = upTo
	}
	return celled
}

// insert returns the guarantee of an insert from a cell. A weight in cell k ends k or k + 1 cells lower;
// entry k − 1 of survival and loss holds for both. A weight in cell 0 ends in the same cell or in the one below.
func (k celledKind) insert(survival, loss []float64, below guarantee) guarantee {
	n := min(len(k.mass)-1, len(survival))
	stay := k.mass[0]
	survives := kernel.Dot(k.mass[1:n+1], survival)
	loses := kernel.Dot(k.mass[1:n+1], loss) - kernel.Dot(k.surplus[1:n+1], survival)
	var g guarantee
	g.survival = min(survives/(1-stay), survives+stay*below.survival)
	loses -= k.surplus[0] * min(g.survival, below.survival)
	g.loss = max(loses/(1-stay), loses+stay*below.loss)
	return g
}

// fallback returns a good policy that looks only at the remaining capacity, for when the optimum is out of reach.
// The value is a proven lower bound for that policy, and the value plus the error is a proven upper bound for every policy.
func (p *Policy) fallback(start State) outcome {
	kinds := fitting(p.kinds, start.Remaining)
	best := kinds[len(kinds)-1]
	total := start.Held + best.rate()*start.Remaining
	// Only the end needs planning. Before it, the best kind keeps the mean of s and is all but sure to fit.
	stride := best.stride(start.Remaining)
	planned := min(start.Remaining, plannedStrides*stride)
	result := outcome{value: start.Held}
	var bands []Band
	if planned > 0 {
		step := planned / fallbackCells
		actions, guarantees := planByCapacity(kinds, step, total)
		first := guarantees[fallbackCells]
		if planned < start.Remaining {
			actions = append(actions, len(kinds)-1)
			for _, g := range guarantees[fallbackCells-int(stride/step)-1:] {
				first = weaker(first, g)
			}
		}
		value := first.at(total) - fallbackRounding*total
		if value > start.Held {
			result.value = value
			bands = bandsOf(kinds, actions, step)
		}
	}
	result.err = optimumBound(kinds, start) - result.value
	result.policy = &Policy{kinds: kinds, rule: tabulated, bands: bands, fixed: bandRule(kinds, bands), start: start}
	result.action = actionIn(result.policy.fixed(nil, start.Remaining), start.Held)
	return result
}

// planByCapacity chooses, from the lowest cell up, the action with the best guarantee at s = total.
func planByCapacity(kinds []kind, step, total float64) (actions []int, guarantees []guarantee) {
	rate := kinds[len(kinds)-1].rate()
	candidates := celledKinds(kinds, step)
	// These run from the top cell down, so that an insert is an inner product. Entry i holds for two neighbouring cells.
	survival := make([]float64, fallbackCells)
	loss := make([]float64, fallbackCells)
	actions = []int{Stop}
	guarantees = []guarantee{{1, rate * step}}
	for cell := 1; cell <= fallbackCells; cell++ {
		action := Stop
		best := guarantee{1, rate * step * float64(cell+1)}
		below := guarantees[cell-1]
		at := fallbackCells - cell
		for _, k := range candidates {
			option := k.insert(survival[at+1:], loss[at+1:], below)
			if option.at(total) > best.at(total) {
				action = k.position
				best = option
			}
		}
		actions = append(actions, action)
		guarantees = append(guarantees, best)
		both := weaker(best, below)
		survival[at] = both.survival
		loss[at] = both.loss
	}
	return actions, guarantees
}

// bandsOf joins neighbouring cells that have the same action.
func bandsOf(kinds []kind, actions []int, step float64) []Band {
	var bands []Band
	for cell, action := range actions {
		if cell > 0 && action == actions[cell-1] {
			continue
		}
		band := Band{RemainingFrom: float64(cell) * step}
		if action != Stop {
			band.HeldBelow = []float64{math.Inf(1)}
			band.Items = []int{kinds[action].index}
		}
		bands = append(bands, band)
	}
	return bands
}
