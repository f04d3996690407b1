package external

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
)

func TestAUsersSolverFailsWithItsCause(t *testing.T) {
	sources, err := problem.Open(input.File{Path: "../models/static/testdata/static-chance.toml"})
	if err != nil {
		t.Fatal(err)
	}
	p, err := new(problem.Loader).Parse(sources[0].Table)
	if err != nil {
		t.Fatal(err)
	}
	returning := func(decision any) Decider {
		return func(context.Context, *problem.Problem, solve.Settings, *Attempt) (any, error) { return decision, nil }
	}
	for want, decide := range map[string]Decider{
		"invalid decision: the decision needs counts": returning(nil),
		"infeasible: the counts overflow":             returning([]int{9, 0}),
		"panic: oops":                                 func(context.Context, *problem.Problem, solve.Settings, *Attempt) (any, error) { panic("oops") },
		"no answer within the time limit of 1ms": func(ctx context.Context, _ *problem.Problem, _ solve.Settings, _ *Attempt) (any, error) {
			<-ctx.Done()
			return nil, ctx.Err()
		},
	} {
		solver := Solver("mine", decide)
		_, err := solver.Solve(t.Context(), p, solve.Settings{TimeLimit: time.Millisecond})
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
