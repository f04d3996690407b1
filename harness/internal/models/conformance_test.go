package models_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/render"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/whatif"
	"github.com/stochknap/skp/solvers"
)

const (
	// valueTolerance is the loosest relative tolerance of any model's solvers.
	valueTolerance = 1e-5
	samples        = 20_000
)

// TestEveryModel needs two files in the family's testdata for each model. MODEL.toml is a small problem that every
// solver takes. MODEL.json is a user's decision for it, with the key "worth" for its value by a closed form.
func TestEveryModel(t *testing.T) {
	for _, family := range models.Families {
		for _, m := range family.Models {
			t.Run(m.Name, func(t *testing.T) {
				stem := filepath.Join(family.Name, "testdata", m.Name)
				p := load(t, stem+".toml")
				if p.Model != m.Name || p.Instance.Model() != m.Name || p.Instance.Size() != len(p.Names) {
					t.Fatalf("read as %s, of %d items", p.Instance.Model(), p.Instance.Size())
				}
				checkWriting(t, p)
				checkWriting(t, loadText(t, fmt.Sprintf("model = %q\ngenerate = { types = 3, family = \"subset-sum\" }\n%s", m.Name, ownNumbers(p, m))))
				optimum := checkSolvers(t, p, family)
				checkDecision(t, p, stem+".json", optimum)
			})
		}
	}
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func load(t *testing.T, path string) *problem.Problem {
	t.Helper()
	origins, err := whatif.Origins(input.File{Path: path}, 1)
	if err != nil {
		t.Fatal(err)
	}
	p, err := origins[0].Read()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func loadText(t *testing.T, text string) *problem.Problem {
	t.Helper()
	path := filepath.Join(t.TempDir(), "p.toml")
	err := os.WriteFile(path, []byte(text), 0o666)
	if err != nil {
		t.Fatal(err)
	}
	return load(t, path)
}

// ownNumbers returns the example's plain numbers as TOML, since the generator need not have a default for every key.
func ownNumbers(example *problem.Problem, m model.Model) string {
	var text string
	for _, key := range m.Keys {
		number, ok := example.Document()[key].(float64)
		if ok {
			text += fmt.Sprintf("%s = %v\n", key, number)
		}
	}
	return text
}

func checkWriting(t *testing.T, p *problem.Problem) {
	written := must(p.TOML())(t)
	wrapped := must(problem.Wrap(p.Instance.Library()))(t)
	wrapped.Names = p.Names
	others := map[string]*problem.Problem{"read back": loadText(t, string(written)), "copied": must(p.Copy())(t), "wrapped": wrapped}
	for how, other := range others {
		want := must(json.Marshal(p.Instance.Library()))(t)
		got := must(json.Marshal(other.Instance.Library()))(t)
		if !bytes.Equal(got, want) || !bytes.Equal(must(other.TOML())(t), written) {
			t.Errorf("%s, the problem is\n%s\nand was\n%s", how, got, want)
		}
	}
}

func slack(a *model.Answer) float64 { return a.Accuracy + valueTolerance*math.Abs(a.Value) }

// checkSolvers returns the optimum.
func checkSolvers(t *testing.T, p *problem.Problem, family model.Family) *model.Answer {
	optimum := must(solve.Builtin.Do(t.Context(), p, solve.Request{}))(t)
	if optimum.Status != solvers.Optimal || optimum.Bound() == nil {
		t.Fatalf("the default solver ends with the status %s", optimum.Status)
	}
	checkPlot(t, p, optimum)
	for _, solver := range family.Solvers {
		request := solve.Request{Solver: solver.Name, Settings: solve.Settings{Samples: samples, Seed: 1}, State: firstState(p)}
		a := must(solve.Builtin.Do(t.Context(), p, request))(t)
		shortfall := a.Goal.Merit(optimum.Value - a.Value)
		allowed := slack(a) + slack(optimum)
		proven := solver.Exact || a.Status == solvers.Optimal // a rule can be optimal on some problems only
		if shortfall < -allowed || proven && shortfall > allowed {
			t.Errorf("%s gives %v, and the optimum is %v", solver.Name, a.Value, optimum.Value)
		}
		if bound := a.Bound(); bound == nil && proven {
			t.Errorf("%s gives no bound", solver.Name)
		} else if bound != nil && a.Goal.Merit(optimum.Value-*bound) > allowed {
			t.Errorf("%s gives the bound %v, and the optimum is %v", solver.Name, *bound, optimum.Value)
		}
		if (a.State != nil) != (request.State != "") {
			t.Errorf("%s gives %v in the state %q", solver.Name, a.State, request.State)
		}
		checkSimulation(t, a)
		checkOutput(t, p, a)
	}
	return optimum
}

// firstState sets each part of a state to 1, which is valid both as an amount and as an item.
func firstState(p *problem.Problem) string {
	var parts []string
	for _, key := range p.Instance.StateKeys() {
		parts = append(parts, key.Name+"=1")
	}
	return strings.Join(parts, ",")
}

// checkSimulation allows the whole width of the 95% interval, which is about four standard errors.
func checkSimulation(t *testing.T, a *model.Answer) {
	s := a.Simulation
	if math.Abs(s.Mean-a.Value) > s.High-s.Low+slack(a) {
		t.Errorf("%s claims %v, and simulation gives %v to %v", a.Solver, a.Value, s.Low, s.High)
	}
}

func checkOutput(t *testing.T, p *problem.Problem, a *model.Answer) {
	var object, own map[string]any
	if json.Unmarshal(must(json.Marshal(a))(t), &object) != nil || object["value"] != a.Value || object["model"] != p.Model {
		t.Errorf("the JSON of %s is %v", a.Solver, object)
	}
	if json.Unmarshal(must(json.Marshal(a.Details.Fields()))(t), &own) != nil {
		t.Errorf("the fields of %s are not an object", a.Solver)
	}
	for _, key := range strings.Fields("instance model solver status value accuracy upper_bound simulation state warnings") {
		if own[key] != nil {
			t.Errorf("the family's fields take the answer's own key %q", key)
		}
	}
	text := render.Text(p, a)
	if !strings.Contains(text, a.Goal.Label()) || strings.Contains(text, "%!") || strings.Contains(text, "in that state") != (a.State != nil) {
		t.Errorf("the text of %s is\n%s", a.Solver, text)
	}
}

func checkPlot(t *testing.T, p *problem.Problem, a *model.Answer) {
	svg := must(render.Plot(t.Context(), p, a, "the title", "svg"))(t)
	if !bytes.Contains(svg, []byte("the title")) || bytes.Contains(svg, []byte("NaN")) {
		t.Errorf("the plot of %q lacks its title or has NaN", a.Solver)
	}
}

func checkDecision(t *testing.T, p *problem.Problem, path string, optimum *model.Answer) {
	data := must(os.ReadFile(path))(t)
	var known struct{ Worth float64 }
	if json.Unmarshal(data, &known) != nil || known.Worth == 0 {
		t.Fatalf("%s does not say what the decision is worth", path)
	}
	a := must(solve.Score(t.Context(), p, must(p.Instance.ParseDecision(data))(t)))(t)
	if math.Abs(a.Value-known.Worth) > slack(a) || a.Goal.Merit(a.Value-optimum.Value) > slack(a)+slack(optimum) {
		t.Errorf("the decision scores %v and is worth %v; the optimum is %v", a.Value, known.Worth, optimum.Value)
	}
	if a.Status == solvers.Optimal || a.Bound() != nil {
		t.Error("a user's decision claims to bound the optimum")
	}
	err := a.Simulate(t.Context(), solve.Settings{Samples: samples, Seed: 1}.Simulation())
	if err != nil {
		t.Fatal(err)
	}
	checkSimulation(t, a)
	checkOutput(t, p, a)
	checkPlot(t, p, a)

	empty, _ := p.Instance.ParseDecision([]byte("{}"))
	for _, decision := range []any{nil, "of another type", empty} {
		_, err := solve.Score(t.Context(), p, decision)
		if err == nil {
			t.Errorf("the decision %v is scored", decision)
		}
	}
}
