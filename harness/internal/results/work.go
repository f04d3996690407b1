package results

import (
	"fmt"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/solvers"
)

// workSlack is the growth of a count that always passes. A harmless change of a search's order
// can multiply a tiny count.
const workSlack = 20

// workOf returns a job's counted work. It is Unknown if the solver counts none, or if the clock
// may have stopped the job, since such a count does not repeat.
func workOf(job *manifest.Job, o *runner.Outcome) Number {
	limit := job.Entry.Settings.TimeLimit
	timedOut := limit > 0 && (o.Status == string(solvers.Limit) || o.Seconds >= limit.Seconds())
	if o.Work == 0 || timedOut || o.Status == runner.Failed {
		return Unknown
	}
	return Number(o.Work)
}

// workGrowth says how counted work has grown by more than a factor, or returns "".
// A factor of 0 allows any growth.
func workGrowth(was, now Number, factor float64) string {
	if factor > 0 && now > Number(factor)*was && now > was+workSlack {
		return fmt.Sprintf("the work grew from %v to %v, past the work_factor of %g", was, now, factor)
	}
	return ""
}
