package results

import (
	"cmp"
	"fmt"
	"math"

	"github.com/stochknap/skp/solvers"
)

// Finding is what the gate has to say of one row or, without an Instance, of a whole solver.
type Finding struct {
	Instance string `json:"instance"`
	Solver   string `json:"solver"`
	Repeat   int    `json:"repeat,omitempty"` // left out for the first
	Message  string `json:"message"`
}

func (f Finding) String() string {
	if f.Instance == "" {
		return f.Solver + ": " + f.Message
	}
	if f.Repeat > 0 {
		return fmt.Sprintf("%s, %s, repeat %d: %s", f.Instance, f.Solver, f.Repeat, f.Message)
	}
	return fmt.Sprintf("%s, %s: %s", f.Instance, f.Solver, f.Message)
}

func (r *Row) finding(format string, args ...any) Finding {
	f := Finding{Instance: string(r.Instance), Solver: string(r.Solver), Message: fmt.Sprintf(format, args...)}
	if r.Repeat > 1 {
		f.Repeat = r.Repeat
	}
	return f
}

func (r *Row) valueText() string {
	if !r.Value.Known() {
		return "none"
	}
	return r.Value.String()
}

// Verdict is what a comparison with a baseline found. Only regressions fail the gate.
type Verdict struct {
	Regressions  []Finding `json:"regressions"`
	Improvements []Finding `json:"improvements"`
	New          []Finding `json:"new"`
	Inconclusive []Finding `json:"doubts"` // checks that neither pass nor fail

	KnownFailures []Finding  `json:"known_failures"` // rows that failed when they were stored too
	Solvers       []MeanGaps `json:"solvers"`
}

// Limits says how much worse than the baseline a run may be.
type Limits struct {
	Tolerance  float64 // by how much a gap may grow
	WorkFactor float64 // by what factor counted work may grow; 0 for any
	MeanLevel  float64 // the p-value at or below which a mean gap has grown

	FixedBounds bool // a bound from which a gap is measured may not move either way
}

// Compare checks fresh rows against the baseline.
func Compare(baseline, fresh []Row, limits Limits) Verdict {
	v := Verdict{
		Regressions: []Finding{}, Improvements: []Finding{}, New: []Finding{}, Inconclusive: []Finding{},
		KnownFailures: []Finding{}, Solvers: []MeanGaps{},
	}
	stored, missing := match(baseline, fresh)
	known := knownValues(fresh, stored)
	for i := range fresh {
		v.judge(stored[i], &fresh[i], known[fresh[i].Instance], limits)
	}
	v.judgeSolvers(stored, fresh, limits)
	for _, was := range missing {
		v.Regressions = append(v.Regressions, was.finding("is missing from the run; its value was %v", was.valueText()))
	}
	return v
}

// judge files one fresh row. was is nil if the baseline does not have it.
func (v *Verdict) judge(was, row *Row, known Number, limits Limits) {
	failedBefore := was != nil && was.Failed()
	if failedBefore && row.Failed() {
		v.KnownFailures = append(v.KnownFailures, row.finding("failed, as it did before: %s", row.Error))
		return
	}
	fault := contradiction(row, known)
	if fault == "" && was != nil && !failedBefore {
		fault = regression(was, row, limits)
	}
	if mismatch := row.SimulationMismatch(); fault == "" && mismatch != "" {
		if was == nil || !implausible(was, row.Job.Entry.Settings.Simulation().Samples) {
			fault = mismatch
		} else {
			v.Inconclusive = append(v.Inconclusive, row.finding("%s, as when it was stored", mismatch))
		}
	}
	switch {
	case fault != "":
		v.Regressions = append(v.Regressions, row.finding("%s", fault))
	case was == nil && row.SaysInfeasible():
		v.New = append(v.New, row.finding("is new, with the status %s", row.Status))
	case was == nil:
		v.New = append(v.New, row.finding("is new, with the value %v", row.Value))
	case failedBefore:
		mended := row.finding("no longer fails; its value is %s", row.valueText())
		v.Improvements = append(v.Improvements, mended)
	case !row.gatedOnMean() && row.Gap < was.Gap-Number(gapRounding(was.Gap)):
		v.Improvements = append(v.Improvements, row.finding("the gap shrank from %s to %s", was.gapText(), row.gapText()))
	}
}

// knownValues returns, by instance, the greatest merit that some decision, fresh or stored, is sure to reach.
func knownValues(fresh []Row, stored []*Row) map[Text]Number {
	known := map[Text]Number{}
	for i := range fresh {
		instance := fresh[i].Instance
		if _, seen := known[instance]; !seen {
			known[instance] = Number(math.Inf(-1))
		}
		for _, row := range []*Row{&fresh[i], stored[i]} {
			if row == nil {
				continue
			}
			if sure := fresh[i].merit(row.Value) - row.Accuracy; sure > known[instance] {
				known[instance] = sure
			}
		}
	}
	return known
}

// contradiction says why a row cannot be right, whatever the baseline has for it.
func contradiction(row *Row, known Number) string {
	switch {
	case row.Failed():
		return "failed: " + string(row.Error)
	case row.OfInfeasibleInstance() && !math.IsInf(float64(known), -1):
		return fmt.Sprintf("the instance is called infeasible, but a known decision is worth %v", row.merit(known))
	case row.Gap < 0:
		return fmt.Sprintf("the value %v %s the optimum %v", row.Value, row.betters(), row.Reference())
	case row.Status != string(solvers.Optimal) && float64(known-row.merit(row.OwnBound)) > solvedGap*math.Abs(float64(known)):
		return fmt.Sprintf("its %s bound %v is %s %v, which a known decision is worth",
			row.Goal().Word("upper", "lower"), row.OwnBound, row.Goal().Word("below", "above"), row.merit(known))
	case row.Status == string(solvers.Optimal) && row.Gap > 2*solvedGap:
		return fmt.Sprintf("the value %v is called optimal, but another job proved %v", row.Value, row.Optimum)
	}
	return ""
}

// betters returns the verb for a value that is better than another.
func (r *Row) betters() string { return r.Goal().Word("exceeds", "is below") }

// SimulationMismatch says how the row's simulation contradicts its exact value, or returns "".
func (r *Row) SimulationMismatch() string {
	if !r.Estimate.Known() {
		return ""
	}
	settings := r.Job.Entry.Settings
	if settings.Pool > 0 { // the simulation then draws from the pool, whose mean is another
		return ""
	}
	if !implausible(r, settings.Simulation().Samples) {
		return ""
	}
	return fmt.Sprintf("the simulated mean %v (95%% interval %v to %v) is implausibly far from the exact value %v", r.Estimate, r.Low, r.High, r.Value)
}

// implausible reports whether a simulated mean is further from the exact value than chance explains.
func implausible(r *Row, samples int) bool {
	const (
		halfWidths = 3  // about six standard errors, which a normal mean passes twice in a billion
		unseenRuns = 20 // an outcome that is expected this often is missed as rarely, and the interval knows nothing of it
	)
	size := max(math.Abs(float64(r.Value)), math.Abs(float64(r.Estimate)))
	allowed := halfWidths*float64(r.High-r.Low)/2 + (unseenRuns/float64(samples)+solvedGap)*size + float64(r.Accuracy)
	return math.Abs(float64(r.Estimate-r.Value)) > allowed
}

// gapRounding allows for the digits that a cell or a spreadsheet drops.
func gapRounding(gap Number) float64 { return 1e-9 + 1e-5*math.Abs(float64(gap)) }

// regression says how a row is worse than its stored form, or returns "".
func regression(was, row *Row, limits Limits) string {
	if was.SaysInfeasible() && !row.SaysInfeasible() {
		return fmt.Sprintf("the baseline calls the instance infeasible, but a decision is worth %v", row.Value)
	}
	if was.Status == infeasible && row.Status != infeasible {
		return "it no longer proves that the instance is infeasible"
	}
	noise := noiseOf(was, row)
	moved := func(from, to Number) bool { return math.Abs(float64(to-from)) > noise }
	const optimal = string(solvers.Optimal)
	switch {
	case moved(was.Optimum, row.Optimum):
		return fmt.Sprintf("the optimum moved from %v to %v", was.Optimum, row.Optimum)
	case was.Status == optimal && row.Status == optimal && moved(was.Value, row.Value):
		return fmt.Sprintf("the optimum moved from %v to %v", was.Value, row.Value)
	case was.Status == optimal && row.Status != optimal || was.Optimum.Known() && !row.Optimum.Known():
		return fmt.Sprintf("the optimum is no longer proven: the status was %s at %v and is %s at %v", was.Status, was.Value, row.Status, row.Value)
	case float64(row.merit(was.Value-row.Reference())) > noise:
		return fmt.Sprintf("the baseline's value %v %s the optimum %v; it is now %v",
			was.Value, row.betters(), row.Reference(), row.Value)
	case was.Gap.Known() && !row.Gap.Known():
		return fmt.Sprintf("the gap was %v, and now there is no bound to measure it from", was.gapText())
	}
	if change := boundChange(was, row); limits.FixedBounds && change != "" {
		return change
	}
	if row.gatedOnMean() {
		return ""
	}
	fault := gapGrowth(was, row, limits.Tolerance)
	if fault != "" && row.Job != nil && row.Job.Entry.Repeats > 1 {
		fault += `; for a randomised solver, set gate = "mean"`
	}
	return cmp.Or(fault, workGrowth(was.Work, row.Work, limits.WorkFactor))
}

// boundChange says how the bound that a row's gap was measured from has moved, or returns "".
func boundChange(was, row *Row) string {
	stored := was.UpperBound
	if row.Goal().Minimises() {
		stored = was.LowerBound
	}
	if math.Abs(float64(row.Reference()-stored)) > solvedGap*scaleOf(was, row) {
		return fmt.Sprintf("the bound moved from %v to %v", stored, row.Reference())
	}
	return ""
}

// gapGrowth says how a row's gap has grown past the tolerance, or returns "".
func gapGrowth(was, row *Row, tolerance float64) string {
	switch {
	case float64(row.Gap-was.Gap) > tolerance+gapRounding(was.Gap):
		return fmt.Sprintf("the gap grew from %v to %v, past the tolerance of %g (value %v, was %v)",
			was.gapText(), row.gapText(), tolerance, row.Value, was.Value)
	case float64(row.merit(was.Value-row.Value)) > tolerance*scaleOf(was, row)+noiseOf(was, row):
		return fmt.Sprintf("the value %s from %v to %v, so the gap grew past the tolerance of %g",
			row.Goal().Word("fell", "rose"), was.Value, row.Value, tolerance)
	}
	return ""
}

// scaleOf returns the size against which a change in a row's value is measured.
func scaleOf(was, row *Row) float64 {
	scale := max(math.Abs(float64(was.Value)), math.Abs(float64(row.Value)))
	if row.Reference().Known() {
		scale = max(scale, math.Abs(float64(row.Reference())))
	}
	return scale
}

// noiseOf returns how far a row's value may move without any change in the decision's worth.
func noiseOf(was, row *Row) float64 { return solvedGap*scaleOf(was, row) + float64(row.Accuracy) }

// gapText writes the row's gap as the fraction that results.csv has.
func (r *Row) gapText() string { return r.Gap.String() + boundWords(r.GapFromBound()) }

// boundWords follows a gap in the gate's lines.
func boundWords(fromBound bool) string {
	if fromBound {
		return " (from a bound)"
	}
	return ""
}
