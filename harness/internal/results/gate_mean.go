package results

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/stats"
	"github.com/stochknap/skp/harness/internal/table"
)

const (
	// falseAlarmRate is the greatest chance that other seeds alone fail some test of a mean gap.
	falseAlarmRate = 0.01
	// fewInstances is the number of instances below which each repeat is a pair of its own.
	fewInstances = 10
)

// MeanTestLevel returns the level of each test of a mean gap when some studies are checked
// together. The tests share the false alarm rate equally (Bonferroni).
func MeanTestLevel(plans []*manifest.Plan) float64 {
	tests := 0
	for _, plan := range plans {
		for _, entry := range plan.Entries {
			if entry.GateOnMean {
				tests++
			}
		}
	}
	return falseAlarmRate / float64(max(tests, 1))
}

// MeanGaps compares a solver's stored and fresh rows, over the rows that have a gap in both.
type MeanGaps struct {
	Solver string `json:"solver"`
	Old    Number `json:"old_mean_gap"`
	New    Number `json:"new_mean_gap"`
	P      Number `json:"p"` // of the test that the gap grew; Unknown if the rows are judged singly

	// These say whether some of the gaps behind a mean are from a bound.
	OldFromBound bool `json:"old_from_bound,omitempty"`
	NewFromBound bool `json:"new_from_bound,omitempty"`
}

// OldText writes the stored mean gap.
func (m MeanGaps) OldText() string { return GapText(m.Old) + boundWords(m.OldFromBound) }

// NewText writes the fresh mean gap.
func (m MeanGaps) NewText() string { return GapText(m.New) + boundWords(m.NewFromBound) }

// MarshalJSON writes Unknown as null.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.Known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// change is a fresh row and its stored form, both of which have a value.
type change struct{ was, row *Row }

// loss returns by how much the gap grew. Without an optimum, it measures both values on one
// scale, so that a tighter bound cannot hide a worse value.
func (c change) loss() float64 {
	if c.was.Optimum.Known() && c.row.Optimum.Known() {
		return float64(c.row.Gap - c.was.Gap)
	}
	if c.was.Value == c.row.Value {
		return 0
	}
	return float64(c.row.merit(c.was.Value-c.row.Value)) / scaleOf(c.was, c.row)
}

// judgeSolvers adds each solver's mean gaps, and judges the solvers that have gate = "mean".
func (v *Verdict) judgeSolvers(stored []*Row, fresh []Row, limits Limits) {
	was := make(map[*Row]*Row, len(fresh))
	rows := make([]*Row, len(fresh))
	for i := range fresh {
		rows[i] = &fresh[i]
		was[rows[i]] = stored[i]
	}
	for _, ofSolver := range groupBy(rows, func(r *Row) Text { return r.Solver }) {
		var changes []change
		for _, row := range ofSolver {
			if was[row] != nil && !was[row].Failed() && was[row].Value.Known() && row.Value.Known() {
				changes = append(changes, change{was[row], row})
			}
		}
		means := meanGaps(string(ofSolver[0].Solver), changes)
		if !means.New.Known() { // with nothing to compare, the fresh rows stand alone
			means.New = Summarize(slices.DeleteFunc(slices.Clone(ofSolver), lacksGap)).MeanGap
			means.NewFromBound = slices.ContainsFunc(ofSolver, (*Row).GapFromBound)
		}
		if ofSolver[0].gatedOnMean() && len(changes) > 0 {
			v.judgeMean(&means, changes, limits)
		}
		v.Solvers = append(v.Solvers, means)
	}
}

// meanGaps counts each instance once, as the statistics of a study do.
func meanGaps(solver string, changes []change) MeanGaps {
	var measured []change
	for _, c := range changes {
		if c.was.Gap.Known() && c.row.Gap.Known() {
			measured = append(measured, c)
		}
	}
	instances := byInstance(measured)
	before := meansOf(instances, func(c change) float64 { return float64(c.was.Gap) })
	after := meansOf(instances, func(c change) float64 { return float64(c.row.Gap) })
	return MeanGaps{
		Solver: solver, Old: Number(stats.Mean(before)), New: Number(stats.Mean(after)), P: Unknown,
		OldFromBound: slices.ContainsFunc(measured, func(c change) bool { return c.was.GapFromBound() }),
		NewFromBound: slices.ContainsFunc(measured, func(c change) bool { return c.row.GapFromBound() }),
	}
}

func lacksGap(r *Row) bool { return !r.Gap.Known() }

func byInstance(changes []change) [][]change {
	return groupBy(changes, func(c change) Text { return c.row.Instance })
}

func meansOf(groups [][]change, measure func(change) float64) []float64 {
	means := make([]float64, len(groups))
	for i, group := range groups {
		for _, c := range group {
			means[i] += measure(c)
		}
		means[i] /= float64(len(group))
	}
	return means
}

// judgeMean tests whether a solver's gaps have grown. If only its seeds have changed, the stored
// and the fresh gap of a pair are exchangeable, and the test needs nothing else.
func (v *Verdict) judgeMean(means *MeanGaps, changes []change, limits Limits) {
	pairs := byInstance(changes)
	if len(pairs) < fewInstances {
		pairs = groupBy(changes, func(c change) *Row { return c.row })
	}
	losses := meansOf(pairs, change.loss)
	gains := make([]float64, len(losses))
	for i := range losses {
		if math.Abs(losses[i]) <= solvedGap { // rounding may lean one way
			losses[i] = 0
		}
		gains[i] = -losses[i]
	}
	p, meanLoss := stats.Growth(losses), stats.Mean(losses)
	means.P = Number(p)

	file := func(list *[]Finding, format string, args ...any) {
		*list = append(*list, Finding{Solver: means.Solver, Message: fmt.Sprintf(format, args...)})
	}
	fromTo := fmt.Sprintf("from %s to %s", means.OldText(), means.NewText())
	switch needed := stats.PairsForGrowth(limits.MeanLevel); {
	case len(pairs) < needed:
		file(&v.Inconclusive, "the test of its mean gap cannot fail, since it has %d pairs and needs %d; "+
			"add instances", len(pairs), needed)
	case p <= limits.MeanLevel && meanLoss > limits.Tolerance && means.New > means.Old:
		file(&v.Regressions, "the mean gap grew %s, which other seeds do not explain (p = %.2g)",
			fromTo, p)
	case p <= limits.MeanLevel && meanLoss > limits.Tolerance: // a new bound has hidden it
		file(&v.Regressions, "the values fell by %s on average, which other seeds do not explain "+
			"(p = %.2g)", table.Percent(meanLoss), p)
	case stats.Growth(gains) <= limits.MeanLevel && means.New < means.Old:
		file(&v.Improvements, "the mean gap shrank %s", fromTo)
	}

	// The work of a single row varies with its seed too.
	var before, after Number
	for _, c := range changes {
		if c.was.Work.Known() && c.row.Work.Known() {
			before += c.was.Work
			after += c.row.Work
		}
	}
	if fault := workGrowth(before, after, limits.WorkFactor); fault != "" {
		file(&v.Regressions, "over all its rows, %s", fault)
	}
}

// GapText writes a gap as a percentage, or "none".
func GapText(gap Number) string {
	if !gap.Known() {
		return "none"
	}
	return table.Percent(gap)
}

func (r *Row) gatedOnMean() bool { return r.Job != nil && r.Job.Entry.GateOnMean }
