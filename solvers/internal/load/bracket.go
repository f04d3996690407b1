package load

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// ring multiplies laws on a grid through damped discrete Fourier transforms of twice its length.
type ring struct {
	fft     *fourier.FFT
	damp    []float64 // by node
	values  []float64
	product []complex128
	square  []complex128
	spectra map[gridKey][]complex128
}

func (e *Evaluator) ring(nodes int) *ring {
	if r := e.rings[nodes]; r != nil {
		return r
	}
	r := &ring{
		fft: fourier.NewFFT(2 * nodes), damp: make([]float64, nodes), values: make([]float64, 2*nodes),
		product: make([]complex128, nodes+1), square: make([]complex128, nodes+1), spectra: map[gridKey][]complex128{},
	}
	for j := range r.damp {
		r.damp[j] = math.Exp(-damping * float64(j) / float64(nodes))
	}
	if e.rings == nil {
		e.rings = map[int]*ring{}
	}
	e.rings[nodes] = r
	return r
}

// multiply brings a term into the ring's product.
func (e *Evaluator) multiply(r *ring, t Term, step float64) {
	key := gridKey{Term: Term{t.Type, 1}, step: step}
	spectrum := r.spectra[key]
	if spectrum == nil {
		clear(r.values)
		for j, p := range law.OnGrid(e.kinds[t.Type].d, 0, step, len(r.damp)-1).Mass {
			r.values[j] = p * r.damp[j]
		}
		spectrum = r.fft.Coefficients(nil, r.values)
		if e.cached <= cacheCells {
			r.spectra[key], e.cached = spectrum, e.cached+2*len(spectrum)
		}
	}
	for count := t.Count; ; spectrum = r.square {
		if count%2 == 1 {
			kernel.Multiply(r.product, r.product, spectrum)
		}
		if count /= 2; count == 0 {
			return
		}
		kernel.Multiply(r.square, spectrum, spectrum)
	}
}

// byBracket rounds each weight at random to one of its two neighbouring nodes, keeping its mean.
// The K rounding errors add up to less than K steps, and by Hoeffding's inequality to more than
// 3.5√K steps with probability under 5e-11, so the rounded sum brackets the true one.
// On a lattice that holds every atom there is no rounding.
func (e *Evaluator) byBracket(nodes int) {
	if e.signed || e.best.Fit.Width() < 1e-9 {
		return
	}
	step := e.capacity / (0.9 * float64(nodes))
	margin := min(e.copies, 3.5*math.Sqrt(e.copies))
	if lattice := e.latticeStep(e.terms); e.atomic && lattice >= step {
		step, margin = lattice, 0
	}
	at := (e.capacity*(1+numeric.FitSlack) - e.shift) / step
	if step == 0 || at+margin+1 >= float64(nodes) {
		return
	}
	r := e.ring(nodes)
	for j := range r.product {
		r.product[j] = complex(0.5/float64(nodes), 0)
	}
	for _, t := range e.terms {
		if nodes > 1<<12 && e.ctx.Err() != nil {
			return
		}
		e.multiply(r, t, step)
	}
	var fit Range
	shortfall := 0.0
	for j, damped := range r.fft.Sequence(r.values, r.product)[:int(at+margin)+2] {
		p, gap := damped/r.damp[j], at-float64(j)
		if gap >= margin {
			fit.Lo += p
		}
		if gap >= -margin {
			fit.Hi += p
		}
		fit.Value += p * min(max(gap+0.5, 0), 1)
		shortfall += p * max(gap, 0) * step
	}
	if margin == 0 {
		fit.Value = fit.Lo
	}
	err := 2e-10 + 1e-12*e.copies // aliasing, Hoeffding's tail and rounding
	bias := margin * step * (fit.Width() + err)
	e.learnBelow(
		Range{fit.Value, fit.Lo - err, fit.Hi + err},
		Range{shortfall, shortfall - bias - 3*err*e.capacity, shortfall + err*e.capacity})
}
