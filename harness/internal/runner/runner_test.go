package runner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/fstest"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
)

// The study has two solvers on each of four instances.
const (
	studyJobs = 8
	study     = `seed = %d
solver = [{ name = "branch-and-bound" }, { name = "single-type" }]
sweep = { capacity = [2, 3, 4, 5] }
[problem]
model = "static-broken"
item = [{ value = 3, weight = 1 }]
`
)

// studyValues are the values of the study's jobs: each unit of capacity holds one item worth 3.
var studyValues = []float64{6, 6, 9, 9, 12, 12, 15, 15}

func newPlan(t *testing.T, seed int) *manifest.Plan {
	t.Helper()
	files := fstest.MapFS{"study.toml": {Data: fmt.Appendf(nil, study, seed)}}
	m, err := manifest.Read(input.File{FS: files, Path: "study.toml"})
	must(t, err)
	plan, err := m.Plan(solve.Builtin)
	must(t, err)
	return plan
}

// before makes a job call a function before it solves. An error from that function fails the job.
func before(job *manifest.Job, hook func() error) {
	original := job.Solver
	hooked := *original
	hooked.Run = func(ctx context.Context, p *problem.Problem, s solve.Settings) (*solve.Answer, error) {
		if err := hook(); err != nil {
			return nil, err
		}
		return original.Run(ctx, p, s)
	}
	job.Solver = &hooked
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantStudyValues(t *testing.T, outcomes []Outcome) {
	t.Helper()
	var values []float64
	for _, outcome := range outcomes {
		values = append(values, outcome.Value)
	}
	if !slices.Equal(values, studyValues) {
		t.Errorf("got the values %v, want %v", values, studyValues)
	}
}

func TestOutcomesKeepTheOrderOfTheJobs(t *testing.T) {
	for _, workers := range []int{1, 3, 100} {
		var done atomic.Int64
		outcomes, err := Run(t.Context(), newPlan(t, 1).Jobs, Options{Workers: workers, Done: func() { done.Add(1) }})
		must(t, err)
		wantStudyValues(t, outcomes)
		if done.Load() != studyJobs {
			t.Errorf("%d workers reported %d jobs, want %d", workers, done.Load(), studyJobs)
		}
	}
}

func TestErrorOrPanicFailsOnlyItsOwnJob(t *testing.T) {
	jobs := newPlan(t, 1).Jobs
	before(&jobs[0], func() error { return errors.New("two\n lines") })
	before(&jobs[1], func() error { panic("out of range") })
	outcomes, err := Run(t.Context(), jobs, Options{Workers: 2})
	must(t, err)
	for i, cause := range []string{"two lines", "panic: out of range"} {
		if outcomes[i].Status != Failed || !strings.Contains(outcomes[i].Error, cause) {
			t.Errorf("job %d gave %+v, want a failure with %q", i, outcomes[i], cause)
		}
	}
	for i := 2; i < studyJobs; i++ {
		if outcomes[i].Value != studyValues[i] {
			t.Errorf("job %d gave %+v", i, outcomes[i])
		}
	}
}

func TestALimitedSolverStopsTheReferenceJobOnlyWithAProof(t *testing.T) {
	const text = `solver = [{ name = "branch-and-bound", node_limit = 1 }]
replications = 10
[problem]
model = "static-broken"
capacity = 200
generate = { family = "uncorrelated", types = 8 }
`
	m, err := manifest.Read(input.File{FS: fstest.MapFS{"s.toml": {Data: []byte(text)}}, Path: "s.toml"})
	must(t, err)
	plan, err := m.Plan(solve.Builtin)
	must(t, err)
	ran := map[int]bool{}
	for i := range plan.Jobs {
		before(&plan.Jobs[i], func() error {
			ran[i] = true
			return nil
		})
	}
	outcomes, err := Run(t.Context(), plan.Jobs, Options{Workers: 1})
	must(t, err)
	if len(outcomes) != 20 || len(ran) == 10 {
		t.Fatalf("%d of %d jobs ran, and some must be reference jobs", len(ran), len(outcomes))
	}
	for i := 0; i < len(outcomes); i += 2 {
		if proven := outcomes[i].Status == "optimal"; ran[i+1] == proven || outcomes[i+1].Status != "optimal" {
			t.Errorf("job %d is %s; its reference job is %s, and ran: %v", i, outcomes[i].Status, outcomes[i+1].Status, ran[i+1])
		}
	}
}
