package semidefinite

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// secant is a step of a descent, with the change that it made in the gradient.
type secant struct {
	step, change []float64
	curvature    float64 // their inner product, which is positive
}

// descend returns the lowest point that L-BFGS finds in so many evaluations of a loss, which also
// writes its gradient. It overwrites the start, and promises no minimum.
// Gonum's would bring in another module.
func descend(
	ctx context.Context, loss func(point, gradient []float64) float64, point []float64, evaluations int,
) []float64 {
	const memory, enoughDecrease, shrink = 6, 1e-4, 0.3
	var secants []secant
	gradient := make([]float64, len(point))
	height := loss(point, gradient)
	uphill, length := newtonStep(gradient, nil), 1.0
	for range evaluations {
		slope := kernel.Dot(uphill, gradient)
		if !(slope > 0) || ctx.Err() != nil {
			break
		}
		next, nextGradient := slices.Clone(point), make([]float64, len(point))
		kernel.Axpy(next, -length, uphill)
		nextHeight := loss(next, nextGradient)
		if !(nextHeight < height-enoughDecrease*length*slope) {
			length *= shrink
			continue
		}
		s := secant{step: floats.SubTo(point, next, point)}
		s.change = floats.SubTo(gradient, nextGradient, gradient)
		if s.curvature = kernel.Dot(s.step, s.change); s.curvature > 0 {
			secants = append(secants[max(len(secants)+1-memory, 0):], s)
		}
		point, gradient, height = next, nextGradient, nextHeight
		uphill, length = newtonStep(gradient, secants), 1
	}
	return point
}

// newtonStep multiplies a gradient by the inverse Hessian that the secants suggest.
func newtonStep(gradient []float64, secants []secant) []float64 {
	const firstLength = 0.3
	step := slices.Clone(gradient)
	if len(secants) == 0 {
		floats.Scale(firstLength/math.Sqrt(kernel.Dot(step, step)), step)
		return step
	}
	shares := make([]float64, len(secants))
	for i, s := range slices.Backward(secants) {
		shares[i] = kernel.Dot(s.step, step) / s.curvature
		kernel.Axpy(step, -shares[i], s.change)
	}
	last := secants[len(secants)-1]
	floats.Scale(last.curvature/kernel.Dot(last.change, last.change), step)
	for i, s := range secants {
		kernel.Axpy(step, shares[i]-kernel.Dot(s.change, step)/s.curvature, s.step)
	}
	return step
}
