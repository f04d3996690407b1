package forecast

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/static"
)

const (
	// The lattice has at least cellsInCapacity steps in the capacity, and cellsInWeight in a usual
	// weight. Coarse weights on one lattice are quick to solve for.
	cellsInCapacity = 250
	cellsInWeight   = 10
	// fewestScenarios is the least number of rows in a calibrated problem.
	fewestScenarios = 1000
)

// Calibrated returns the problem on new events: with the Weights, or with new scenarios, and in
// the chance model with the tightened Limit.
func (m *Model) Calibrated(ctx context.Context) (static.Problem, error) {
	if m.guaranteed {
		const reason = "cannot be combined with a guarantee, which takes the weights' facts as known"
		return static.Problem{}, check.Refuse(solvers.ErrUnsupported, "calibrate", reason)
	}
	p := m.predictive()
	if p.Model != static.Chance {
		return p, nil
	}
	limit, err := m.Limit(ctx)
	if p.Scenarios != nil && limit > 0 && limit < 1 {
		// The search also exploits the flukes of the new rows, by about one standard error.
		limit *= max(1-math.Sqrt((1-limit)/(limit*float64(len(p.Scenarios)))), 0.5)
	}
	p.MaxOverflowProbability = limit
	return p, err
}

// predictive returns the problem with the weights of new events.
func (m *Model) predictive() static.Problem {
	p := m.problem
	if m.joint != nil {
		p.Scenarios = m.drawScenarios(max(len(p.Scenarios), fewestScenarios), stream.New(scenarioSeed, 0))
		return p
	}
	p.Items = slices.Clone(p.Items)
	for i, weight := range m.Weights() {
		p.Items[i].Weight = weight
	}
	return p
}

// Weights returns the distribution of each item's weight in a new event. Those that come from
// observations lie on one lattice, with their means kept, and items of one kind and estimate share
// one value. They hold for any capacity up to the problem's: what lies above is joined at its mean.
func (m *Model) Weights() []dist.Dist {
	step := m.latticeStep()
	_, ceiling := m.problem.Capacity.Support()
	known := map[member]dist.Dist{}
	weights := make([]dist.Dist, len(m.items))
	for i, item := range m.items {
		if item.group == stated {
			weights[i] = m.problem.Items[i].Weight
			continue
		}
		if known[item] == nil {
			known[item] = m.onLattice(item, step, ceiling)
		}
		weights[i] = known[item]
	}
	return weights
}

// latticeStep returns 1, 2 or 5 times a power of ten, so that round capacities lie on the lattice.
func (m *Model) latticeStep() float64 {
	var sum, items float64
	for _, item := range m.items {
		if item.group != stated {
			g := m.groups[item.group]
			sum += g.scale(item.estimate)*g.meanRatio + item.shift
			items++
		}
	}
	if !(sum > 0) {
		return 1
	}
	most := sum / items / cellsInWeight
	if capacity := m.problem.Capacity.Moments().Mean; capacity > 0 {
		most = min(most, capacity/cellsInCapacity)
	}
	power := math.Pow(10, math.Floor(math.Log10(most)))
	for _, multiple := range []float64{5, 2} {
		if multiple*power <= most {
			return multiple * power
		}
	}
	return power
}

// onLattice splits each atom between its two neighbours on the lattice, so that the mean stays.
func (m *Model) onLattice(item member, step, ceiling float64) dist.Dist {
	probs := map[float64]float64{} // by number of steps
	split := func(weight, prob float64) {
		cell, share := math.Modf(weight / step)
		if math.Min(share, 1-share) < 1e-9 { // on the lattice but for rounding
			cell, share = cell+math.Round(share), 0
		}
		probs[cell] += prob * (1 - share)
		probs[cell+1] += prob * share
	}
	g := m.groups[item.group]
	scale := g.scale(item.estimate)
	var above dist.Part
	for _, ratio := range g.ratios {
		weight := max(scale*ratio.At+item.shift, 0)
		if weight > ceiling+step {
			above.Prob += ratio.Prob
			above.Moment += ratio.Prob * weight
		} else {
			split(weight, ratio.Prob)
		}
	}
	if above.Prob > 0 {
		split(above.Moment/above.Prob, above.Prob)
	}
	var table dist.Discrete
	for _, cell := range slices.Sorted(maps.Keys(probs)) {
		if probs[cell] == 0 {
			continue
		}
		value := cell * step
		if step < 1 {
			value = cell / math.Round(1/step) // the nearest number to the decimal
		}
		table.Values = append(table.Values, value)
		table.Probs = append(table.Probs, min(probs[cell], 1))
	}
	return table
}
