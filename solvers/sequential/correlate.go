package sequential

import (
	"math"
	"math/cmplx"

	"github.com/stochknap/skp/solvers/internal/fft"
	"github.com/stochknap/skp/solvers/internal/kernel"
)

// directTaps is the number of terms for each result up to which summing them is faster than Fourier transforms.
const directTaps = 384

// correlator computes sliding weighted sums. It keeps a transform for each size.
type correlator struct{ transforms fft.Cache }

// add adds Σ_m taps[m]·x[j + m] to each out[j]. It returns the rounding that a transform spread over all of them.
func (c *correlator) add(out, taps, x []float64) (rounding float64) {
	x = x[:len(out)+len(taps)-1]
	nonzero := 0
	largest := 0.0
	for _, value := range x {
		if value != 0 {
			nonzero++
			largest = max(largest, math.Abs(value))
		}
	}
	switch {
	case nonzero <= directTaps/8: // scattering is not vectorised
		for k, value := range x {
			if value == 0 {
				continue
			}
			for j := max(k-len(taps)+1, 0); j <= min(k, len(out)-1); j++ {
				out[j] += taps[k-j] * value
			}
		}
	case min(len(taps), len(out)) <= directTaps:
		for j := range out {
			out[j] += kernel.Dot(taps, x[j:])
		}
	default:
		c.addByTransform(out, taps, x)
		return transformRounding * largest
	}
	return 0
}

// addByTransform works in overlapping blocks of a few times the length of taps.
func (c *correlator) addByTransform(out, taps, x []float64) {
	size := fft.Length(min(4*len(taps), len(x)))
	transform := c.transforms.Get(size)

	// A correlation is a convolution with the conjugate spectrum.
	response := transform.Forward(nil, taps)
	for k, z := range response {
		response[k] = cmplx.Conj(z)
	}
	spectrum := make([]complex128, len(response))
	stride := size - len(taps) + 1
	for from := 0; from < len(out); from += stride {
		transform.Forward(spectrum, x[from:])
		kernel.Multiply(spectrum, spectrum, response)
		block := transform.Inverse(spectrum)
		kernel.Axpy(out[from:min(from+stride, len(out))], 1/float64(size), block)
	}
}
