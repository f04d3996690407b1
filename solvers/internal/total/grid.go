package total

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/fft"
	"github.com/stochknap/skp/solvers/internal/kernel"
)

const (
	// directWork is the most multiplications for which direct convolution is quicker than the FFT.
	directWork = 1 << 20
	// fftNoise is the share of the greatest mass below which a result of the FFT is only rounding.
	fftNoise = 1e-15
)

// grid is the law of a partial sum on the nodes origin + j·step. Its masses lack the tails that were cut off.
type grid struct {
	origin, step float64
	mass         []float64
	roundings    float64 // Σ step² over the random roundings that led to it
}

func (g grid) node(j int) float64 { return g.origin + float64(j)*g.step }

// coarsened rounds the sum at random to nodes of a longer step, keeping its mean.
func (g grid) coarsened(step float64) grid {
	if step <= g.step {
		return g
	}
	ratio := g.step / step
	mass := make([]float64, int(float64(len(g.mass)-1)*ratio)+2)
	for j, p := range g.mass {
		below, share := math.Modf(float64(j) * ratio)
		mass[int(below)] += p * (1 - share)
		mass[int(below)+1] += p * share
	}
	return grid{origin: g.origin, step: step, mass: mass, roundings: g.roundings + step*step}
}

// trimmed cuts off at most the given probability at each end.
func (g grid) trimmed(tail float64) grid {
	first := 0
	for cut := g.mass[0]; cut <= tail && first < len(g.mass)-1; cut += g.mass[first] {
		first++
	}
	last := len(g.mass) - 1
	for cut := g.mass[last]; cut <= tail && last > first; cut += g.mass[last] {
		last--
	}
	g.origin = g.node(first)
	g.mass = g.mass[first : last+1]
	return g
}

// reaching returns the first node at which the masses add up to the level, or +Inf if they never do.
func (g grid) reaching(level float64) float64 {
	if level <= 0 {
		return math.Inf(-1)
	}
	sum := 0.0
	for j, p := range g.mass {
		sum += p
		if sum >= level {
			return g.node(j)
		}
	}
	return math.Inf(1)
}

// convolver keeps the FFT's tables by length.
type convolver struct{ transforms fft.Cache }

func (c *convolver) convolve(a, b []float64) []float64 {
	if occupied(a)*len(b) > occupied(b)*len(a) {
		a, b = b, a
	}
	if occupied(a)*len(b) > directWork {
		return c.byFFT(a, b)
	}
	sum := make([]float64, len(a)+len(b)-1)
	for i, p := range a {
		if p > 0 {
			kernel.Axpy(sum[i:i+len(b)], p, b)
		}
	}
	return sum
}

func (c *convolver) byFFT(a, b []float64) []float64 {
	nodes := len(a) + len(b) - 1
	length := fft.Length(nodes)
	transform := c.transforms.Get(length)
	product := transform.Forward(nil, a)
	kernel.Multiply(product, product, transform.Forward(nil, b))
	sum := slices.Clone(transform.Inverse(product)[:nodes])
	greatest := 0.0
	for j := range sum {
		sum[j] /= float64(length)
		greatest = max(greatest, sum[j])
	}
	for j, p := range sum {
		if p < fftNoise*greatest {
			sum[j] = 0
		}
	}
	return sum
}

func occupied(mass []float64) int {
	count := 0
	for _, p := range mass {
		if p > 0 {
			count++
		}
	}
	return count
}
