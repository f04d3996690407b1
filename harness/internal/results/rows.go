// Package results turns outcomes into rows with optimality gaps, writes and reads them as CSV, and compares them with a baseline.
package results

import (
	"cmp"
	"math"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/solvers"
)

// solvedGap is the gap up to which a value counts as the optimum.
// It is the tolerance to which the static solvers prove one, and the tightest of any model.
const solvedGap = 1e-6

// Row is one job's line of results.csv.
type Row struct {
	Model      string `csv:"model"` // first, since a byte-order mark may cling to its header
	Instance   Text   `csv:"instance"`
	Solver     Text   `csv:"solver"`
	Status     string `csv:"status"`
	Value      Number `csv:"value"`
	Gap        Number `csv:"gap"`
	Optimum    Number `csv:"optimum"`     // if some job of the instance proved it
	UpperBound Number `csv:"upper_bound"` // otherwise the least bound, against which the gap is then taken
	LowerBound Number `csv:"-"`           // the same if the model minimises; a column only where some does
	Accuracy   Number `csv:"accuracy"`
	Estimate   Number `csv:"estimate"`
	Low        Number `csv:"ci_low"`
	High       Number `csv:"ci_high"`
	Decision   string `csv:"decision"`
	Error      Text   `csv:"error"`
	Work       Number `csv:"work"`

	Job      *manifest.Job `csv:"-"`
	Repeat   int           `csv:"-"` // from 1
	OwnBound Number        `csv:"-"` // the bound that this job gave
	Seconds  float64       `csv:"-"`
	Record   *solve.Record `csv:"-"` // nil in a row that was read from a file

	Retries runner.Retries `csv:"-"`

	Thresholds []model.Threshold `csv:"-"` // nil in a row that was read from a file

	ref reference
}

func (r *Row) String() string { return string(r.Instance) + ", " + string(r.Solver) }

// Failed reports whether the job gave no answer.
func (r *Row) Failed() bool { return r.Status == runner.Failed }

// Solved reports whether the value is known to be the optimum, or the job rightly gave none. Exact whole numbers must be equal.
func (r *Row) Solved() bool {
	if r.SaysInfeasible() {
		return true
	}
	if r.Accuracy == 0 && r.Value.Whole() && r.Reference().Whole() {
		return r.Gap <= 0
	}
	return r.Gap <= solvedGap
}

// Reference returns what the gap is a fraction of.
func (r *Row) Reference() Number {
	if r.Optimum.Known() {
		return r.Optimum
	}
	if r.Goal().Minimises() {
		return r.LowerBound
	}
	return r.UpperBound
}

// Goal says which way the value should go. A row that was read from a file does not know that.
func (r *Row) Goal() model.Goal { return r.ref.goal }

// merit is model.Goal.Merit for the row's goal.
func (r *Row) merit(value Number) Number { return Number(r.Goal().Merit(float64(value))) }

// reference is what an instance's jobs show about its optimum.
type reference struct {
	optimum, bound Number
	accuracy       float64
	infeasible     bool
	goal           model.Goal
}

func referenceOf(goal model.Goal, outcomes []runner.Outcome) reference {
	ref := reference{optimum: Unknown, bound: Unknown, goal: goal}
	for _, o := range outcomes {
		ref.infeasible = ref.infeasible || o.Status == infeasible
		bound := cmp.Or(o.UpperBound, o.LowerBound)
		if bound != nil && !(goal.Merit(*bound) >= goal.Merit(float64(ref.bound))) {
			ref.bound = Number(*bound)
		}
		if o.Status == string(solvers.Optimal) && (!ref.optimum.Known() || o.Accuracy < ref.accuracy) {
			ref.optimum, ref.accuracy = Number(o.Value), o.Accuracy
		}
	}
	return ref
}

// gap returns the shortfall as a fraction of the optimum or the bound. A difference that the accuracies
// explain is 0, so a negative gap means that something is wrong.
func (ref reference) gap(value, accuracy float64) Number {
	target := float64(ref.bound)
	if ref.optimum.Known() {
		target = float64(ref.optimum)
	}
	shortfall, noise := ref.goal.Merit(target-value), accuracy+ref.accuracy+1e-9*math.Abs(target)
	exact := accuracy+ref.accuracy == 0 && Number(value).Whole() && Number(target).Whole()
	if exact && shortfall > 0 {
		noise = 0
	}
	switch {
	case shortfall <= noise && shortfall >= -noise-solvedGap*math.Abs(target):
		return 0
	case math.Abs(target) <= ref.accuracy:
		// There is no fraction of 0, nor of what may be 0, so any shortfall counts as all of it.
		return Number(math.Copysign(1, shortfall))
	}
	return Number(shortfall / math.Abs(target)).rounded(6)
}

// Build returns a row for each job of the plan but the reference jobs.
func Build(plan *manifest.Plan, outcomes []runner.Outcome) []Row {
	outcomes = Settle(plan.Jobs, outcomes)
	rows := make([]Row, 0, len(plan.Jobs))
	for start, end := 0, 0; start < len(plan.Jobs); start = end {
		for end < len(plan.Jobs) && plan.Jobs[end].Instance == plan.Jobs[start].Instance {
			end++
		}
		ref := referenceOf(model.GoalOf(plan.Jobs[start].Problem.Instance), outcomes[start:end])
		for i := start; i < end; i++ {
			if !plan.Jobs[i].Reference {
				rows = append(rows, newRow(&plan.Jobs[i], &outcomes[i], ref))
			}
		}
	}
	return rows
}

func newRow(job *manifest.Job, o *runner.Outcome, ref reference) Row {
	row := Row{
		Model: job.Problem.Model, Instance: Text(job.ID), Solver: Text(job.Entry.Label), Status: o.Status,
		Value: Unknown, Gap: Unknown, Optimum: ref.optimum.toAccuracy(ref.accuracy), Accuracy: Unknown,
		UpperBound: Unknown, LowerBound: Unknown,
		Estimate: Unknown, Low: Unknown, High: Unknown, Decision: o.Decision, Error: Text(o.Error), Job: job, Repeat: job.Repeat, OwnBound: Unknown, Seconds: o.Seconds,
		Work: workOf(job, o), Record: &o.Record, Thresholds: o.Thresholds, ref: ref,
	}
	row.Retries = o.Retries
	switch {
	case ref.optimum.Known():
	case ref.goal.Minimises():
		row.LowerBound = ref.bound
	default:
		row.UpperBound = ref.bound
	}
	if row.Failed() || row.SaysInfeasible() {
		return row
	}
	if bound := cmp.Or(o.UpperBound, o.LowerBound); bound != nil {
		row.OwnBound = Number(*bound)
	}
	row.Value, row.Gap, row.Accuracy = Number(o.Value).toAccuracy(o.Accuracy), ref.gap(o.Value, o.Accuracy), 0
	if o.Accuracy > 1e-12*math.Abs(o.Value) { // the next power of ten, so that its own noise does not show
		row.Accuracy = Number(math.Pow10(int(math.Ceil(math.Log10(o.Accuracy)))))
	}
	if len(o.Simulated) == 3 {
		row.Estimate, row.Low, row.High = Number(o.Simulated[0]).rounded(8), Number(o.Simulated[1]).rounded(8), Number(o.Simulated[2]).rounded(8)
	}
	return row
}

// GapFromBound reports whether the gap is measured from a bound, since no job proved the
// optimum.
func (r *Row) GapFromBound() bool { return r.Gap.Known() && !r.Optimum.Known() }
