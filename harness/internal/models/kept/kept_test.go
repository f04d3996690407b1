package kept_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness"
)

const (
	header = "model = 'adaptive-kept'\ncapacity = 10\nmax_count = 1\n"
	// The risky item fits with 8 or 2 to spare, and the steady one needs 5.
	risky  = "[[item]]\nname = 'risky'\nvalue = 6\nweight = { dist = 'empirical', samples = [2, 8] }\n"
	steady = "[[item]]\nname = 'steady'\nvalue = 4\nweight = 5\n"
	small  = "[[item]]\nname = 'small'\nvalue = { dist = 'uniform', min = 0, max = 2 }\n" +
		"weight = 1\nmax_count = 3\n"
	shop = header + risky + steady + small
)

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

type answer struct {
	Status     string
	Value      float64
	UpperBound float64 `json:"upper_bound"`
	Warnings   []string
	State      struct {
		Item  int
		Value float64
	}
	json, fault string
}

func run(t *testing.T, command, problem string, flags ...string) (a answer) {
	t.Helper()
	var out, errs bytes.Buffer
	args := append([]string{command, write(t, "p.toml", problem), "--format", "json"}, flags...)
	if harness.Run(t.Context(), args, &out, &errs, nil) != 0 {
		return answer{Value: math.NaN(), fault: errs.String()}
	}
	if err := json.Unmarshal(out.Bytes(), &a); err != nil {
		t.Fatal(err)
	}
	a.json = out.String()
	return a
}

func evaluate(t *testing.T, problem, decision string) answer {
	t.Helper()
	return run(t, "evaluate", problem, "--samples", "100", "--decision", write(t, "d.json", decision))
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9 }

func TestOrdersAreWorthWhatTheyEarn(t *testing.T) {
	for order, want := range map[string]float64{
		`[]`:                     0,
		`["risky", "Steady", 3]`: 6 + (4+1)/2.0,
		`[1, {"item": 2, "take": [{"remaining_from": 5}]}, {"item": 3, "repeat": true}]`: 10.5,
		`[1, {"item": 3, "take": [{"remaining_below": 8}]}, {"item": 2, "take": []}]`:    6.5,
	} {
		if a := evaluate(t, shop, `{"order": `+order+`}`); !near(a.Value, want) {
			t.Errorf("%s is worth %v, not %v %s", order, want, a.Value, a.fault)
		}
	}
}

func TestAFaultyDecisionIsRefused(t *testing.T) {
	for decision, want := range map[string]string{
		`{"order": [1, 1]}`:                           "max_count",
		`{"order": [4]}`:                              "the items are 1 to 3",
		`{"order": [1.5]}`:                            "step 1",
		`{"order": [1, "stedy"]}`:                     `did you mean "steady"?`,
		`{"order": [{"item": 1, "take": [{"x":1}]}]}`: "remaining_from",
		run(t, "solve", shop).json:                    "--policy",
	} {
		if a := evaluate(t, shop, decision); !strings.Contains(a.fault, want) {
			t.Errorf("%s gives %q, without %q", decision, a.fault, want)
		}
	}
}

func TestASavedOrderFollowsItsNames(t *testing.T) {
	saved := run(t, "solve", shop, "--solver", "best-order")
	if a := evaluate(t, header+small+risky+steady, saved.json); !near(a.Value, saved.Value) {
		t.Errorf("%v became %v %s", saved.Value, a.Value, a.fault)
	}
	if a := evaluate(t, header+small+steady, saved.json); !strings.Contains(a.fault, "risky") {
		t.Errorf("without an item that it uses, the answer gives %v %s", a.Value, a.fault)
	}
}

func TestABoundedAnswerCanBeSaved(t *testing.T) {
	const large = "model = 'adaptive-kept'\nmax_count = 1\n" +
		"generate = { types = 30, dist = 'poisson', holds = 5 }"
	saved := run(t, "solve", large)
	if saved.Status != "limit" || !(saved.UpperBound > saved.Value*1.001) || saved.Warnings != nil {
		t.Fatalf("the answer is %s %s", saved.json, saved.fault)
	}
	if a := evaluate(t, large, saved.json); !near(a.Value, saved.Value) {
		t.Errorf("%v became %v %s", saved.Value, a.Value, a.fault)
	}
}

func TestStates(t *testing.T) {
	for _, c := range []struct {
		solver, state string
		item          int
		value         float64
	}{
		{"dp", "remaining=10", 1, 10.5},
		{"dp", "remaining=5,used=risky", 2, 4},
		{"dp", "3,1|2 × small", 3, 1},
		{"dp", "used=risky|small|small|small,remaining=4", 0, 0},
		// The greedy order is risky, the three small ones, and steady.
		{"greedy-order", "remaining=7,used=risky|small", 3, 6},
	} {
		a := run(t, "solve", shop, "--solver", c.solver, "--state", c.state)
		if a.fault != "" || a.State.Item != c.item || !near(a.State.Value, c.value) {
			t.Errorf("%+v gives %+v %s", c, a.State, a.fault)
		}
	}
	for state, want := range map[string]string{
		"remaining=11":  "the capacity is only 10",
		"5,risky|risky": "max_count",
		"5,used=riskey": `"riskey" is no item`,
		"used=risky":    "remaining=",
	} {
		if a := run(t, "solve", shop, "--state", state); !strings.Contains(a.fault, want) {
			t.Errorf("%s gives %q, without %q", state, a.fault, want)
		}
	}
}
