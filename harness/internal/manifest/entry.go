package manifest

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/stochknap/skp/harness/internal/external"
	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/solvers/sim"
)

// entryKeys are the keys of a [[solver]] that every solver takes.
var entryKeys = []string{"name", "label", "command", "depends", "printed", "repeats", "gate"}

var solverOptions = []string{
	"evaluator", "samples", "pool", "stratified", "time_limit", "gap", "node_limit", "params",
	"ask", "evaluation_limit",
}

// Entry is a solver with its settings: one [[solver]] at one point of the solver sweeps.
type Entry struct {
	Label    string
	Cells    []string // by solver sweep; "" for one that it does not take
	Printed  *Printed
	Settings solve.Settings
	Repeats  int // how many times it runs on each instance, with a seed of its own each time
	// GateOnMean has the gate judge its mean gap over the instances, not the gap of each row.
	GateOnMean bool

	solvers solve.Registry // of its name, one for each family
	options []string       // those of solverOptions that it sets
	digest  [sha256.Size]byte
	table   *input.Table
}

// Printed is what a publication reports for a solver, by instance.
type Printed struct {
	Heading               string
	Time, Value, Decision []string
}

func (p *Plan) addEntries(tables []*input.Table, axes []axis) error {
	used, labels := make([]bool, len(axes)), map[string]bool{}
	for _, t := range tables {
		t.Allow(slices.Concat(entryKeys, solverOptions)...)
		solvers, program := p.solversOf(t)
		if t.Err() != nil {
			return t.Err()
		}
		takes := func(a axis) bool {
			option, _, _ := strings.Cut(a.path, ".")
			if option == "pool" || option == "stratified" { // exact scoring has no use for them
				sampled := t.ChoiceOr("evaluator", model.Exact, solve.Evaluators) == model.MonteCarlo
				return sampled && solvers[0].Takes(option)
			}
			return solvers[0].Takes(option)
		}
		own := slices.DeleteFunc(slices.Clone(axes), func(a axis) bool { return !takes(a) })
		label := t.TextOr("label", defaultLabel(t, solvers[0].Name, tables))
		for variant, cells := range variants(t, own) {
			e := &Entry{Label: describe(label, own, cells), solvers: solvers, table: t, Cells: make([]string, len(axes))}
			for i, a := range axes {
				if takes(a) {
					e.Cells[i], cells, used[i] = cells[0], cells[1:], true
				}
			}
			e.Settings, e.Printed = readSettings(variant, &solvers[0]), readPrinted(variant, e.Label)
			e.options = optionsSet(variant)
			e.Repeats = variant.WholeOr("repeats", 1, 1, MaxJobs)
			e.GateOnMean = variant.ChoiceOr("gate", "rows", []string{"rows", "mean"}) == "mean"
			settings, err := json.Marshal(e.Settings)
			if err != nil {
				variant.Failf("params", "cannot be written as JSON: %v", err)
			}
			if labels[e.Label] || e.Label == "" {
				variant.Failf("label", "%q does not tell this solver from the others; give it a label of its own", e.Label)
			}
			if err := cmp.Or(t.Err(), variant.Err()); err != nil {
				return err
			}
			e.digest = sha256.Sum256(fmt.Appendf(nil, "%s %s", program, settings))
			labels[e.Label], p.Entries = true, append(p.Entries, e)
		}
	}
	if i := slices.Index(used, false); i >= 0 {
		return axes[i].place().Errorf("no solver of this manifest takes this option")
	}
	return nil
}

// defaultLabel is the name, followed for a solver that is listed twice by the options that it sets.
func defaultLabel(t *input.Table, name string, all []*input.Table) string {
	twin := func(other *input.Table) bool {
		return other != t && !other.Has("label") && show(other.Raw("name")) == show(t.Raw("name"))
	}
	if slices.ContainsFunc(all, twin) {
		for _, option := range solverOptions {
			if t.Has(option) {
				name += " " + option + "=" + show(t.Raw(option))
			}
		}
	}
	return name
}

// solversOf returns the solvers that a table names, and a text that changes whenever their code does, skp's own apart.
func (p *Plan) solversOf(t *input.Table) (solvers solve.Registry, program string) {
	if !t.Has("command") {
		if t.Has("depends") {
			t.Failf("depends", "goes with command")
		}
		name := t.Choice("name", p.registry.Names(""))
		return slices.DeleteFunc(slices.Clone(p.registry), func(s solve.Solver) bool { return s.Name != name }), name
	}
	args := t.Texts("command")
	if len(args) == 0 || args[0] == "" {
		t.Failf("command", `needs a program, as in ["python3", "solver.py"]`)
		return nil, ""
	}
	solver := external.Solver(t.Text("name"), external.Command(args, filepath.Dir(p.File.Path)))
	solver.Options = append(solver.Options, "ask")
	return solve.Registry{solver}, p.commandHash(t, args)
}

func readSettings(t *input.Table, solver *solve.Solver) (s solve.Settings) {
	for _, option := range optionsSet(t) {
		if !solver.Takes(option) {
			t.Failf(option, "the solver %s does not take this option", solver.Name)
		}
	}
	if t.ChoiceOr("evaluator", model.Exact, solve.Evaluators) == model.MonteCarlo {
		s.Evaluator = model.MonteCarlo
	}
	s.Samples, s.NodeLimit = t.WholeOr("samples", 0, 2, sim.MaxSamples), t.WholeOr("node_limit", 0, 1, math.MaxInt)
	readPool(t, &s)
	readEvaluations(t, solver, &s)
	if s.Gap = t.NumberOr("gap", 0); s.Gap < 0 || s.Gap > 1 {
		t.Failf("gap", "must be from 0 to 1, not %g", s.Gap)
	}
	if solver.Takes("params") {
		s.TimeLimit = external.DefaultTimeLimit
		if t.Table("params"); t.Has("params") {
			s.Params, _ = t.Raw("params").(map[string]any)
		}
	}
	if t.Has("time_limit") {
		var err error
		if s.TimeLimit, err = ParseTimeLimit(show(t.Raw("time_limit"))); err != nil {
			t.Failf("time_limit", "%v", err)
		}
	}
	return s
}

// readEvaluations adds whether a command asks for values, and how many the solver may have.
func readEvaluations(t *input.Table, solver *solve.Solver, s *solve.Settings) {
	s.Ask = t.Flag("ask")
	s.EvaluationLimit = t.WholeOr("evaluation_limit", 0, 1, math.MaxInt)
	if t.Has("evaluation_limit") && solver.Takes("ask") && !s.Ask {
		t.Failf("evaluation_limit", "goes with ask = true")
	}
}

// readPool adds the pool of weights to settings that have their evaluator.
func readPool(t *input.Table, s *solve.Settings) {
	s.Pool = t.WholeOr("pool", 0, 1, model.MaxPool)
	if t.Has("pool") && s.Evaluator != model.MonteCarlo {
		t.Failf("pool", `goes with evaluator = "monte-carlo"`)
	}
	if !t.Has("stratified") {
		return
	}
	if s.Stratified = t.Flag("stratified"); !t.Has("pool") {
		t.Failf("stratified", "goes with pool")
	}
}

// ParseTimeLimit reads a positive duration such as "10s" or "1m30s". A bare number is in seconds.
func ParseTimeLimit(text string) (time.Duration, error) {
	for _, spelling := range []string{text, text + "s"} {
		if limit, err := time.ParseDuration(strings.ReplaceAll(strings.ToLower(spelling), " ", "")); err == nil && limit > 0 {
			return limit, nil
		}
	}
	return 0, fmt.Errorf(`must be a positive time such as "10s" or "2m", not %s`, input.Excerpt(text))
}

func readPrinted(solver *input.Table, label string) *Printed {
	if !solver.Has("printed") {
		return nil
	}
	t := solver.Table("printed")
	t.Allow("heading", "time", "value", "decision")
	column := func(key string) (cells []string) {
		if t.Has(key) {
			for _, value := range t.List(key) {
				cells = append(cells, show(value))
			}
		}
		return cells
	}
	return &Printed{t.TextOr("heading", label), column("time"), column("value"), column("decision")}
}

func (e *Entry) solverFor(p *problem.Problem) *solve.Solver { return e.solvers.Find("", p.Family) }

// optionsSet returns the options that a solver's table sets. The exact evaluator is every solver's.
func optionsSet(t *input.Table) []string {
	return slices.DeleteFunc(slices.Clone(solverOptions), func(option string) bool {
		return !t.Has(option) || option == "evaluator" && t.Choice(option, solve.Evaluators) == model.Exact
	})
}

// unusedOptionWarnings names the options that a solver takes in one family of models, but not in
// another on which the manifest runs it.
func (p *Plan) unusedOptionWarnings() (warnings []string) {
	for _, job := range p.Jobs {
		for _, option := range job.Entry.options {
			if job.Solver.Takes(option) {
				continue
			}
			const reason = "is not used in the model %s, where %s does not take it"
			warning := job.Entry.table.Place(option).Errorf(reason, job.Instance.Problem.Model, job.Solver.Name).Error()
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings
}
