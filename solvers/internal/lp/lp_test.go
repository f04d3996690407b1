package lp

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// A feasible point that attains a valid bound proves both optimal, and sampled points check that it is valid.
func TestBoundIsValidAndAttained(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 9))
	var p Program
	solved, infeasible := 0, 0
	for range 3000 {
		n := 1 + rng.IntN(12)
		draw := func(f func() float64) []float64 {
			x := make([]float64, n)
			for j := range x {
				x[j] = f()
			}
			return x
		}
		whole := func() float64 { return float64(rng.IntN(9) - 3) }
		objective, upper := draw(whole), draw(func() float64 { return float64(1 + rng.IntN(3)) })
		p.Reset(objective, upper)
		var rows []Row
		bound := 0.0
		for range 1 + rng.IntN(5) {
			row := Row{Coef: draw(whole)}
			row.Lo = kernel.Dot(row.Coef, upper)/2 + 3*rng.NormFloat64()
			row.Hi = row.Lo + 8*rng.Float64()
			p.AddRow(row.Coef, row.Lo, row.Hi)
			rows, bound = append(rows, row), p.Solve(math.Inf(-1))
		}
		feasible := func(x []float64) bool {
			for _, row := range rows {
				if a := kernel.Dot(row.Coef, x); a < row.Lo-1e-8 || a > row.Hi+1e-8 {
					return false
				}
			}
			return true
		}
		if math.IsInf(bound, -1) {
			infeasible++
		} else if solved++; !feasible(p.X) || math.Abs(kernel.Dot(objective, p.X)-bound) > 1e-7 {
			t.Fatalf("bound %v is not attained at %v under %v", bound, p.X, rows)
		}
		for range 50 {
			x := draw(rng.Float64)
			for j := range x {
				x[j] *= upper[j]
			}
			if feasible(x) && kernel.Dot(objective, x) > bound {
				t.Fatalf("%v beats the bound %v", x, bound)
			}
		}
	}
	if solved < 500 || infeasible < 100 {
		t.Errorf("%d solved and %d infeasible programs are too few", solved, infeasible)
	}
}
