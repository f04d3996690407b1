package harness_test

import (
	"fmt"
	"testing"
)

// withLicence has a licence that only costs, and that both products need. All three are worth 8,
// the licence and the large one 3, and the spare alone 1.
const withLicence = `capacity = 10
item = [
  { name = "licence", value = -6, weight = 1, max_count = 1 },
  { name = "large", value = 9, weight = 4, max_count = 1, requires = ["licence"] },
  { name = "small", value = 5, weight = 4, max_count = 1, requires = ["licence"] },
  { name = "spare", value = 1, weight = 6, max_count = 1 },
]
`

const (
	underChance   = "model = 'static-chance'\nmax_overflow_probability = 0.1\n"
	underRecourse = "model = 'static-recourse'\noverflow_cost = 100\n"
)

func wantPlan(t *testing.T, value float64, counts string, args ...string) map[string]any {
	t.Helper()
	answer := decodeAnswer(t, skp(t, 0, append(args, "--format", "json")...).stdout)
	got := fmt.Sprint(answer["counts"])
	if answer["status"] != "optimal" || answer["value"] != value || got != counts {
		t.Errorf("%v gives %v, want the counts %s and the value %g", args, answer, counts, value)
	}
	return answer
}

func TestNegativeValuesAreSolvedAndExplained(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, model := range []string{underChance, underRecourse} {
		write(t, "p.toml", model+withLicence)
		answer := wantPlan(t, 8, "[1 1 1 0]", "solve", "p.toml", "--explain", "--plot", "p.svg")
		withoutLicence := answer["explanation"].([]any)[0].(map[string]any)
		if withoutLicence["cost"] != 7.0 {
			t.Errorf("forcing the licence out gives %v, want a cost of 7", withoutLicence)
		}
		wantPlan(t, 1, "[0 0 0 1]", "solve", "p.toml", "--set", "item.licence.value=-20")
		wantPlan(t, -6, "[1 1 1 0]", "solve", "p.toml", "--plot", "p.svg",
			"--set", "item.licence.value=-20", "--set", "item.licence.min_count=1")
		wantText(t, read(t, "p.svg"), "Expected return -6.")
	}
	write(t, "p.toml", "model = 'static-broken'\n"+withLicence)
	wantText(t, skp(t, 2, "solve", "p.toml").stderr, "p.toml", "value", "negative")
}

func TestNegativeValuesComeFromSheetsAndJSON(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "items.csv", "name,value,weight,requires\nlicence,-$6,1,\nlarge,$9,4,licence\n")
	write(t, "p.toml", underChance+"capacity = 10\nmax_count = 1\nitems = 'items.csv'\n")
	wantPlan(t, 3, "[1 1]", "solve", "p.toml")
	write(t, "p.json", `{"model": "static-recourse", "capacity": 10, "overflow_cost": 100,
		"item": [{"value": -2.5, "weight": 1, "min_count": 2}]}`)
	wantPlan(t, -5, "[2]", "solve", "p.json")
}

func TestAStudyWithNegativeAndZeroOptimaPassesItsGate(t *testing.T) {
	inStudy(t, `problems = ["p.toml"]
sweep = { "item.1.value" = [-6, -14, -20], "item.1.min_count" = [1] }
solver = [{ name = "branch-and-bound" }, { name = "exhaustive" }]
`)
	write(t, "p.toml", underChance+withLicence)
	skp(t, 0, "run", "study.toml")
	wantColumn(t, "value", "8", "8", "0", "0", "-6", "-6")
	wantColumn(t, "gap", "0", "0", "0", "0", "0", "0")
	skp(t, 0, "check", "study.toml")
}

func TestValuesThatCancelAreWithinTheirAccuracyOfZero(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "p.toml", underChance+`capacity = 10
item = [{ value = 0.1, weight = 1 }, { value = 0.2, weight = 1 }, { value = -0.3, weight = 1 }]
`)
	printed := skp(t, 0, "evaluate", "p.toml", "--counts", "1,1,1", "--format", "json").stdout
	answer := decodeAnswer(t, printed)
	value, accuracy := answer["value"].(float64), answer["accuracy"].(float64)
	if max(value, -value) > accuracy || accuracy > 1e-12 {
		t.Errorf("got %g ± %g, want 0 to within rounding", value, accuracy)
	}
}
