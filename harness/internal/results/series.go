package results

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/manifest"
)

// Series is one solver's rows.
type Series struct {
	Entry *manifest.Entry
	// Rows has a row for each instance, or nil where the solver does not serve the model.
	// Repeats are averaged into one row, which has failed if any of them has.
	Rows []*Row
	// Jobs has the row of every job, repeats included.
	Jobs []*Row
}

// BySolver regroups the rows, which are in the order of the plan's jobs.
func BySolver(plan *manifest.Plan, rows []Row) []Series {
	all := make([]Series, len(plan.Entries))
	ofEntry := map[*manifest.Entry]*Series{}
	for i, e := range plan.Entries {
		all[i] = Series{Entry: e, Rows: make([]*Row, len(plan.Instances))}
		ofEntry[e] = &all[i]
	}
	for i := range rows {
		s := ofEntry[rows[i].Job.Entry]
		s.Jobs = append(s.Jobs, &rows[i])
	}
	for _, s := range all {
		for _, repeats := range groupBy(s.Jobs, func(r *Row) int { return r.Job.Index }) {
			s.Rows[repeats[0].Job.Index] = average(repeats)
		}
	}
	return all
}

// groupBy splits rows by a key. The groups are in the order in which their keys first appear.
func groupBy[R any, K comparable](rows []R, keyOf func(R) K) (groups [][]R) {
	position := map[K]int{}
	for _, row := range rows {
		key := keyOf(row)
		if _, seen := position[key]; !seen {
			position[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[position[key]] = append(groups[position[key]], row)
	}
	return groups
}

// average returns one row for a solver's repeats on an instance.
func average(repeats []*Row) *Row {
	if i := slices.IndexFunc(repeats, (*Row).Failed); i >= 0 {
		return repeats[i]
	}
	if len(repeats) == 1 {
		return repeats[0]
	}
	// The status is that of the worst repeat, so that one proof does not speak for all.
	mean := *repeats[0]
	worst := repeats[0]
	var value, gap, seconds Number
	for _, row := range repeats {
		value += row.Value
		gap += row.Gap
		seconds += Seconds(row)
		mean.Accuracy = max(mean.Accuracy, row.Accuracy)
		if row.merit(row.Value) < row.merit(worst.Value) {
			worst = row
		}
		if row.Decision != mean.Decision {
			mean.Decision = ""
		}
	}
	count := Number(len(repeats))
	mean.Status = worst.Status
	mean.Value = value / count
	mean.Gap = gap / count
	mean.Seconds = float64(seconds / count)
	mean.Estimate, mean.Low, mean.High = Unknown, Unknown, Unknown // each simulation is of one decision
	return &mean
}

// Seconds is a measure.
func Seconds(r *Row) Number { return Number(r.Seconds) }
