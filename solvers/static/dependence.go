package static

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/correlation"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
)

// Dependent reports whether the problem has a Correlation or Scenarios.
func (p Problem) Dependent() bool { return p.Correlation != nil || p.Scenarios != nil }

// Independent returns a valid problem as it would be if each weight kept its own distribution but ignored the others.
// Evaluating a load there shows the risk that the assumption of independence would claim.
func (p Problem) Independent() Problem {
	if !p.Dependent() {
		return p
	}
	p.Items = slices.Clone(p.Items)
	for i := range p.Items {
		if p.Items[i].MaxCount == nil {
			p.Items[i].MaxCount = new(1)
		}
		if p.Scenarios != nil {
			p.Items[i].Weight = dist.Empirical{Samples: p.column(i)}
		}
	}
	p.Correlation = nil
	p.Scenarios = nil
	return p
}

// column returns an item's weight in each scenario.
func (p Problem) column(i int) []float64 {
	weights := make([]float64, len(p.Scenarios))
	for r, row := range p.Scenarios {
		weights[r] = row[i]
	}
	return weights
}

// risk returns the risk for the weights of a valid, simplified problem.
func (p Problem) risk() risk.Risk {
	if p.Scenarios != nil {
		var columns [][]float64
		for i := range p.Items {
			columns = append(columns, p.column(i))
		}
		return risk.NewJoint(columns, p.Capacity)
	}
	var weights []dist.Dist
	for _, item := range p.Items {
		weights = append(weights, item.Weight)
	}
	if p.Correlation == nil {
		return risk.NewIndependent(weights, p.Capacity)
	}
	if !slices.ContainsFunc(weights, needsCopula) {
		return risk.NewCorrelated(weights, correlation.New(p.Correlation), p.Capacity)
	}
	if rho, _ := commonCorrelation(p.Correlation); rho > 0 {
		return risk.NewCopula(weights, rho, p.Capacity)
	}
	return risk.NewIndependent(weights, p.Capacity)
}

// needsCopula reports whether a weight is neither normal nor constant.
func needsCopula(weight dist.Dist) bool {
	_, normal := dist.AsNormal(weight.Simplest())
	_, constant := dist.AsConstant(weight.Simplest())
	return !normal && !constant
}

// commonCorrelation returns the correlation of every pair, if that is one number from 0 to 1.
func commonCorrelation(matrix [][]float64) (rho float64, ok bool) {
	if len(matrix) < 2 {
		return 0, true
	}
	rho = matrix[1][0]
	for i, row := range matrix {
		if slices.ContainsFunc(row[:i], func(entry float64) bool { return entry != rho }) {
			return 0, false
		}
	}
	return min(rho, 1), rho >= 0
}

// validateDependence checks a Correlation or Scenarios, apart from what they ask of each item.
func (p Problem) validateDependence() error {
	_, fixed := dist.AsConstant(p.Capacity)
	switch {
	case !p.Dependent():
		return nil
	case p.Correlation != nil && p.Scenarios != nil:
		return check.Invalid("correlation", "cannot be given with scenarios, which already say how the weights move together")
	case !fixed:
		return check.Refuse(solvers.ErrUnsupported, "capacity", "must be a number when the weights have a correlation or scenarios")
	case p.Correlation != nil:
		return correlation.Validate(p.Correlation, len(p.Items))
	case len(p.Scenarios) == 0:
		return check.Invalid("scenarios", "has no rows")
	}
	for r, row := range p.Scenarios {
		if len(row) != len(p.Items) {
			return check.Invalid("scenarios", "row %d has %d weights for %d items", r+1, len(row), len(p.Items))
		}
		for i, weight := range row {
			if math.IsNaN(weight) || weight < 0 || weight > check.MaxMagnitude {
				return check.Invalid("scenarios", "row %d gives item %d the weight %g, which is not from 0 to %g", r+1, i+1, weight, check.MaxMagnitude)
			}
		}
	}
	return check.Memory("scenarios", float64(len(p.Scenarios))*float64(len(p.Items)))
}

// validateDependentItem checks what a Correlation or Scenarios ask of an item. Its weight is valid, if it needs one.
func (p Problem) validateDependentItem(item Item) error {
	if item.MaxCount != nil && *item.MaxCount != 0 && *item.MaxCount != 1 {
		return check.Invalid("max_count", "must be 0 or 1 with a correlation or scenarios, not %d; list each copy as an item", *item.MaxCount)
	}
	if p.Scenarios != nil {
		if item.Weight != nil {
			return check.Invalid("weight", "must be left out, since the scenarios give it")
		}
		return nil
	}
	if !needsCopula(item.Weight) {
		return nil
	}
	if _, ok := commonCorrelation(p.Correlation); !ok {
		return check.Refuse(solvers.ErrUnsupported, "weight", "must be normal or a number, "+
			"unless the correlation is one number from 0 to 1 for every pair")
	}
	return nil
}
