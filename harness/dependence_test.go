package harness_test

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// In the rows of together, both items are light or both are heavy. In those of apart, one is heavy when the other is light.
const (
	twoScenarioItems = `model = "static-broken"
capacity = 7
scenarios = "together.csv"
item = [{ name = "a", value = 3 }, { name = "b", value = 2 }]
`
	together = "a,b\n1,1\n1,1\n1,1\n5,5\n"
	apart    = "b,a\n1,5\n5,1\n"

	twoCorrelatedItems = `model = "static-broken"
capacity = 26
correlation = 0.5
item = [
  { name = "a", value = 3, weight = { dist = "normal", mean = 10, sd = 3 } },
  { name = "b", value = 2, weight = { dist = "normal", mean = 10, sd = 4 } },
]
`
)

func inDependentStudy(t *testing.T, manifest string) {
	inStudy(t, manifest)
	write(t, "rows.toml", twoScenarioItems)
	write(t, "together.csv", together)
	write(t, "apart.csv", apart)
	write(t, "normal.toml", twoCorrelatedItems)
}

// wantScore checks a plan of both items, which earns 5 unless it overflows.
func wantScore(t *testing.T, score any, risk float64) {
	t.Helper()
	const tolerance = 1e-6 // the accuracy that the evaluator promises
	fields, _ := score.(map[string]any)
	gotRisk, _ := fields["overflow_probability"].(float64)
	gotValue, _ := fields["value"].(float64)
	if math.Abs(gotRisk-risk) > tolerance || math.Abs(gotValue-5*(1-risk)) > 5*tolerance {
		t.Errorf("got %v, want the risk %g", score, risk)
	}
}

func TestAnswersShowWhatIndependenceWouldClaim(t *testing.T) {
	inDependentStudy(t, "")
	normalRisk := func(variance float64) float64 { return math.Erfc(6/math.Sqrt(2*variance)) / 2 }
	for _, c := range []struct {
		file          string
		risk, claimed float64
	}{
		{"rows.toml", 1.0 / 4, 1.0 / 16},
		{"normal.toml", normalRisk(9 + 16 + 12), normalRisk(9 + 16)},
	} {
		const samples = 20_000
		evaluated := decodeAnswer(t, skp(t, 0, "evaluate", c.file, "--counts", "1,1", "--samples", fmt.Sprint(samples), "--format", "json").stdout)
		for _, answer := range []map[string]any{solveJSON(t, c.file), evaluated} {
			wantScore(t, answer, c.risk)
			wantScore(t, answer["if_independent"], c.claimed)
		}
		simulated := evaluated["simulation"].(map[string]any)["overflow_probability"].(float64)
		if math.Abs(simulated-c.risk) > 4*math.Sqrt(c.risk*(1-c.risk)/samples) {
			t.Errorf("%s overflows in a share %g of the runs, want %g", c.file, simulated, c.risk)
		}
		text := skp(t, 0, "solve", c.file, "--plot", "plan.svg", "--explain").stdout
		wantText(t, text, fmt.Sprintf("if independent   P(overflow) %.6g", c.claimed))
	}
	if solveJSON(t, "cargo.toml")["if_independent"] != nil {
		t.Error("an independent problem is compared with itself")
	}
}

func TestAnAnswerStandsIfTheComparisonFails(t *testing.T) {
	inDependentStudy(t, "")
	write(t, "together.csv", together+"1e-40,1\n") // too small for an empirical distribution
	wantText(t, skp(t, 0, "solve", "rows.toml").stdout, "P(overflow)      0.2\n", "if independent   not computed: ")
}

func TestASavedPlanIsScoredOnOtherRows(t *testing.T) {
	inDependentStudy(t, "")
	write(t, "plan.json", skp(t, 0, "solve", "rows.toml", "--format", "json").stdout)
	scored := skp(t, 0, "evaluate", "rows.toml", "--decision", "plan.json", "--set", "scenarios=apart.csv", "--format", "json")
	answer := decodeAnswer(t, scored.stdout)
	wantScore(t, answer, 0)
	wantScore(t, answer["if_independent"], 1.0/4)
	if answer["scenarios"] != 2.0 || scored.stderr != "" {
		t.Errorf("got %v and the warnings %q", answer, scored.stderr)
	}
}

func TestASavedPlanFollowsItsNames(t *testing.T) {
	inDependentStudy(t, "")
	const head = "model = 'static-broken'\ncapacity = 2\nmax_count = 1\nitems = 'items.csv'\n"
	write(t, "p.toml", head)
	write(t, "items.csv", "name,value,weight\nlight,3,1\nheavy,5,9\n")
	write(t, "plan.json", skp(t, 0, "solve", "p.toml", "--format", "json").stdout)
	write(t, "own.json", `{"counts": [0, 1], "names": ["my", "words"]}`)

	write(t, "items.csv", "name,value,weight\nheavy,5,9\nLight,3,1\n")
	for _, decision := range []string{"plan.json", "own.json"} {
		wantText(t, skp(t, 0, "evaluate", "p.toml", "--decision", decision).stdout, "expected return  3\n")
	}
	for _, second := range []string{"other", "heavy"} {
		write(t, "items.csv", "name,value,weight\nheavy,5,9\n"+second+",3,1\n")
		wantText(t, skp(t, 2, "evaluate", "p.toml", "--decision", "plan.json").stderr, `item 1 is "light" in the saved answer, but "heavy" in the problem`)
	}
}

func TestScenariosGetAForecast(t *testing.T) {
	inDependentStudy(t, "")
	few := skp(t, 0, "solve", "rows.toml")
	wantText(t, few.stdout, "4 rows; the figures are exact for these rows only")
	wantText(t, few.stdout, "on new events")
}

func TestTheCorrelationCanBeSetAndSwept(t *testing.T) {
	inDependentStudy(t, "[problem]\nmodel = \"static-broken\"\ncapacity = 20\nitems = \"items.csv\"\n"+
		"[sweep]\ncorrelation = [-1, 1]\n\"item.1.value\" = [5]\n[[solver]]\nname = \"branch-and-bound\"\n")
	write(t, "items.csv", "name,value,dist,mean,sd\na,3,normal,9,1\nb,4,normal,9,1\n")
	ran := skp(t, 0, "run", "study.toml")
	got := rows(t, studyResults)
	// At -1 the total is always 18. At 1 its deviation is 2, so it fits with the probability Φ(1).
	if got[0]["value"] != "9" || !strings.HasPrefix(got[1]["value"], "7.5721") || strings.Contains(ran.stderr, "warning") {
		t.Errorf("got %v and %q", got, ran.stderr)
	}
	wantScore(t, decodeAnswer(t, skp(t, 0, "solve", "normal.toml", "--set", "correlation=-1", "--format", "json").stdout), 0)
	wantText(t, skp(t, 0, "solve", "normal.toml", "--sweep", "correlation=-1,0,1").stdout, "4.42465") // 5 Φ(1.2), at 0
}

// takeAllIfTheyAlwaysFit is a user's solver that needs every row of the scenarios. Otherwise it takes the first item alone.
func takeAllIfTheyAlwaysFit(request io.Reader) {
	var p struct {
		Capacity  float64
		Scenarios [][2]float64
	}
	err := json.NewDecoder(request).Decode(&p)
	if err != nil || len(p.Scenarios) == 0 {
		os.Exit(1)
	}
	second := 1
	for _, row := range p.Scenarios {
		if row[0]+row[1] > p.Capacity {
			second = 0
		}
	}
	fmt.Printf(`{"counts": [1, %d]}`, second)
}

func TestScenariosReachAUsersSolverAndWrittenInstances(t *testing.T) {
	command := fmt.Sprintf("[[solver]]\nname = \"careful\"\ncommand = [%q, \"as-scenario-solver\"]\n", self(t))
	inDependentStudy(t, "problems = [\"rows.toml\"]\nsweep = { scenarios = [\"together.csv\", \"apart.csv\"] }\n"+command)
	skp(t, 0, "run", "study.toml")
	wantColumn(t, "value", "3", "5")

	write(t, "apart.csv", together) // the job is no longer the same, so its stored result does not count
	skp(t, 0, "run", "study.toml")
	wantColumn(t, "value", "3", "3")

	skp(t, 0, "instances", "study.toml")
	remove(t, "together.csv", "apart.csv")
	files, _ := filepath.Glob("instances/study/*.toml")
	if len(files) != 2 {
		t.Fatalf("the files are %v", files)
	}
	wantScore(t, solveJSON(t, files[0]), 1.0/4)
}
