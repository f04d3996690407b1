package main

import (
	"context"
	"encoding/json"
	"hash/crc32"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"

	"github.com/stochknap/skp/harness"
	"github.com/stochknap/skp/internal/thesis"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

var ctx = context.Background()

// Sampling picks counts near the optimum, and a simulated mean is within some standard errors.
const sampledSearch, sampledMean = 5e-3, 1e-3

func pairs(scratch string) []pair {
	problems, asJSON := normalInstances()
	const runs = "1000000"
	return []pair{
		{"Table 2.1, capacity 20", "SciPy FFT and enumeration", 1000, 1e-6, script("fft_enumeration.py", nil), proven(thesis.Table21(20))},
		{"Table 2.2, capacity 15", "exhaustive, 10,000 samples", 100, sampledSearch, timed(func() float64 {
			return must(static.Exhaustive(ctx, thesis.Table22(15), &static.MonteCarlo{Samples: 10_000, Seed: 1})).Value
		}), proven(thesis.Table22(15))},
		{"0-1 recourse, 8 × 50 normal items", "HiGHS with cutting planes", 100, 1e-4, script("highs_cuts.py", asJSON), proven(problems...)},
		{"Table 3.1 dp, capacity 200", "C, all reachable states", 1, 1e-12, compiled(scratch, "dp", "200"), dp(200)},
		{"Table 3.1 dp, capacity 10,000", "C, all reachable states", 50, 1e-11, compiled(scratch, "dp", "10000"), dp(10_000)},
		{"simulating greedy, 1e6 runs", "NumPy", 5, sampledMean, script("greedy_numpy.py", nil, "200", runs), greedy(1e6, 1)},
		{"simulating greedy, 1e6 runs", "C", 1, sampledMean, compiled(scratch, "greedy", "200", runs), greedy(1e6, 1)},
		{"the study static-heuristics, two cores", "skp on one", 1.8, 0, study(scratch, 1), study(scratch, 2)},
		{"simulating greedy, 5e6 runs, two cores", "skp on one", 1.8, 0, greedy(5e6, 1), greedy(5e6, 2)},
	}
}

func proven(problems ...static.Problem) func() measure {
	return timed(func() (total float64) {
		for _, p := range problems {
			s := must(static.Solve(ctx, p))
			if total += s.Value; s.Status != solvers.Optimal {
				log.Fatalf("an optimum was not proven: %+v", s)
			}
		}
		return total
	})
}

func dp(capacity float64) func() measure {
	p := thesis.Table31(capacity)
	return timed(func() float64 { return must(adaptive.Solve(ctx, p, adaptive.Optimal)).Value })
}

func greedy(runs, cores int) func() measure {
	return timed(func() float64 {
		runtime.GOMAXPROCS(cores)
		policy := must(adaptive.Solve(ctx, thesis.Table31(200), adaptive.Greedy))
		return must(policy.Simulate(ctx, sim.Options{Samples: runs, Seed: 1})).Mean
	})
}

// study runs the whole command, plots and report included. Its answer is the checksum of the results.
func study(scratch string, cores int) func() measure {
	return timed(func() float64 {
		runtime.GOMAXPROCS(cores)
		if harness.Run(ctx, []string{"run", "static-heuristics", "--fresh", "--out", scratch, "--jobs", strconv.Itoa(cores)}, io.Discard, io.Discard, nil) != 0 {
			log.Fatal("the study failed")
		}
		return float64(crc32.ChecksumIEEE(must(os.ReadFile(filepath.Join(scratch, "results", "static-heuristics", "results.csv")))))
	})
}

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
