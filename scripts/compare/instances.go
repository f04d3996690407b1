package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// normalInstances returns uncorrelated, weakly and strongly correlated and subset-sum instances at two
// coefficients of variation, as problems and as JSON for the baseline.
func normalInstances() (problems []static.Problem, asJSON []byte) {
	rng := rand.New(rand.NewPCG(1, 1))
	var instances []map[string]any
	for _, cv := range []float64{0.1, 0.2} {
		for family := range 4 {
			p := static.Problem{Model: static.Recourse, OverflowCost: 10}
			var values, means, sds []float64
			capacity := 0.0
			for range 50 {
				mean := 1 + 99*rng.Float64()
				value := [4]float64{1 + 99*rng.Float64(), max(mean+20*rng.Float64()-10, 1), mean + 10, mean}[family]
				values, means, sds, capacity = append(values, value), append(means, mean), append(sds, cv*mean), capacity+mean/2
				p.Items = append(p.Items, static.Item{Value: value, Weight: dist.Normal{Mean: mean, SD: cv * mean}, MaxCount: new(1)})
			}
			p.Capacity = dist.Constant(capacity)
			problems = append(problems, p)
			instances = append(instances, map[string]any{"values": values, "means": means, "sds": sds, "capacity": capacity, "cost": p.OverflowCost})
		}
	}
	return problems, must(json.Marshal(instances))
}

// gammaLoad returns a broken knapsack of 50 different gamma items, with shapes from 1 to 10, as a problem and as lines
// for the baseline. The capacity is two standard deviations above their mean total.
func gammaLoad() (p static.Problem, capacity float64, asLines []byte) {
	rng := rand.New(rand.NewPCG(1, 2))
	var mean, variance float64
	for range 50 {
		weight := dist.Gamma{Shape: 1 + 9*rng.Float64(), Scale: 1 + 4*rng.Float64()}
		value := 1 + 99*rng.Float64()
		p.Items = append(p.Items, static.Item{Value: value, Weight: weight, MaxCount: new(1)})
		asLines = fmt.Appendln(asLines, value, weight.Shape, weight.Scale)
		mean += weight.Shape * weight.Scale
		variance += weight.Shape * weight.Scale * weight.Scale
	}
	capacity = mean + 2*math.Sqrt(variance)
	p.Model = static.Broken
	p.Capacity = dist.Constant(capacity)
	return p, capacity, asLines
}

// withBookings gives a problem 250 rooms and 100 groups of 1 to 30, each of which comes or cancels as a whole.
// A group pays 100 to 180 a room if it comes.
func withBookings(p static.Problem) static.Problem {
	rng := rand.New(rand.NewPCG(1, 3))
	sizes := []float64{1, 1, 2, 2, 3, 5, 8, 12, 20, 30}
	p.Capacity = dist.Constant(250)
	for range 100 {
		size := sizes[rng.IntN(len(sizes))]
		comes := float64(60+rng.IntN(38)) / 100
		price := 100 + 80*rng.Float64()
		weight := dist.Discrete{Values: []float64{0, size}, Probs: []float64{1 - comes, comes}}
		p.Items = append(p.Items, static.Item{Value: price * size * comes, Weight: weight, MaxCount: new(1)})
	}
	return p
}

// listedJSON describes to a baseline a 0-1 problem with discrete weights and a constant capacity.
func listedJSON(p static.Problem, seconds float64) []byte {
	var items []map[string]any
	for _, item := range p.Items {
		atoms := item.Weight.Atoms()
		items = append(items, map[string]any{"value": item.Value, "weights": atoms.Values, "probs": atoms.Probs})
	}
	capacity, _ := p.Capacity.Support()
	return must(json.Marshal(map[string]any{
		"items": items, "capacity": capacity, "cost": p.OverflowCost, "limit": p.MaxOverflowProbability, "seconds": seconds,
	}))
}

// withScenarios gives a problem single items and rows of their joint weights, to two decimals. The weights are
// lognormal and move together through one common factor. About two fifths of the items fit.
func withScenarios(p static.Problem, items, rows int) static.Problem {
	const ownSpread = 0.2 // the standard deviation of the part of a weight's logarithm that no other item shares
	rng := rand.New(rand.NewPCG(1, 4))
	var medians, loadings []float64
	total := 0.0
	for range items {
		median := 10 + 50*rng.Float64()
		medians = append(medians, median)
		loadings = append(loadings, 0.3*rng.Float64())
		total += median
		value := median * (0.9 + 0.5*rng.Float64())
		p.Items = append(p.Items, static.Item{Value: math.Round(10*value) / 10, MaxCount: new(1)})
	}
	for range rows {
		common := rng.NormFloat64()
		row := make([]float64, items)
		for i := range row {
			weight := medians[i] * math.Exp(loadings[i]*common+ownSpread*rng.NormFloat64())
			row[i] = math.Round(100*weight) / 100
		}
		p.Scenarios = append(p.Scenarios, row)
	}
	// The capacity lies between two possible totals, so that neither side's tolerance decides whether a row fits.
	p.Capacity = dist.Constant(math.Round(0.4*total) + 0.005)
	return p
}

// scenariosJSON describes to a baseline a problem with joint scenarios.
func scenariosJSON(p static.Problem) []byte {
	var values []float64
	for _, item := range p.Items {
		values = append(values, item.Value)
	}
	capacity, _ := p.Capacity.Support()
	return must(json.Marshal(map[string]any{
		"values": values, "scenarios": p.Scenarios, "capacity": capacity, "cost": p.OverflowCost, "limit": p.MaxOverflowProbability,
	}))
}
