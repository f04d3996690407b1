package solve

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/problem"
)

func example(t *testing.T, path string) *problem.Problem {
	t.Helper()
	origins, err := Origins(input.File{Path: "../models/" + path + ".toml"}, 1)
	if err != nil {
		t.Fatal(err)
	}
	p, err := origins[0].Read()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestParseState(t *testing.T) {
	p := example(t, "markov/testdata/markov")
	for text, want := range map[string]string{
		"type=2,held=3.5":      "map[held:3.5 type:2]",
		"Held = 1, type=risky": "map[held:1 type:1]",
		"1,0":                  "map[held:0 type:1]",
		"type=3,held=0":        "its number from 1 to 2",
		"type=1.5,held=0":      "its number from 1 to 2",
		"type=nan,held=0":      "its number from 1 to 2",
		"type=1,held=-1":       "held must be a number that is not negative",
		"type=1,hled=1":        `did you mean "held"?`,
		"held=1,held=2":        "is type=…,held=…",
		"1,2,3":                "is type=…,held=…",
	} {
		got := fmt.Sprint(ParseState(p, text))
		if !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func TestAFaultyRequestNamesItsOption(t *testing.T) {
	p := example(t, "static/testdata/static-broken")
	for option, request := range map[string]Request{
		"solver": {Solver: "dp"},
		"gap":    {Solver: "local-search", Settings: Settings{Gap: 0.1}},
		"params": {Settings: Settings{Params: map[string]any{}}},
		"state":  {State: "held=1"},
	} {
		_, err := Builtin.Do(t.Context(), p, request)
		_, isOption := errors.AsType[OptionError](err)
		if !isOption || !strings.HasPrefix(err.Error(), option+": ") {
			t.Errorf("a faulty %s gives %v", option, err)
		}
	}
}

func TestAUsersSolverFailsWithItsCause(t *testing.T) {
	p := example(t, "static/testdata/static-chance")
	returning := func(decision any) Decider {
		return func(context.Context, *problem.Problem, Settings, *Attempt) (any, error) { return decision, nil }
	}
	for want, decide := range map[string]Decider{
		"invalid decision: the decision needs counts": returning(nil),
		"infeasible: the counts overflow":             returning([]int{9, 0}),
		"panic: oops":                                 func(context.Context, *problem.Problem, Settings, *Attempt) (any, error) { panic("oops") },
		"no answer within the time limit of 1ms": func(ctx context.Context, _ *problem.Problem, _ Settings, _ *Attempt) (any, error) {
			<-ctx.Done()
			return nil, ctx.Err()
		},
	} {
		solver := External("mine", decide)
		_, err := solver.Solve(t.Context(), p, Settings{TimeLimit: time.Millisecond})
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
