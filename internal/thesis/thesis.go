// Package thesis builds the instances of the three tables, for benchmarks.
package thesis

import (
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// Table21 is the broken knapsack of §2.5.1.
func Table21(capacity float64) static.Problem {
	return static.Problem{Model: static.Broken, Capacity: dist.Constant(capacity), Items: []static.Item{
		{Value: 0.305025, Weight: dist.HalfNormal{Sigma: 0.313816}},
		{Value: 0.334888, Weight: dist.HalfNormal{Sigma: 0.466047}},
		{Value: 0.68152, Weight: dist.HalfNormal{Sigma: 0.562881}},
	}}
}

// Table22 is the knapsack with recourse of §2.5.2.
func Table22(capacity float64) static.Problem {
	return static.Problem{Model: static.Recourse, Capacity: dist.Constant(capacity), OverflowCost: 20, OverflowPenalty: 5, Items: []static.Item{
		{Value: 2, Weight: dist.Exponential{Mean: 0.32}},
		{Value: 3, Weight: dist.Exponential{Mean: 0.4}},
		{Value: 4, Weight: dist.Exponential{Mean: 0.52}},
	}}
}

// Table31 is the discretised adaptive knapsack of §3.3.3.
func Table31(capacity float64) adaptive.Problem {
	return adaptive.Problem{Capacity: capacity, Items: []adaptive.Item{
		{UnitValue: 2, Weight: dist.Geometric{P: 0.8}},
		{UnitValue: 3, Weight: dist.Geometric{P: 0.6}},
		{UnitValue: 4, Weight: dist.Geometric{P: 0.4}},
	}}
}
