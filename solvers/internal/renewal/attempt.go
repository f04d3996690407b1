package renewal

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
)

const (
	// negligibleTail is a share of an item's successes that is lost in rounding.
	negligibleTail = 1e-17
	// nodesPerCheck is how many nodes pass between two looks at the context.
	nodesPerCheck = 16
	// sparseRatio is how many empty nodes for each full one make a list of the full ones faster.
	sparseRatio = 8
)

// Worth is the surplus of one attempt at a node: Beyond + Stay·(the surplus at that node).
type Worth struct{ Beyond, Stay float64 }

// Attempt is an item on a grid. It is asked for its worth at falling nodes.
//
// On each level the gain is split at the level's length. The short gains are put on the level's own
// steps. The long ones all land on coarser levels, so their part is worked out there and interpolated.
type Attempt struct {
	item    *Item
	grid    Grid
	surplus []float64 // of the state that follows a success

	level   int
	mass    []float64 // q times the chance of each number of steps
	arrival float64   // the share of mass[cut] from gains of at most cut steps
	taps    []int     // the steps with mass, if they are few
	nodes   []float64 // surplus, by steps from the origin to the level's end
	above   []float64 // and for as many steps again
	long    []float64 // q·E[U(r + R); R is long], at the steps of the level above
}

// On puts the item on a grid. The caller fills surplus from the top down.
func (it *Item) On(g Grid, surplus []float64) *Attempt {
	return &Attempt{item: it, grid: g, surplus: surplus, level: g.depth + 1}
}

// At returns the worth at node j. The surplus must be known at every higher node.
func (a *Attempt) At(ctx context.Context, j int) (Worth, error) {
	if j%nodesPerCheck == 0 && ctx.Err() != nil {
		return Worth{}, ctx.Err()
	}
	for a.level > a.grid.depth || a.level > 0 && j < a.grid.base(a.level)+a.grid.cut {
		if err := a.descend(ctx); err != nil {
			return Worth{}, err
		}
	}
	steps := j - a.grid.base(a.level)
	beyond := a.item.lastTry(a.grid.Held(j)) + a.expect(steps, 1)
	return Worth{beyond, a.mass[0]}, nil
}

// expect returns q·E[U(r + R)] over the gains of at least shortest steps, where r is steps from the origin.
func (a *Attempt) expect(steps, shortest int) float64 {
	sum := 0.0
	if a.long != nil {
		sum = interpolate(a.long, float64(steps)/grading)
	}
	inside := len(a.nodes) - steps // gains of fewer steps stay on the level
	end := min(len(a.mass), inside+len(a.above))
	if a.taps != nil {
		for _, k := range a.taps {
			switch {
			case k >= end:
				return sum
			case k >= inside:
				sum += a.mass[k] * a.above[k-inside]
			case k >= shortest:
				sum += a.mass[k] * a.nodes[steps+k]
			}
		}
		return sum
	}
	if shortest < min(inside, end) {
		sum += kernel.Dot(a.mass[shortest:min(inside, end)], a.nodes[steps+shortest:])
	}
	if inside < end {
		sum += kernel.Dot(a.mass[inside:end], a.above)
	}
	return sum
}

// descend moves to the next finer level, or at first to the top one.
func (a *Attempt) descend(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	g := a.grid
	if a.level <= g.depth {
		if g.cut < len(a.mass) {
			a.mass[g.cut] -= a.arrival
		}
		long := make([]float64, g.cut+1)
		for steps := range long {
			if steps%nodesPerCheck == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			long[steps] = a.expect(steps, g.cut)
		}
		a.long = long
	}
	a.level--
	length := g.stepsOf(a.level)
	a.nodes = a.surplus[g.base(a.level):][:length+1]
	a.placeGains(length)
	if a.level < g.depth {
		coarser := a.surplus[g.base(a.level+1):]
		a.above = make([]float64, min(length, len(a.mass)))
		for k := range a.above {
			a.above[k] = interpolate(coarser, float64(length+1+k)/grading)
		}
	}
	return nil
}

// placeGains puts the gains of at most length steps on the steps of the level.
func (a *Attempt) placeGains(length int) {
	gains := a.item.onSteps(a.grid.stepAt[a.level], length, a.grid.cut)
	a.mass = gains.Mass
	if a.grid.cut < len(a.mass) {
		a.arrival = gains.Arrival[a.grid.cut]
	}
	a.taps = []int{}
	for k, mass := range a.mass {
		if mass > 0 {
			a.taps = append(a.taps, k)
		}
		if sparseRatio*len(a.taps) > len(a.mass) {
			a.taps = nil
			return
		}
	}
}

// onSteps returns q times the law of the gain, on at most length steps. The larger resolution is,
// the more finely a tilt is followed.
func (it *Item) onSteps(step float64, length, resolution int) law.Grid {
	if it.Success == 0 {
		return law.Grid{Mass: []float64{0}, Arrival: []float64{0}}
	}
	step /= it.scale
	reach := it.reach() / it.scale
	length = int(min(float64(length), math.Ceil(reach/step)+1))
	if it.tilt == 0 {
		gains := law.OnGrid(it.gain, 0, step, length)
		for k := range gains.Mass {
			gains.Mass[k] *= it.Success
			gains.Arrival[k] *= it.Success
		}
		return gains
	}
	// A step may be far longer than the capacity, so the tilt, which also supplies the factor q,
	// is applied to parts of a step, each at its mean.
	parts := math.Ceil(step * it.tilt * float64(min(resolution, maxTiltResolution)))
	fine := law.OnGrid(it.gain, 0, step/parts, int(min(float64(length)*parts, math.Ceil(reach/step*parts)+1)))
	gains := law.Grid{Mass: make([]float64, length+1), Arrival: make([]float64, length+1)}
	gains.Mass[0] = fine.Arrival[0]
	for k := 1; k < len(fine.Mass); k++ {
		prob := fine.Arrival[k] + fine.Mass[k-1] - fine.Arrival[k-1]
		if prob <= 0 {
			continue
		}
		below := int(float64(k-1) / parts)
		position := (float64(k-1) + min(fine.Arrival[k]/prob, 1)) / parts
		prob *= math.Exp(-it.tilt * step * position)
		upper := prob * (position - float64(below))
		gains.Mass[below] += prob - upper
		gains.Mass[below+1] += upper
		gains.Arrival[below+1] += upper
	}
	return gains
}

// maxTiltResolution is the most parts to a mean capacity. It leaves a relative error below
// 1/(24·2048²) = 1e-8 in a part's mass.
const maxTiltResolution = 2048

// reach returns a gain beyond which there is only a negligible tail.
func (it *Item) reach() float64 {
	if it.tilt == 0 {
		return it.scale * law.Reach(it.gain, negligibleTail)
	}
	// A tilt only thins the tail, and beyond damped it leaves nothing of any tail.
	damped := -(math.Log(negligibleTail) + math.Log(it.Success)) / it.tilt
	return it.scale * min(law.Reach(it.gain, negligibleTail), damped)
}

// lastTry returns the surplus of one attempt followed by stopping.
func (it *Item) lastTry(held float64) float64 { return it.Success*it.Mean - it.Failure*held }
