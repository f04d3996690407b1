package multiple_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/whatif"
)

// Constant weights let a reader check each figure by hand. The best plan has a and b in the long
// knapsack and c in a short one, and is worth 7 + 5 + 3 − 1.
const (
	head  = "model = \"multiple-chance\"\nmax_overflow_probability = 0.1\nmax_count = 1\n"
	sheet = head + "knapsacks = \"rooms.csv\"\nitems = \"items.csv\"\n"
	rooms = "Name,Capacity,Count,Cost\nlong,10,,\nshort,4,2,1\n"
	items = "name,value,weight\na,7,5\nb,5,5\nc,3,4\n"
)

type files = map[string]string

// load reads the problem with the sheets, after replacing some files and applying edits.
func load(t *testing.T, changed files, edits ...string) (*problem.Problem, error) {
	t.Helper()
	folder := t.TempDir()
	for _, set := range []files{{"p.toml": sheet, "rooms.csv": rooms, "items.csv": items}, changed} {
		for name, text := range set {
			if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
	origins, err := whatif.Origins(input.File{Path: filepath.Join(folder, "p.toml")}, 1)
	if err != nil {
		t.Fatal(err)
	}
	origin := origins[0]
	for _, edit := range edits {
		key, value, _ := strings.Cut(edit, "=")
		origin = origin.With(whatif.Edit{Key: key, Value: value})
	}
	return origin.Read()
}

func solved(t *testing.T, changed files, edits ...string) (*problem.Problem, *model.Answer) {
	t.Helper()
	p, err := load(t, changed, edits...)
	if err != nil {
		t.Fatal(err)
	}
	answer, err := solve.Builtin.Do(t.Context(), p, solve.Request{})
	if err != nil {
		t.Fatal(err)
	}
	return p, answer
}

func TestSheetsAndEditsReachTheSolver(t *testing.T) {
	const oneEach = "[[constraint]]\nitems = [\"a\", \"b\"]\nmax = 1\neach = true\n"
	const packing = "model = \"packing-chance\"\ncapacity = 10\nmax_overflow_probability = 0\n" +
		"items = \"items.csv\"\n"
	for name, c := range map[string]struct {
		files files
		edits []string
		want  float64
	}{
		"plain":         {want: 14},
		"by name":       {edits: []string{"knapsack.short.count=0"}, want: 12},
		"by position":   {edits: []string{"knapsack.1.capacity=14"}, want: 15},
		"all knapsacks": {edits: []string{"knapsack.capacity=4"}, want: 3},
		"only":          {files{"items.csv": "name,value,weight,only\na,7,5,\nb,5,5,\nc,3,4,Long\n"}, nil, 12},
		"apart":         {files{"items.csv": "name,value,weight,apart\na,7,5,b|c\nb,5,5,\nc,3,4,\n"}, nil, 9},
		"no value":      {files{"items.csv": "name,value,weight,min_count\na,7,5,\nb,,5,1\n"}, nil, 7},
		"each":          {files{"p.toml": sheet + oneEach}, []string{"knapsack.2.capacity=5"}, 14},
		"own limit": {
			files{"rooms.csv": "capacity,max overflow probability\n1,1\n1,\n"}, nil, 15},
		"durations": {
			files{"p.toml": sheet + `unit = "minutes"`, "rooms.csv": "name,capacity\nx,0:09:00\n"}, nil, 10},
		"packing": {files{"p.toml": packing, "items.csv": "weight,count\n6,3\n4,\n"}, nil, 3},
	} {
		t.Run(name, func(t *testing.T) {
			if _, a := solved(t, c.files, c.edits...); math.Abs(a.Value-c.want) > 1e-9 {
				t.Errorf("the optimum is %v, not %v", a.Value, c.want)
			}
		})
	}
}

func TestFaultsHaveTheirPlace(t *testing.T) {
	for _, c := range []struct{ file, text, want string }{
		{"rooms.csv", "name,capacity\nlong,10\nshort,-4\n", "rooms.csv:3"},
		{"rooms.csv", "name,capacity\nlong,\n", "rooms.csv:2"},
		{"rooms.csv", "name,capacity\nlong,10\nshort,3\nTotal,13\n", "totals"},
		{"items.csv", "name,value,weight,only\na,7,5,lnog\n", `did you mean "long"`},
		{"items.csv", "name,value,weight,apart\na,7,5,a\n", "itself"},
		{"items.csv", "name,value,weight,min_count\na,,5,\n", "missing"},
		{"p.toml", strings.Replace(sheet, "0.1", "2", 1), "p.toml:2"},
		{"p.toml", sheet + "capacity = 3", "each knapsack"},
		{"p.toml", sheet + "correlation = 0.5", "independent"},
		{"p.toml", sheet + "[[knapsack]]\ncapacity = 3", "together"},
		{"p.toml", sheet + "[[constraint]]\nitems = \"a\"\nmax = 1\neach = 1", "true or false"},
	} {
		_, err := load(t, files{c.file: c.text})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("for\n%s\nthe error is %v, without %q", c.text, err, c.want)
		}
	}
}

func TestTheSheetOfKnapsacksIsAmongTheFiles(t *testing.T) {
	p, _ := solved(t, files{"rooms.csv": "capacity,cots\n10,1\n"})
	isRooms := func(path string) bool { return filepath.Base(path) == "rooms.csv" }
	if !slices.ContainsFunc(p.Files, isRooms) || !strings.Contains(strings.Join(p.Warnings, ""), "cots") {
		t.Errorf("the files are %v, and the warnings %v", p.Files, p.Warnings)
	}
}

func TestOtherModelsIgnoreTheColumns(t *testing.T) {
	const static = "model = \"static-broken\"\ncapacity = 10\nitems = \"items.csv\"\n"
	_, a := solved(t, files{"p.toml": static, "items.csv": "value,weight,count,only,apart\n7,5,1,x,y\n"})
	if a.Value != 14 {
		t.Errorf("the optimum is %v", a.Value)
	}
}

func scored(t *testing.T, p *problem.Problem, text string) *model.Answer {
	t.Helper()
	decision, err := p.ParseDecision([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	a, err := solve.Score(t.Context(), p, decision)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestASavedAnswerFollowsTheNames(t *testing.T) {
	_, answer := solved(t, nil)
	saved, err := json.Marshal(answer)
	if err != nil {
		t.Fatal(err)
	}
	p, _ := solved(t, files{
		"items.csv": "name,value,weight\nnew,1,1\nc,3,4\nb,5,5\na,7,5\n",
		"rooms.csv": "name,capacity,count,cost\nshort,4,2,1\nlong,10,,\n",
	})
	const mixed = `{"model": "multiple-chance", "status": "optimal", "names": ["a", "b", "c"], "loads": [
		{"knapsack": "long", "counts": {"a": 1, "b": 1}}, {"knapsack": 1, "counts": [0, 0, 1]}]}`
	for _, text := range []string{string(saved), mixed} {
		if a := scored(t, p, text); a.Value != 14 || a.Infeasible != nil {
			t.Errorf("%s is worth %v: %v", text, a.Value, a.Infeasible)
		}
	}
}

func TestBrokenRulesAndUnplacedItemsAreNamed(t *testing.T) {
	p, _ := solved(t, files{"items.csv": "name,value,weight,only,apart\na,7,5,long,b\nb,5,5,,\n"})
	a := scored(t, p, `{"loads": [{"knapsack": "short", "counts": [1, 1]}]}`)
	want := []string{
		"in short #1, a may go only in long", "in short #1, a must be apart from b",
		"in short #1, the chance of overflow is 1, and max_overflow_probability = 0.1",
	}
	if !slices.Equal(a.Violations, want) {
		t.Errorf("the violations are %q", a.Violations)
	}
	_, a = solved(t, files{"items.csv": "name,weight,min_count\nhuge,11,1\n"})
	if !a.NoDecision || !strings.Contains(strings.Join(a.Conflict, ""), "huge") {
		t.Errorf("the conflict is %q", a.Conflict)
	}
}
