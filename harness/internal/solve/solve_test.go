package solve

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/problem"
)

func example(t *testing.T, path string) *problem.Problem {
	t.Helper()
	sources, err := problem.Open(input.File{Path: "../models/" + path + ".toml"})
	if err != nil {
		t.Fatal(err)
	}
	p, err := new(problem.Loader).Parse(sources[0].Table)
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
