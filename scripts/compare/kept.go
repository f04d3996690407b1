package main

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/kept"
)

// againstKeptRecursion races dp on single items, each with four equally likely whole weights from
// 1 to 40. The capacity holds about a quarter of the items.
func againstKeptRecursion(items int) contest {
	rng := rand.New(rand.NewPCG(1, 4))
	p := kept.Problem{Capacity: float64(5 * items)}
	var asLines []byte
	for range items {
		value := 10 + 20*rng.Float64()
		weights := make([]float64, 4)
		for k := range weights {
			weights[k] = float64(1 + rng.IntN(40))
		}
		item := kept.Item{Value: value, Weight: dist.Empirical{Samples: weights}, MaxCount: new(1)}
		p.Items = append(p.Items, item)
		asLines = fmt.Appendln(asLines, value, weights[0], weights[1], weights[2], weights[3])
	}
	ours := timed(cpuTime, func() float64 {
		policy := must(kept.Solve(ctx, p))
		if policy.Status != solvers.Optimal {
			log.Fatalf("an optimum was not proven: the status is %s", policy.Status)
		}
		return policy.Value
	})
	return race(1e-12, compiled("kept", asLines, fmt.Sprint(p.Capacity)), ours)
}
