package adaptive

import (
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/stochknap/skp/solvers/internal/fft"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
)

const (
	// transformTaps is the number of terms in a direct sum that take about as long as a convolution by FFT.
	transformTaps = 160
	// A block has at least leastBlock rows, and a weight spans at most mostPieces blocks.
	leastBlock = 256
	mostPieces = 16
)

// filter is a weight on the rows.
type filter struct {
	law.Grid
	lags    []int          // the nodes that have mass
	spectra [][]complex128 // of its pieces, each a block long; nil if a direct sum is quicker
}

func newFilter(weight law.Grid) filter {
	f := filter{Grid: weight}
	for lag, mass := range weight.Mass {
		if mass != 0 {
			f.lags = append(f.lags, lag)
		}
	}
	return f
}

// signal is a function of the row, with the spectra that have been asked for.
type signal struct {
	values  []float64
	spectra [][]complex128 // of each block together with the one before it; empty until needed
}

// forget drops the spectra, for when the values change.
func (s *signal) forget() {
	for b := range s.spectra {
		s.spectra[b] = s.spectra[b][:0]
	}
}

// convolver averages signals over weights, one block of rows at a time, so that a block that is not wanted costs nothing.
// Weights on many rows go through the FFT, in pieces, by overlap and save.
type convolver struct {
	fft          *fft.Transform // of two blocks
	block        int            // a power of two, since only those transforms are quick
	product, sum []complex128
}

// newConvolver prepares the moves' weights.
func newConvolver(moves []move) *convolver {
	span := 0
	for _, m := range moves {
		span = max(span, len(m.weight.Mass))
	}
	block := max(leastBlock, fft.Length(span/mostPieces+1))
	c := &convolver{
		fft:     fft.New(2 * block),
		block:   block,
		product: make([]complex128, block+1),
		sum:     make([]complex128, block+1),
	}
	for i := range moves {
		weight := &moves[i].weight
		if len(weight.lags) <= transformTaps {
			continue
		}
		for piece := range slices.Chunk(weight.Mass, block) {
			scaled := c.fft.Input()
			kernel.Axpy(scaled[:len(piece)], 0.5/float64(block), piece) // for the inverse transform
			weight.spectra = append(weight.spectra, c.fft.Forward(nil, scaled))
		}
	}
	return c
}

func (c *convolver) newSignal(rows int) signal {
	return signal{values: make([]float64, rows), spectra: make([][]complex128, rows/c.block+1)}
}

// add adds share·E[V(r − W); W ≤ r] to dst, for the rows r from the start of a block on.
func (c *convolver) add(dst []float64, start int, share float64, weight *filter, v *signal) {
	end := start + len(dst)
	if weight.spectra == nil {
		for _, lag := range weight.lags {
			if lag >= end {
				break
			}
			first := max(start, lag)
			kernel.Axpy(dst[first-start:], share*weight.Mass[lag], v.values[first-lag:])
		}
	} else {
		kernel.Axpy(dst, share, c.byTransform(start/c.block, weight, v))
	}
	if start < len(weight.Mass) { // of the mass that lands on row 0, only the part at or below its node fits
		landing := dst[:min(end, len(weight.Mass))-start]
		kernel.Axpy(landing, -share*v.values[0], weight.Mass[start:])
		kernel.Axpy(landing, share*v.values[0], weight.Arrival[start:])
	}
}

// byTransform returns one block of a convolution.
func (c *convolver) byTransform(block int, weight *filter, v *signal) []float64 {
	clear(c.sum)
	for piece, spectrum := range weight.spectra[:min(len(weight.spectra), block+1)] {
		kernel.Multiply(c.product, spectrum, c.spectrum(v, block-piece))
		cmplxs.Add(c.sum, c.product)
	}
	return c.fft.Inverse(c.sum)[c.block:]
}

func (c *convolver) spectrum(v *signal, block int) []complex128 {
	if len(v.spectra[block]) > 0 {
		return v.spectra[block]
	}
	var rows []float64 // of the block and the one before it
	if block == 0 {
		rows = c.fft.Input()
		copy(rows[c.block:], v.values)
	} else {
		rows = v.values[(block-1)*c.block:]
	}
	room := slices.Grow(v.spectra[block], c.block+1)[:c.block+1]
	v.spectra[block] = c.fft.Forward(room, rows)
	return v.spectra[block]
}
