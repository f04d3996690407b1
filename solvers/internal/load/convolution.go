package load

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// masses is a law on the nodes 0, 1, …, last, with the moment of what lies beyond in node units.
type masses struct {
	at       []float64
	beyond   dist.Part
	occupied int
}

type gridKey struct {
	Term
	step float64
	last int
}

// convolve returns the law of the sum.
func convolve(a, b masses, last int) masses {
	if a.occupied*len(b.at) > b.occupied*len(a.at) {
		a, b = b, a
	}
	sum := masses{at: make([]float64, min(len(a.at)+len(b.at)-1, last+1))}
	tail, from := b.beyond, len(b.at) // the part of b from node `from` on
	for i, p := range a.at {
		for from > last-i+1 {
			from--
			tail.Prob, tail.Moment = tail.Prob+b.at[from], tail.Moment+b.at[from]*float64(from)
		}
		if p > 0 {
			kernel.Axpy(sum.at[i:i+from], p, b.at)
			sum.beyond.Prob += p * tail.Prob
			sum.beyond.Moment += p * (tail.Moment + float64(i)*tail.Prob)
		}
	}
	for j, p := range b.at[:from] {
		tail.Moment += p * float64(j)
	}
	sum.beyond.Prob += a.beyond.Prob
	sum.beyond.Moment += a.beyond.Moment + a.beyond.Prob*tail.Moment
	return sum.counted()
}

func (m masses) counted() masses {
	for _, p := range m.at {
		if p > 0 {
			m.occupied++
		}
	}
	return m
}

// onGrid returns the law of a term, from the cache if it is there.
func (e *Evaluator) onGrid(key gridKey) masses {
	m, known := e.grids[key]
	if known {
		return m
	}
	if k := &e.kinds[key.Type]; key.Count == 1 {
		g := law.OnGrid(k.d, k.origin(), key.step, key.last)
		m = masses{at: g.Mass, beyond: dist.Part{Prob: g.Beyond.Prob, Moment: g.Beyond.Moment / key.step}}.counted()
	} else {
		first, second := key, key
		first.Count = key.Count / 2
		second.Count = key.Count - first.Count
		m = convolve(e.onGrid(first), e.onGrid(second), key.last)
	}
	if e.grids == nil {
		e.grids = map[gridKey]masses{}
	}
	e.grids[key], e.cached = m, e.cached+len(m.at)+16
	return m
}

// sumOnGrid convolves rest on a grid and finishes with last. It reports false if a long one was cancelled.
func (e *Evaluator) sumOnGrid(s *split, step float64, last int) (sums, bool) {
	total := masses{at: []float64{1}, occupied: 1}
	for _, t := range s.rest {
		key, rounds := gridKey{t, step, last}, 1
		if k := &e.kinds[t.Type]; k.atomic && k.atoms*float64(t.Count) < float64(last) {
			key.Count, rounds = 1, t.Count // a few atoms at a time beat one dense power
		}
		for range rounds {
			if last > 1<<12 && e.ctx.Err() != nil {
				return sums{}, false
			}
			total = convolve(total, e.onGrid(key), last)
		}
	}
	result := s.start(dist.Part{Prob: total.beyond.Prob, Moment: total.beyond.Moment * step})
	for j, p := range total.at {
		s.add(&result, float64(j)*step, p)
	}
	return result, true
}

// latticeStep returns the step of a lattice that holds the atoms among the terms and the extra points, or 0.
func (e *Evaluator) latticeStep(terms []Term, extra ...float64) float64 {
	for _, t := range terms {
		if k := &e.kinds[t.Type]; k.atomic {
			if k.step == 0 {
				return 0
			}
			extra = append(extra, k.step)
		}
	}
	step, _ := numeric.CommonStep(extra...)
	return step
}

// onLattice convolves an atomic rest on its own lattice, if that takes at most limit operations. It is exact.
func (e *Evaluator) onLattice(limit float64) {
	s := e.split()
	step := e.latticeStep(s.rest)
	if s.smooth || step == 0 {
		return
	}
	last, work := math.Ceil((s.top/step+1)/16)*16, 0.0 // rounded up, so that neighbouring vectors share their tables
	for _, t := range s.rest {
		work += (last + 1) * (8 + min(e.kinds[t.Type].atoms*float64(t.Count), last*math.Log2(2*float64(t.Count))))
	}
	if work > limit || last > 1<<23 {
		return
	}
	if total, ok := e.sumOnGrid(&s, step, int(last)); ok {
		e.learn(exact(total.fit, total.over, total.excess))
	}
}

// byConvolution convolves rest on four grids, the finest with about the given number of nodes, and
// extrapolates. Its ranges are twice the estimated error, not proven bounds.
func (e *Evaluator) byConvolution(nodes int) {
	s := e.split()
	if s.top == 0 {
		return
	}
	coarsest, ragged := e.coarsestStep(&s, nodes/8)
	if !e.resolves(coarsest) {
		return
	}
	var fit, over, excess [levels]float64
	last := int(math.Ceil(s.top/coarsest - 1e-9))
	for level := range levels {
		total, ok := e.sumOnGrid(&s, coarsest/float64(int(1)<<level), last<<level)
		if !ok {
			return
		}
		fit[level], over[level], excess[level] = total.fit, total.over, total.excess
	}
	e.learn(Tails{Fit: extrapolate(fit, ragged), Over: extrapolate(over, ragged), Excess: extrapolate(excess, ragged)})
}

const levels = 4

// extrapolate takes results at halving steps to step zero. A share ragged of their changes is not smooth in the step.
// Far in a tail the grid's blur multiplies the result by a factor, so it works on logarithms where it can.
func extrapolate(results [levels]float64, ragged float64) Range {
	logarithmic := slices.Min(results[:]) > 0
	series := numeric.Richardson{Orders: []int{2, 4}}
	var value, err, change float64
	for level := range results {
		if logarithmic {
			results[level] = math.Log(results[level])
		}
		if value, err = series.Add(results[level]); level > 0 { // the largest change, scaled to the finest step
			change = max(change/4, math.Abs(results[level]-results[level-1]))
		}
	}
	if err = 2 * max(err, ragged*change); logarithmic {
		return Range{math.Exp(value), math.Exp(value - err - 1e-12), math.Exp(value + err + 1e-12)}
	}
	return Range{value, value - err, value + err}
}

// coarsestStep returns a step that gives about so many nodes and keeps atoms, and the kink of last
// at top, on nodes if it can. It also returns the share of the error that will not be smooth in the step.
func (e *Evaluator) coarsestStep(s *split, nodes int) (step, ragged float64) {
	step = s.top / float64(nodes)
	lattice := e.latticeStep(s.rest, s.top)
	_, kinked := s.last.(dist.Uniform)
	if lattice < step {
		lattice, kinked = e.latticeStep(s.rest), !e.signed
	}
	if lattice >= step {
		step = lattice / math.Exp2(math.Floor(math.Log2(lattice/step)+1e-9))
	}
	blurred := 0.0
	for _, t := range s.rest {
		k := &e.kinds[t.Type]
		if k.atomic && lattice < step || !k.atomic && k.Variance < 4*step*step {
			return step, 1
		} else if !k.atomic {
			blurred += float64(t.Count)
		}
	}
	if kinked { // a kink between nodes weighs about as much as a few items' blur
		ragged = min(4/blurred, 1)
	}
	return step, ragged
}

// resolves reports whether a grid is fine enough for its error estimate to mean something:
// its step must not be far above the spread of the part of the sum that has a density.
func (e *Evaluator) resolves(step float64) bool {
	spread := 0.0
	for _, t := range e.terms {
		if k := &e.kinds[t.Type]; !k.atomic {
			spread += float64(t.Count) * k.Variance
		}
	}
	return step*step <= 4*spread
}
