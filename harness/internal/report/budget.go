package report

import (
	"math"

	"gonum.org/v1/plot"

	"github.com/stochknap/skp/harness/internal/results"
)

// budget returns the most that a job was allowed to spend, in the unit of a figure's horizontal
// axis. A curve ends there, since a level line beyond it would suggest that the search had stalled.
type budget func(*results.Row) float64

func noBudget(*results.Row) float64 { return math.Inf(1) }

func evaluationBudget(row *results.Row) float64 {
	if limit := row.Job.Entry.Settings.EvaluationLimit; limit > 0 {
		return float64(limit)
	}
	return noBudget(row)
}

// end returns where on an axis the curve of one solver's runs ends.
func (allowed budget) end(runs []reading, axis *plot.Axis) float64 {
	return max(axis.Min, min(allowed(runs[0].row), axis.Max))
}
