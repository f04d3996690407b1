package results

import (
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/manifest"
)

// Study holds the statistics of a run.
type Study struct {
	Solvers     []Line
	Baseline    string // the solver that all others are compared with; "" if every pair is
	Comparisons []Comparison
	Breakdowns  []Breakdown
}

// Line is a solver's summary, over all its jobs or over those with one value of a swept key.
type Line struct {
	Value, Solver string
	Summary
}

// ProblemKey is the key of the breakdown by problem.
const ProblemKey = "problem"

// Breakdown has a line for each solver and each problem, or each value of a swept key.
type Breakdown struct {
	Key   string
	Lines []Line
}

// Analyze returns the statistics of a run's rows.
func Analyze(plan *manifest.Plan, rows []Row) Study {
	var jobs []*Row
	for _, s := range BySolver(plan, rows) {
		jobs = append(jobs, s.Jobs...)
	}
	// Entries that differ only in a swept seed are repeats of one solver.
	names := namesWithout(plan, isSeed)
	solvers := groupBy(jobs, names.of)

	study := Study{Baseline: baselineOf(plan, solvers, names)}
	study.Comparisons = compareSolvers(solvers, names, study.Baseline)
	for _, solver := range solvers {
		study.Solvers = append(study.Solvers, Line{Solver: names.of(solver[0]), Summary: Summarize(solver)})
	}
	if source := func(r *Row) string { return r.Job.Source }; len(groupBy(jobs, source)) > 1 {
		study.Breakdowns = append(study.Breakdowns, breakDown(ProblemKey, jobs, source, names))
	}
	for c, key := range plan.Columns {
		if c < plan.ProblemColumns {
			value := func(r *Row) string { return r.Job.Cells[c] }
			study.Breakdowns = append(study.Breakdowns, breakDown(key, jobs, value, names))
		} else if !isSeed(key) {
			value := func(r *Row) string { return r.Job.Entry.Cells[c-plan.ProblemColumns] }
			taking := slices.DeleteFunc(slices.Clone(jobs), func(r *Row) bool { return value(r) == "" })
			others := namesWithout(plan, func(k string) bool { return k == key || isSeed(k) })
			study.Breakdowns = append(study.Breakdowns, breakDown(key, taking, value, others))
		}
	}
	return study
}

func breakDown(key string, jobs []*Row, value func(*Row) string, names solverNames) Breakdown {
	b := Breakdown{Key: key}
	for _, atValue := range groupBy(jobs, value) {
		for _, solver := range groupBy(atValue, names.of) {
			b.Lines = append(b.Lines, Line{value(solver[0]), names.of(solver[0]), Summarize(solver)})
		}
	}
	return b
}

// seedNames are the usual names of a parameter that only seeds a solver's random numbers.
var seedNames = []string{"seed", "random_seed", "rng_seed", "random_state"}

// isSeed reports whether a parameter, or the last part of a swept key, has one of the seedNames.
func isSeed(key string) bool {
	name := key[strings.LastIndex(key, ".")+1:]
	return slices.Contains(seedNames, strings.ReplaceAll(strings.ToLower(name), "-", "_"))
}

// solverNames gives each entry the name under which it is counted. Entries of one name are pooled.
type solverNames map[*manifest.Entry]string

func (n solverNames) of(r *Row) string { return n[r.Job.Entry] }

// namesWithout returns the entries' labels with some of the swept keys cut out.
func namesWithout(plan *manifest.Plan, cut func(key string) bool) solverNames {
	labels := map[string]bool{}
	for _, e := range plan.Entries {
		labels[e.Label] = true
	}
	names := solverNames{}
	for _, e := range plan.Entries {
		var swept, kept string
		for i, cell := range e.Cells {
			if cell == "" {
				continue
			}
			key := plan.Columns[plan.ProblemColumns+i]
			swept += " " + key + "=" + cell
			if !cut(key) {
				kept += " " + key + "=" + cell
			}
		}
		name := strings.TrimSuffix(e.Label, swept) + kept
		if name != e.Label && labels[name] { // another solver is called that, and must not be pooled with this one
			name += " (swept)"
		}
		names[e] = name
	}
	return names
}
