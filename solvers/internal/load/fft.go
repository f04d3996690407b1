package load

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/fft"
	"github.com/stochknap/skp/solvers/internal/kernel"
)

// ring multiplies laws on a grid through damped discrete Fourier transforms of twice its length.
// What wraps around the ring has been damped by exp(−2·damping).
type ring struct {
	fft     *fft.Transform
	damp    []float64 // by node
	product []complex128
	square  []complex128
	spectra map[gridKey]ringSpectrum
}

// ringSpectrum is the transform of one weight, with its mean in node units.
type ringSpectrum struct {
	values []complex128
	mean   float64
}

// fftNoise returns the allowance for the total error in the masses, from wrapping around and from rounding.
func fftNoise(copies float64) float64 { return 2e-10 + 1e-12*copies }

// fftWork returns about the operations that one transform on a grid takes.
func fftWork(nodes int) float64 { return 20 * float64(nodes) * math.Log2(float64(nodes)) }

func (e *Evaluator) ring(nodes int) *ring {
	if r := e.rings[nodes]; r != nil {
		return r
	}
	r := &ring{
		fft:     fft.New(2 * nodes),
		damp:    make([]float64, nodes),
		product: make([]complex128, nodes+1),
		square:  make([]complex128, nodes+1),
		spectra: map[gridKey]ringSpectrum{},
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

// transformRest is convolveRest by FFT, on a grid of at most the given number of nodes, a power of two.
func (e *Evaluator) transformRest(s *split, g grid, nodes int) (masses, bool) {
	if e.stopped(2 * fftWork(nodes)) {
		return masses{}, false
	}
	r := e.ring(nodes)
	for j := range r.product {
		r.product[j] = complex(0.5/float64(nodes), 0) // for the inverse transform
	}
	mean := 0.0
	for i, p := range s.rest {
		key := gridKey{part{p.kind, 1}, g.origins[i], g.step, nodes - 1}
		spectrum, ok := e.spectrumOn(r, key)
		if !ok {
			return masses{}, false
		}
		r.multiply(spectrum.values, p.count)
		mean += float64(p.count) * spectrum.mean
	}
	total := masses{at: r.fft.Inverse(r.product)[:g.lastNode+1], beyond: dist.Part{Prob: 1, Moment: mean}}
	for j := range total.at {
		total.at[j] /= r.damp[j]
		total.beyond.Prob -= total.at[j]
		total.beyond.Moment -= total.at[j] * float64(j)
	}
	return total, true
}

func (e *Evaluator) spectrumOn(r *ring, key gridKey) (ringSpectrum, bool) {
	if e.stopped(fftWork(len(r.damp))) {
		return ringSpectrum{}, false
	}
	spectrum, known := r.spectra[key]
	if known {
		return spectrum, true
	}
	item, ok := e.onGrid(key)
	if !ok {
		return ringSpectrum{}, false
	}
	damped := r.fft.Input()
	spectrum.mean = item.beyond.Moment
	for j, p := range item.at {
		damped[j] = p * r.damp[j]
		spectrum.mean += p * float64(j)
	}
	spectrum.values = r.fft.Forward(nil, damped)
	if e.cached <= e.CacheCells {
		r.spectra[key] = spectrum
		e.cached += 2 * len(spectrum.values)
	}
	return spectrum, true
}

// multiply brings a power of a spectrum into the product, by repeated squaring.
func (r *ring) multiply(spectrum []complex128, count int) {
	for {
		if count%2 == 1 {
			kernel.Multiply(r.product, r.product, spectrum)
		}
		count /= 2
		if count == 0 {
			return
		}
		kernel.Multiply(r.square, spectrum, spectrum)
		spectrum = r.square
	}
}
