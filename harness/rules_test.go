package harness_test

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness"
	"github.com/stochknap/skp/solvers"
)

// forcedHip takes the scan and one hip, or two where they fit. Below a capacity of 5, it allows no load.
const forcedHip = `model = "static-chance"
capacity = 4
max_overflow_probability = 0.1
item = [
  { name = "hip", value = 5, weight = 3, min_count = 1, requires = ["scan"] },
  { name = "scan", value = 0, weight = 2, max_count = 1 },
]
constraint = [{ name = "kits", sum = { hip = 2 }, max = 4 }]
`

func inRuledStudy(t *testing.T, capacities, solverTables string) {
	inStudy(t, "problems = [\"day.toml\"]\nsweep = { capacity = "+capacities+" }\n"+solverTables)
	write(t, "day.toml", forcedHip)
}

func TestAnInfeasibleProblemNamesItsConflict(t *testing.T) {
	inRuledStudy(t, "[4]", "")
	conflict := []string{"hip has min_count = 1", "hip requires scan", "max_overflow_probability = 0.1"}
	text := skp(t, 1, "solve", "day.toml", "--samples", "100", "--plot", "day.png")
	wantText(t, text.stdout, conflict...)
	wantText(t, text.stderr, "the plot is left out")
	answer := decodeAnswer(t, skp(t, 1, "solve", "day.toml", "--format", "json").stdout)
	listed, _ := json.Marshal(answer["conflict"])
	wantText(t, string(listed), conflict...)
	if answer["status"] != "infeasible" || answer["value"] != nil || answer["counts"] != nil {
		t.Errorf("got %v", answer)
	}

	p, err := harness.Load("day.toml")
	if err != nil {
		t.Fatal(err)
	}
	got, err := p.Solve(t.Context(), harness.Options{})
	if err != nil || got.Status != solvers.Infeasible || got.Feasible || !math.IsNaN(got.Value) || len(got.Conflict) != len(conflict) {
		t.Errorf("the library gives %#v, %v", got, err)
	}
}

func TestEvaluateSaysWhichRulesAreBroken(t *testing.T) {
	inRuledStudy(t, "[4]", "")
	wantText(t, skp(t, 0, "evaluate", "day.toml", "--counts", "3,0").stdout, "hip requires scan", `constraint "kits": 2 × hip must be at most 4`)
	answer := decodeAnswer(t, skp(t, 0, "evaluate", "day.toml", "--counts", "1,0", "--format", "json").stdout)
	violations, _ := answer["violations"].([]any)
	if answer["feasible"] != false || !slices.Equal(violations, []any{"hip requires scan"}) {
		t.Errorf("got %v", answer)
	}
}

func TestAStudyWithAnInfeasibleInstancePassesItsGate(t *testing.T) {
	inRuledStudy(t, "[4, 5, 20]", "[[solver]]\nname = \"branch-and-bound\"\n[[solver]]\nname = \"local-search\"\n")
	skp(t, 0, "run", "study.toml")
	wantColumn(t, "value", "", "", "5", "5", "10", "10")
	wantText(t, rows(t, studyResults)[0]["decision"], "hip requires scan")
	skp(t, 0, "check", "study.toml")

	write(t, "day.toml", strings.Replace(forcedHip, "weight = 2", "weight = 1", 1))
	gate := skp(t, 1, "check", "study.toml")
	wantText(t, gate.stdout+gate.stderr, "the baseline calls the instance infeasible")
	write(t, "day.toml", strings.Replace(forcedHip, "weight = 2", "weight = 3", 1))
	gate = skp(t, 1, "check", "study.toml")
	wantText(t, gate.stdout+gate.stderr, "is called infeasible, but a known decision is worth 5")
}

func TestOutsideDecisionsAreHeldToTheRules(t *testing.T) {
	inRuledStudy(t, "[4, 20]", commandSolver(t, "careless", `{"counts": [1, 0]}`)+commandSolver(t, "gloomy", `{"status": "infeasible"}`))
	wantText(t, skp(t, 1, "run", "study.toml").stderr, "3 of 4 jobs failed")
	wantColumn(t, "status", "failed", "no-decision", "failed", "failed")
	got := rows(t, studyResults)
	wantText(t, got[2]["error"], "hip requires scan")
	wantText(t, got[3]["error"], "found no decision")
}

func TestWrittenInstancesKeepTheirRules(t *testing.T) {
	inRuledStudy(t, "[20]", "[[solver]]\nname = \"branch-and-bound\"\n")
	skp(t, 0, "instances", "study.toml")
	files, _ := filepath.Glob("instances/study/*.toml")
	if len(files) != 1 {
		t.Fatalf("the files are %v", files)
	}
	answer := solveJSON(t, files[0])
	counts, _ := answer["counts"].([]any)
	if !slices.Equal(counts, []any{2.0, 1.0}) {
		t.Errorf("got %v", answer)
	}
}
