package results

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/solvers"
)

const infeasible = string(solvers.Infeasible)

// Settle returns the outcomes with each job that found no decision marked as failed,
// unless some job has proved that its instance has none.
func Settle(jobs []manifest.Job, outcomes []runner.Outcome) []runner.Outcome {
	proven := map[*manifest.Instance]bool{}
	for i, o := range outcomes {
		if o.Status == infeasible {
			proven[jobs[i].Instance] = true
		}
	}
	settled := slices.Clone(outcomes)
	for i := range settled {
		if settled[i].Status == runner.NoDecision && !proven[jobs[i].Instance] {
			settled[i].Status = runner.Failed
			settled[i].Error = "found no decision that meets the rules"
		}
	}
	return settled
}

// SaysInfeasible reports whether the job proved that the rules allow no decision, or found none where another job proved that.
func (r *Row) SaysInfeasible() bool { return r.Status == infeasible || r.Status == runner.NoDecision }

// OfInfeasibleInstance reports whether some job proved that the row's instance allows no decision.
func (r *Row) OfInfeasibleInstance() bool { return r.ref.infeasible }
