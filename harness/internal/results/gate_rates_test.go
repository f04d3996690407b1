package results

import (
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stochknap/skp/harness/internal/external"
	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/static"
)

const randomisedStudy = `replications = 30
[problem]
model = "static-broken"
generate = { family = "uncorrelated", types = 15, dist = "constant", max_count = 1 }
[[solver]]
name = "swaps"
repeats = 3
gate = "mean"
`

// swapSearch packs the items in a random order, and tries so many swaps in that order.
func swapSearch(p *static.Problem, seed uint64, budget int) []int {
	random := rand.New(rand.NewPCG(seed, 0))
	order := random.Perm(len(p.Items))
	counts := make([]int, len(order))
	pack := func() (value float64) {
		room := p.Capacity.Moments().Mean
		for _, i := range order {
			counts[i] = 0
			if weight := p.Items[i].Weight.Moments().Mean; weight <= room {
				counts[i] = 1
				room -= weight
				value += p.Items[i].Value
			}
		}
		return value
	}
	best := pack()
	for range budget {
		i, j := random.IntN(len(order)), random.IntN(len(order))
		order[i], order[j] = order[j], order[i]
		if value := pack(); value >= best {
			best = value
		} else {
			order[i], order[j] = order[j], order[i]
		}
	}
	pack()
	return counts
}

// randomisedRuns returns the study's plan, and a function that runs it with new seeds each time.
func randomisedRuns(t *testing.T) (*manifest.Plan, func(budget int) []Row) {
	path := filepath.Join(t.TempDir(), "study.toml")
	if err := os.WriteFile(path, []byte(randomisedStudy), 0o666); err != nil {
		t.Fatal(err)
	}
	var swaps int
	decide := func(_ context.Context, p *problem.Problem, s solve.Settings, _ *external.Attempt) (any, error) {
		return swapSearch(p.Instance.Library().(*static.Problem), s.Seed, swaps), nil
	}
	m, err := manifest.Read(input.File{Path: path})
	if err != nil {
		t.Fatal(err)
	}
	plan, err := m.Plan(append(slices.Clone(solve.Builtin), external.Solver("swaps", decide)))
	if err != nil {
		t.Fatal(err)
	}
	outcomes := make([]runner.Outcome, len(plan.Jobs))
	seeds := rand.New(rand.NewPCG(1, 1))
	return plan, func(budget int) []Row {
		swaps = budget
		for i := range plan.Jobs {
			if plan.Jobs[i].Reference && outcomes[i].Status != "" { // the optimum is the same each time
				continue
			}
			plan.Jobs[i].Seed = seeds.Uint64()
			one, err := runner.Run(t.Context(), plan.Jobs[i:i+1], runner.Options{Workers: 1})
			if err != nil {
				t.Fatal(err)
			}
			outcomes[i] = one[0]
		}
		return Build(plan, outcomes)
	}
}

// Each trial has a baseline of its own, so the trials are independent.
func TestTheMeanGatePassesOtherSeedsAndFailsAQuarterOfTheBudget(t *testing.T) {
	const budget = 400
	plan, run := randomisedRuns(t)
	limits := Limits{Tolerance: plan.Tolerance, MeanLevel: MeanTestLevel([]*manifest.Plan{plan})}
	trials := soak.Rounds(25)
	var alarms, caught int
	var full, quarter Number
	for range trials {
		baseline := run(budget)
		if len(Compare(baseline, run(budget), limits).Regressions) > 0 {
			alarms++
		}
		verdict := Compare(baseline, run(budget/4), limits)
		if len(verdict.Regressions) > 0 {
			caught++
		}
		full += verdict.Solvers[0].Old / Number(trials)
		quarter += verdict.Solvers[0].New / Number(trials)
	}
	t.Logf("%d trials: %d false alarms, %d cuts caught; mean gaps of %s and %s",
		trials, alarms, caught, GapText(full), GapText(quarter))
	if alarms > 1+trials/100 || caught < trials-trials/100 {
		t.Errorf("%d false alarms and %d cuts caught in %d trials", alarms, caught, trials)
	}
}
