package risk

import "github.com/stochknap/skp/solvers/dist"

// IsIndependentNormal reports whether the capacity is constant and the weights are independent, and normal or constant.
// A total is then normal, with the sum of its weights' means and the sum of their variances.
func IsIndependentNormal(r Risk) bool {
	independent, ok := r.(*Independent)
	if !ok || independent.exponential {
		return false
	}
	for i, w := range independent.weights {
		_, normal := dist.AsNormal(independent.laws[i])
		if !normal && w.Least != w.Greatest {
			return false
		}
	}
	return true
}
