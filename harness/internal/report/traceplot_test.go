package report

import (
	"slices"
	"testing"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/solve"
)

func TestAJobWithoutAValidDecisionHasTheWorstGap(t *testing.T) {
	s := writeStudy(t, fixedProblem+commandSolver("a")+"repeats = 2\n", func(job *manifest.Job) runner.Outcome {
		if job.Repeat == 2 {
			return crashed
		}
		o := answered(100)
		o.Trace = []solve.TracePoint{
			{Seconds: 2, Value: -200}, {Seconds: 3, Value: 50}, {Seconds: 5, Error: "bad"}, {Seconds: 7, Value: 100},
		}
		return o
	})
	runs := newLayout(s.plan, s.rows).read(percentGap)
	got := instanceGaps(runs, []float64{1, 2, 3, 5, 7}, stepSeconds)[0]
	if want := []float64{100, 100, 75, 100, 50}; !slices.Equal(got, want) {
		t.Errorf("the mean gaps are %v, want %v", got, want)
	}
}
