package harness_test

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// inPlan writes a problem with constant weights, whose optimum is hip and knee for 17.
func inPlan(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "plan.toml", "model = \"static-chance\"\nmax_overflow_probability = 0.1\ncapacity = 10\nitems = \"items.csv\"\n")
	write(t, "items.csv", "name,value,weight,max_count\nHip,10,6,1\nknee,7,4,1\n=1+1,5,5,1\nspine,30,11,1\n")
	write(t, "policy.toml", "model = \"adaptive-broken\"\ncapacity = 5\n[[item]]\nvalue = 1\nweight = { dist = \"exponential\", mean = 1 }\n")
}

func wantCSV(t *testing.T, text string, columns []int, want ...string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, record := range records[1:] {
		var cells []string
		for _, column := range columns {
			cells = append(cells, record[column])
		}
		got = append(got, strings.Join(cells, "|"))
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got the rows %q, want %q", got, want)
	}
}

func TestSetChangesKeysAndRowsOfASheet(t *testing.T) {
	inPlan(t)
	for value, flags := range map[string]string{
		"30": "--set capacity=11",
		"57": "--set item.hip.value=50",
		"27": "--set item.3.value=20",
		"5":  "--set item.value=1 --set item.knee.value=4",
		"10": "--set capacity=100 --set capacity=6",
	} {
		wantText(t, skp(t, 0, strings.Fields("solve plan.toml "+flags)...).stdout, "expected return  "+value+"\n")
	}
	wantText(t, skp(t, 0, "evaluate", "plan.toml", "--counts", "1,0,0,0", "--set", "item.1.value=3").stdout, "expected return  3\n")
}

func TestBadQuestionsAreRefused(t *testing.T) {
	inPlan(t)
	for args, message := range map[string]string{
		"plan.toml --set capacity":                      "key=value",
		"plan.toml --set capacty=3":                     `--set capacty=3: unknown key; did you mean "capacity"?`,
		"plan.toml --set item.9.value=3":                "no entry 9",
		"plan.toml --set item.elbow.value=3":            `no item is named "elbow"`,
		"plan.toml --sweep capacity=5,-1":               "--sweep capacity=-1: ",
		"plan.toml --sweep capacity=5,,6":               "empty value",
		"plan.toml --sweep capacity=5 --sweep name=a":   "one key",
		"plan.toml --sweep capacity=5 --samples 100":    "--samples",
		"plan.toml --sweep capacity=5 --solver unknown": "--solver",
		"policy.toml --explain":                         "--explain: the model adaptive-broken has policies",
		"policy.toml --format csv":                      "--format csv: the model adaptive-broken has policies",
	} {
		wantText(t, skp(t, 2, strings.Fields("solve "+args)...).stderr, message)
	}
}

func TestCSVListsEveryItemAndJSONHasTheNames(t *testing.T) {
	inPlan(t)
	wantCSV(t, skp(t, 0, "solve", "plan.toml", "--format", "csv").stdout, []int{0, 1, 2}, "1|Hip|1", "2|knee|1", "3|'=1+1|0", "4|spine|0")
	wantText(t, skp(t, 0, "evaluate", "plan.toml", "--counts", "1,1,1,1", "--format", "csv").stderr, "infeasible")
	var answer struct{ Names []string }
	err := json.Unmarshal([]byte(skp(t, 0, "solve", "plan.toml", "--format", "json").stdout), &answer)
	if err != nil || strings.Join(answer.Names, " ") != "Hip knee =1+1 spine" {
		t.Errorf("got the names %q and the error %v", answer.Names, err)
	}
}

func TestASweepShowsChangesAndInfeasiblePoints(t *testing.T) {
	inPlan(t)
	args := strings.Fields("solve plan.toml --set item.knee.min_count=1 --sweep capacity=9,3,10,15 --plot sweep.svg --format csv")
	wantCSV(t, skp(t, 0, args...).stdout, []int{0, 1, 2, 7, 8},
		"9|optimal|12|knee, =1+1|", "3|infeasible|||", "10|optimal|17|Hip|'=1+1", "15|optimal|37|spine|Hip")
	wantText(t, read(t, "sweep.svg"), "no plan (infeasible): 3")

	write(t, "other.csv", "name,value,weight,max_count\nknee,7,4,1\nelbow,1,1,1\n")
	wantCSV(t, skp(t, 0, "solve", "plan.toml", "--sweep", "items=items.csv,other.csv", "--format", "csv").stdout, []int{0, 7, 8},
		"items.csv|Hip, knee|", "other.csv|elbow|Hip")
	wantText(t, skp(t, 0, "solve", "policy.toml", "--sweep", `item.weight={dist="uniform", min=0, max=2},5`, "--plot", "policy.svg").stdout, "expected return")
}

func TestExplainGivesTheCostOfForcingEachItem(t *testing.T) {
	inPlan(t)
	wantCSV(t, skp(t, 0, "solve", "plan.toml", "--explain", "--format", "csv").stdout, []int{3, 4, 5, 9, 10},
		"out|optimal|5|'=1+1|Hip", "out|optimal|7||knee", "in|optimal|5|'=1+1|Hip", "in|infeasible|||")
	wantText(t, skp(t, 0, "solve", "plan.toml", "--explain").stdout, "spine cannot be forced in", "max_overflow_probability")
}

func TestGoProgramsAskTheSameQuestions(t *testing.T) {
	p, err := harness.Wrap(static.Problem{Capacity: dist.Constant(5), Items: []static.Item{
		{Value: 3, Weight: dist.Constant(2)}, {Value: 8, Weight: dist.Constant(5)},
	}})
	if err != nil {
		t.Fatal(err)
	}
	_, err = p.With("capacity", "-1")
	if err == nil {
		t.Error("a negative capacity was accepted")
	}
	smaller, err := p.With("item.2.value", "7")
	if err != nil {
		t.Fatal(err)
	}
	sweep, err := smaller.Sweep(t.Context(), "capacity", []string{"4", "5"}, harness.Options{})
	if err != nil {
		t.Fatal(err)
	}
	last := sweep.Points[1]
	if last.Answer.Value != 7 || !reflect.DeepEqual(last.Changes, []harness.Change{{Item: 0, From: 2}, {Item: 1, To: 1}}) {
		t.Errorf("got %v", sweep)
	}
	answer, err := p.Solve(t.Context(), harness.Options{Explain: true})
	if err != nil {
		t.Fatal(err)
	}
	first := answer.Explanation()[0]
	if !first.ForcedIn || first.Status != solvers.Optimal || math.Abs(first.Cost-2) > static.Tolerance {
		t.Errorf("got %+v", first)
	}
	text, err := answer.CSV()
	if err != nil {
		t.Fatal(err)
	}
	wantCSV(t, string(text), []int{2, 3}, "0|in", "1|out")
}
