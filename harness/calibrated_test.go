package harness_test

import "testing"

func TestARuleFindsNamesUnderTheSheetsOwnHeader(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "items.csv", "Summary,value,weight,requires\na,5,3,b\nb,1,3,\nc,4,3,\n")
	write(t, "p.toml", `model = "static-broken"
capacity = 6
max_count = 1
items = "items.csv"
columns = { name = "Summary" }
`)
	wantText(t, skp(t, 0, "solve", "p.toml", "--format", "json").stdout, `"value": 6,`)
}

// On its rows the plan is worth more than the bound, which is about the calibrated problem.
func TestACalibratedStudyComparesValuesWithTheirOwnBound(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "study.toml", `[problem]
model = "static-recourse"
calibrate = true
capacity = 240
overflow_cost = 4
item = [{ value = 30, weight = { dist = "empirical", samples = [31, 44, 38, 52, 35] } }]

[[solver]]
name = "branch-and-bound"
samples = 1000
`)
	skp(t, 0, "run", "study.toml")
	skp(t, 0, "check", "study.toml")
	row := rows(t, "results/study/results.csv")[0]
	if row["status"] != "optimal" || row["value"] != row["optimum"] || row["estimate"] != "" {
		t.Errorf("got %v", row)
	}
}
