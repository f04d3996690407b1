package main

import (
	"context"
	"fmt"
	"hash/crc32"
	"io"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/stochknap/skp/harness"
	"github.com/stochknap/skp/internal/thesis"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

var ctx = context.Background()

const (
	simulatedRuns = 1_000_000
	sampledMean   = 1e-3            // some standard errors of the difference of two simulated means, relative
	searchTime    = 5 * time.Second // of each side, in the rows that compare values
)

// row is one line of the comparison.
type row struct {
	name, work, baseline string
	target               float64 // for the ratio
	contest              contest
}

func rows() []row {
	normal, normalJSON := normalInstances()
	runs := strconv.Itoa(simulatedRuns)
	return []row{
		{"table-2.1", "Table 2.1, capacity 20", "SciPy FFT and enumeration", 1000,
			race(1e-6, script[float64]("fft_enumeration", nil), proven(thesis.Table21(20)))},
		{"table-2.2", "Table 2.2, capacity 15", "SciPy FFT and enumeration", 100,
			race(1e-6, script[float64]("fft_recourse", nil), proven(thesis.Table22(15)))},
		{"normal", "0-1 recourse, 8 × 50 normal items", "HiGHS with cutting planes", 100,
			race(1e-4, script[float64]("highs_cuts", normalJSON), proven(normal...))},
		{"scenarios-recourse", "recourse, 60 items × 1,000 rows", "HiGHS, an excess for each row", 10,
			againstScenarioModel(withScenarios(static.Problem{Model: static.Recourse, OverflowCost: 4}, 60, 1000))},
		{"scenarios-chance", "5% chance, 30 items × 200 rows", "HiGHS, a binary for each row", 10,
			againstScenarioModel(withScenarios(static.Problem{Model: static.Chance, MaxOverflowProbability: 0.05}, 30, 200))},
		{"conflicts", "120 items, half of all pairs in conflict", "HiGHS, a row for each conflict", 10,
			againstIntegerProgram(withConflicts(120, 0.5))},
		{"groups", "500 choose-one groups of three", "HiGHS, a row for each group", 1,
			againstIntegerProgram(withGroups(500, 3))},
		{"dp-small", "Table 3.1 dp, capacity 200", "C, all reachable states", 1,
			race(1e-12, compiled("dp", nil, "200"), dp(200))},
		{"dp-large", "Table 3.1 dp, capacity 10,000", "C, all reachable states", 50,
			race(1e-11, compiled("dp", nil, "10000"), dp(10_000))},
		{"kept", "adaptive-kept dp, 16 single items", "C, all reachable rooms", 1,
			againstKeptRecursion(16)},
		{"arrivals", "arrivals dp, 1,000 periods, 180 seats", "C, the plain recursion", 1,
			sellingSeats(1000, 180)},
		{"greedy-numpy", "simulating greedy, 1e6 runs", "NumPy", 5,
			race(sampledMean, script[float64]("greedy_numpy", nil, "200", runs), greedy(cpuTime, simulatedRuns, 1))},
		{"greedy-c", "simulating greedy, 1e6 runs", "C", 1,
			race(sampledMean, compiled("greedy", nil, "200", runs), greedy(cpuTime, simulatedRuns, 1))},
		{"gamma", "simulating 50 gamma items, 1e6 runs", "C", 1,
			gammaSimulation()},
		{"lumpy-recourse", "100 bookings, recourse: true value", "HiGHS on a sampled model", 1,
			againstSampledModel(withBookings(static.Problem{Model: static.Recourse, OverflowCost: 400}))},
		{"lumpy-chance", "100 bookings, 5% chance: true value", "HiGHS on a sampled model", 1,
			againstSampledModel(withBookings(static.Problem{Model: static.Chance, MaxOverflowProbability: 0.05}))},
		{"rooms", "40 operations in 6 rooms: true value", "HiGHS on a sampled assignment", 1,
			againstAssignmentModel(withRooms(40, 6))},
		{"cores-study", "static-heuristics, two cores: wall time", "skp on one", 1.8,
			race(0, study(1), study(2))},
		{"cores-greedy", "greedy, 5e6 runs, two cores: wall time", "skp on one", 1.8,
			race(0, greedy(wallTime, 5e6, 1), greedy(wallTime, 5e6, 2))},
	}
}

func proven(problems ...static.Problem) side[float64] {
	return timed(cpuTime, func() (total float64) {
		const patience = 1_000_000 // nodes, so that a proof which has become slow ends the run
		for _, p := range problems {
			s := must(static.BranchAndBound(ctx, p, static.Limits{Nodes: patience}))
			if s.Status != solvers.Optimal {
				log.Fatalf("an optimum was not proven: %+v", s)
			}
			total += s.Value
		}
		return total
	})
}

func dp(capacity float64) side[float64] {
	p := thesis.Table31(capacity)
	return timed(cpuTime, func() float64 { return must(adaptive.Solve(ctx, p, adaptive.Optimal)).Value })
}

func greedy(clock func() time.Duration, runs, cores int) side[float64] {
	return timed(clock, func() float64 {
		runtime.GOMAXPROCS(cores)
		policy := must(adaptive.Solve(ctx, thesis.Table31(200), adaptive.Greedy))
		return must(policy.Simulate(ctx, sim.Options{Samples: runs, Seed: 1})).Mean
	})
}

func gammaSimulation() contest {
	p, capacity, asLines := gammaLoad()
	oneOfEach := slices.Repeat([]int{1}, len(p.Items))
	ours := timed(cpuTime, func() float64 {
		return must(static.Simulate(ctx, p, oneOfEach, sim.Options{Samples: simulatedRuns, Seed: 1})).Mean
	})
	return race(sampledMean, compiled("gamma_load", asLines, fmt.Sprint(capacity), strconv.Itoa(simulatedRuns)), ours)
}

func againstSampledModel(p static.Problem) contest {
	return equalTime(p, searchTime, script[[][]int]("highs_sampled", listedJSON(p, searchTime.Seconds())))
}

func againstScenarioModel(p static.Problem) contest {
	return race(static.Tolerance, script[float64]("highs_scenarios", scenariosJSON(p)), proven(p))
}

// study runs the whole command, plots and report included. Its answer is the checksum of the results.
func study(cores int) side[float64] {
	return timed(wallTime, func() float64 {
		scratch := must(os.MkdirTemp("", "skp-compare"))
		defer os.RemoveAll(scratch)
		runtime.GOMAXPROCS(cores)
		if harness.Run(ctx, []string{"run", "static-heuristics", "--fresh", "--out", scratch, "--jobs", strconv.Itoa(cores)}, io.Discard, io.Discard, nil) != 0 {
			log.Fatal("the study failed")
		}
		return float64(crc32.ChecksumIEEE(must(os.ReadFile(filepath.Join(scratch, "results", "static-heuristics", "results.csv")))))
	})
}
