package load

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// rounding is a plan to round each weight of rest at random to one of its two neighbouring nodes,
// keeping its mean. The rounded rest is then the true one plus an error ε of mean zero.
type rounding struct {
	*split
	grid
	gridRoom float64 // the room less the origins
	rounded  float64 // the number of weights that are off the nodes
	margin   int     // |ε| is at most this many steps, but for a chance that is counted in neglected
	drift    float64 // floating-point error moves the mean of ε by at most this many steps

	neglected       float64 // the most by which all that is left out can change a probability
	neglectedExcess float64 // and the expected excess
}

// byRounding brackets the tails on a grid of at most the given number of nodes, a power of two,
// if that takes at most limit operations.
func (e *Evaluator) byRounding(nodes int, limit float64) {
	s := e.split()
	if nodes <= e.finest || len(s.rest) == 0 || float64(len(s.rest)*nodes) > limit {
		return
	}
	r, ok := e.planRounding(s, nodes)
	if !ok {
		return
	}
	direct := s.convolutionWork(r.grid)
	byFFT := fftWork(nodes) * float64(len(s.rest)+1)
	noise := fftNoise(e.copies)
	fftHelps := nodes > e.finestFFT && e.best.Over.Width() > 10*noise

	var rest masses
	switch {
	case fftHelps && byFFT < direct && byFFT <= limit:
		e.finestFFT = nodes
		rest, ok = e.transformRest(s, r.grid, nodes)
	case direct <= limit:
		e.finest = nodes
		noise = 0
		rest, ok = e.convolveRest(s, r.grid)
	default:
		return
	}
	if !ok {
		return
	}
	tails, ok := e.bracket(&r, rest, noise)
	if ok {
		e.learn(tails)
	}
}

// depth returns the first entry of negligible that is small beside both probabilities. The guesses only
// steer the work: whatever is left out is added to the range.
func (e *Evaluator) depth() int {
	const share = 1e-9
	smaller := float64(min(e.best.Fit.Guess, e.best.Over.Guess))
	for depth, prob := range negligible {
		if prob <= share*smaller {
			return depth
		}
	}
	return deepest
}

// planRounding lays a grid over the values of rest that matter. It reports false if no grid of this size is of use.
func (e *Evaluator) planRounding(s *split, nodes int) (rounding, bool) {
	depth := e.depth()
	r := rounding{split: s}
	span, ok := r.placeOrigins(depth)
	if !ok {
		e.learnAllFits(s, depth)
		return r, false
	}
	copies := 0.0
	for _, p := range s.rest {
		copies += float64(p.count)
	}
	spare := 2*hoeffdingMargin(copies, 1, negligible[depth]) + 4 // nodes past the span
	if span <= 0 || spare > float64(nodes)/2 {
		return r, false
	}
	onLattice := r.chooseStep(span / (float64(nodes) - spare))
	for i, p := range s.rest {
		if !p.atomic || !onLattice {
			r.rounded += float64(p.count)
			r.drift += float64(p.count) * p.drift(r.origins[i], r.step, nodes)
		}
	}
	r.margin = int(hoeffdingMargin(r.rounded, r.drift, negligible[depth]))
	r.lastNode = int(min(roundUpNodes(span/r.step+spare), float64(nodes-1)))
	if float64(r.margin) < r.rounded {
		r.neglected += negligible[depth]
		r.neglectedExcess += negligible[depth] * 3 * r.step
	}
	return r, r.margin <= nodes
}

// hoeffdingMargin returns the steps within which the errors of so many roundings add up, but for a chance
// of at most prob/(rounded + 3). Each lies in an interval of one step, so P(|ε| > m) ≤ 2·exp(−2m²/rounded).
func hoeffdingMargin(rounded, drift, prob float64) float64 {
	exponent := math.Log(2*(rounded+3)) - math.Log(prob)
	return min(rounded, math.Ceil(math.Sqrt(rounded*exponent/2)+drift))
}

// placeOrigins starts each weight's grid at its window, or higher if the load fits anyway whenever the weight
// is below that. It returns the span of rest that the grid must cover, or false if the windows' tops all fit.
func (r *rounding) placeOrigins(depth int) (span float64, ok bool) {
	const roundingMargin = 1e-11 // of the room; keeps a raised load that fits clear of the capacity
	last := r.last.window(depth)
	surplus := last.hi - r.room
	for _, p := range r.rest {
		surplus += float64(p.count) * p.window(depth).hi
	}
	if surplus < -roundingMargin*math.Abs(r.room) {
		return 0, false
	}
	// The raised mass is kept some nodes away from where the overflow begins, since the tail may bend sharply there.
	const clearance = 1.125
	surplus = clearance * (surplus + 2*roundingMargin*math.Abs(r.room))

	r.gridRoom = r.room
	var widths, raised float64
	for _, p := range r.rest {
		w, count := p.window(depth), float64(p.count)
		origin := max(w.lo, w.hi-surplus)
		if p.step > 0 {
			origin = numeric.Steps(origin, p.step) * p.step
		}
		r.origins = append(r.origins, origin)
		r.gridRoom -= count * origin
		widths += count * (w.hi - origin)
		raised += count * (math.Abs(origin) + math.Abs(w.lo) + math.Sqrt(p.Variance))
		r.neglected += count * p.outside(depth)
	}
	r.neglected += r.last.outside(depth)
	r.neglectedExcess = r.neglected * raised
	return min(r.gridRoom-last.lo, widths), true
}

// outside returns a bound on the probability outside a window.
func (k *kind) outside(depth int) float64 {
	if w := k.window(depth); w.lo == k.lo && w.hi == k.hi {
		return 0
	}
	return 2 * negligible[depth]
}

// learnAllFits bounds a load that overflows only if some weight is above its window.
func (e *Evaluator) learnAllFits(s *split, depth int) {
	var most sums
	for _, p := range append([]part{{s.last, 1}}, s.rest...) {
		most.add(float64(p.count), tailsOf(p.d, p.window(depth).hi))
	}
	e.learnAbove(Range{Hi: max(most.over, math.SmallestNonzeroFloat64)}, Range{Hi: most.excess})
}

// chooseStep sets a step of at least the given one, and reports whether it keeps every atom on a node.
func (r *rounding) chooseStep(least float64) bool {
	const stepsInOctave = 8 // few different steps, so that neighbouring vectors share their tables
	lattice := r.latticeStep()
	switch {
	case lattice < least:
		r.step = math.Exp2(math.Ceil(stepsInOctave*math.Log2(least)) / stepsInOctave)
		return false
	case r.smooth:
		r.step = lattice / math.Exp2(math.Floor(math.Log2(lattice/least)))
	default:
		r.step = lattice
	}
	return true
}

// drift returns the steps by which floating-point error can move one rounded weight's mean. A cell's share
// comes from a difference of partial moments, and an atom very near a node is put on it.
func (k *kind) drift(origin, step float64, nodes int) float64 {
	const differenceError, snapError = 4e-16, 1e-12
	size := math.Abs(origin) + step*float64(nodes)
	drift := 0.0
	if k.atomic {
		drift += snapError * size
	}
	if !k.atomic || k.hasManyAtomsByFormula() {
		drift += differenceError * float64(nodes) * min(size, math.Abs(origin)+k.Mean)
	}
	return min(drift/step, 1)
}
