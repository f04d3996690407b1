package load

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
)

// grid puts each part of rest on the nodes origin + j·step, for j from 0 to lastNode.
type grid struct {
	step     float64
	lastNode int
	origins  []float64 // by part; a weight below its origin is raised to it
}

// gridKey names some copies of a weight on a grid.
type gridKey struct {
	part
	origin, step float64
	last         int
}

func (g grid) key(i int, p part) gridKey { return gridKey{p, g.origins[i], g.step, g.lastNode} }

// masses is a law on the nodes 0, 1, …, last, with the moment of what lies beyond in node units.
type masses struct {
	at       []float64
	beyond   dist.Part
	occupied int
}

func (m masses) counted() masses {
	for _, p := range m.at {
		if p > 0 {
			m.occupied++
		}
	}
	return m
}

// convolve returns the law of the sum, or false if the evaluation was stopped.
func (e *Evaluator) convolve(a, b masses, last int) (masses, bool) {
	if a.occupied*len(b.at) > b.occupied*len(a.at) {
		a, b = b, a
	}
	sum := masses{at: make([]float64, min(len(a.at)+len(b.at)-1, last+1))}
	tail, from := b.beyond, len(b.at) // the part of b from node `from` on
	for i, p := range a.at {
		for from > last-i+1 {
			from--
			tail.Prob += b.at[from]
			tail.Moment += b.at[from] * float64(from)
		}
		if p == 0 {
			continue
		}
		if e.stopped(float64(from)) {
			return masses{}, false
		}
		kernel.Axpy(sum.at[i:i+from], p, b.at)
		sum.beyond.Prob += p * tail.Prob
		sum.beyond.Moment += p * (tail.Moment + float64(i)*tail.Prob)
	}
	for j, p := range b.at[:from] {
		tail.Moment += p * float64(j)
	}
	sum.beyond.Prob += a.beyond.Prob
	sum.beyond.Moment += a.beyond.Moment + a.beyond.Prob*tail.Moment
	return sum.counted(), true
}

// onGrid returns the law of some copies of a weight, each rounded at random to a neighbouring node
// so that its mean is kept. It reports false if the evaluation was stopped.
func (e *Evaluator) onGrid(key gridKey) (masses, bool) {
	m, known := e.grids[key]
	if known {
		return m, true
	}
	if key.count == 1 {
		if e.stopped(key.gridWork(key.last)) {
			return masses{}, false
		}
		g := law.OnGrid(key.d, key.origin, key.step, key.last)
		m = masses{at: g.Mass, beyond: dist.Part{Prob: g.Beyond.Prob, Moment: g.Beyond.Moment / key.step}}.counted()
	} else {
		first, second := key, key
		first.count = key.count / 2
		second.count = key.count - first.count
		a, ok := e.onGrid(first)
		if !ok {
			return masses{}, false
		}
		b, ok := e.onGrid(second)
		if !ok {
			return masses{}, false
		}
		m, ok = e.convolve(a, b, key.last)
		if !ok {
			return masses{}, false
		}
	}
	if e.grids == nil || e.cached > 2*e.CacheCells {
		e.forget()
		e.grids = map[gridKey]masses{}
	}
	e.grids[key] = m
	e.cached += len(m.at) + 16
	return m, true
}

// gridWork returns about the operations that it takes to put the weight on a grid.
func (k *kind) gridWork(last int) float64 {
	if k.atomic {
		return tailWork * min(k.atoms, float64(last))
	}
	return tailWork * float64(last)
}

// copyByCopy reports whether adding a part's few atoms once for each copy beats one dense power.
func (p part) copyByCopy(last int) bool { return p.atomic && p.atoms*float64(p.count) < float64(last) }

// convolutionWork returns about the operations that convolveRest takes.
func (s *split) convolutionWork(g grid) float64 {
	const overhead = 8 // passes over the nodes in one convolution, whatever it multiplies
	nodes := float64(g.lastNode + 1)
	work := 0.0
	for i, p := range s.rest {
		count := float64(p.count)
		if p.copyByCopy(g.lastNode) {
			work += nodes * count * (overhead + p.atoms)
			continue
		}
		width := min((p.window(deepest).hi-g.origins[i])/g.step*count, nodes)
		work += width * width * math.Log2(count) // its powers
		if i > 0 {
			work += nodes * (overhead + width/2)
		}
	}
	return work
}

// convolveRest returns the law of rest on the grid, or false if the evaluation was stopped.
func (e *Evaluator) convolveRest(s *split, g grid) (masses, bool) {
	total := masses{at: []float64{1}, occupied: 1}
	for i, p := range s.rest {
		key, rounds := g.key(i, p), 1
		if p.copyByCopy(g.lastNode) {
			key.count = 1
			rounds = p.count
		}
		item, ok := e.onGrid(key)
		for ; ok && rounds > 0; rounds-- {
			total, ok = e.convolve(total, item, g.lastNode)
		}
		if !ok {
			return masses{}, false
		}
	}
	return total, true
}
