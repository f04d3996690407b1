//go:build unix

package external

import (
	"bufio"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
)

const chanceFile = "../models/static/testdata/static-chance.toml"

func load(t testing.TB, path string) *problem.Problem {
	t.Helper()
	sources, err := problem.Open(input.File{Path: path})
	if err != nil {
		t.Fatal(err)
	}
	p, err := new(problem.Loader).Parse(sources[0].Table)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// runScript runs a shell script that may ask. Its function q asks about counts.
func runScript(
	t testing.TB, p *problem.Problem, script string, s solve.Settings,
) (*solve.Answer, solve.Record, error) {
	const start = `read -r problem; q() { echo "{\"evaluate\": {\"counts\": [$1]}}"; }; `
	solver := Solver("mine", Command([]string{"sh", "-c", start + script}, "."))
	s.Ask = true
	var record solve.Record
	answer, err := solver.Solve(solve.WithRecord(t.Context(), &record), p, s)
	return answer, record, err
}

func TestTheBestEvaluatedDecisionIsTheAnswerUnlessOneIsPrinted(t *testing.T) {
	p := load(t, chanceFile)
	const asking = `q 0,0; read a; q 9,0; read b; q 1,0; read c; q 0,0; read d; q 1,1
		read e && exit 1; case $b in *'"feasible":false,"overflow_probability":'*) ;; *) exit 1; esac`
	for ending, want := range map[string]string{
		"":                           "1 0 after [1 3]",
		`; echo '{"counts": [0,0]}'`: "0 0 after [1 3 4]",
	} {
		answer, record, err := runScript(t, p, asking+ending, solve.Settings{EvaluationLimit: 4})
		if err != nil {
			t.Fatal(err)
		}
		var counts []int
		for _, point := range record.Trace {
			counts = append(counts, point.Evaluations)
		}
		got := fmt.Sprint(answer.Brief(), " after ", counts)
		if got != want || record.Evaluations != 4 {
			t.Errorf("got %s of %d, want %s of 4", got, record.Evaluations, want)
		}
	}
}

func TestACommandThatAsksBadlyFails(t *testing.T) {
	p := load(t, chanceFile)
	long := solve.Settings{TimeLimit: time.Minute}
	for _, c := range []struct {
		script, want string
		settings     solve.Settings
	}{
		{`q 1,0; read a; q 1; read a`, "question 2 is invalid", long},
		{`echo '{"evaluate": null}'; read a`, "question 1 is invalid", long},
		{`q 1,0; read a; q 1,x; read a`, "question 2 is not valid JSON", long},
		{`q 9,0; read a`, "no feasible decision in 1 evaluations", long},
		{`while :; do q 1,0; done`, "stopped reading", long},
		{`q 1,0; sleep 60`, "stopped reading", solve.Settings{TimeLimit: 2 * time.Second}},
		{`yes "$(q 1,0)"`, "after the evaluation limit", solve.Settings{EvaluationLimit: 5}},
	} {
		t.Run(c.script, func(t *testing.T) {
			t.Parallel()
			_, _, err := runScript(t, p, c.script, c.settings)
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %s", err, c.want)
			}
		})
	}
}

func TestEveryModelIsValuedAsItIsScored(t *testing.T) {
	paths, _ := filepath.Glob("../models/*/testdata/*.json")
	if len(paths) == 0 {
		t.Fatal("no decisions were found")
	}
	for _, path := range paths {
		name, _, _ := strings.Cut(filepath.Base(path), ".")
		p := load(t, filepath.Join(filepath.Dir(path), name+".toml"))
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		decision, err := p.ParseDecision(text)
		if err != nil {
			t.Fatal(path, err)
		}
		scored, err := solve.Score(t.Context(), p, decision)
		if err != nil {
			t.Fatal(path, err)
		}
		v, err := (&Attempt{instance: p.Instance}).Evaluate(t.Context(), decision)
		if err != nil || !v.Feasible || math.Abs(v.Value-scored.Value) > v.Accuracy {
			t.Errorf("%s: got %+v and %v, want %g", path, v, err, scored.Value)
		}
	}
}

// askerVariable makes the test binary a command that asks until its input ends.
// A shell would read each answer byte by byte.
const askerVariable = "SKP_TEST_ASKER"

func TestMain(m *testing.M) {
	if os.Getenv(askerVariable) == "" {
		os.Exit(m.Run())
	}
	for answers := bufio.NewScanner(os.Stdin); ; {
		fmt.Println(`{"evaluate": {"counts": [1, 0]}}`)
		if !answers.Scan() {
			return
		}
	}
}

// The difference between the two times is what the pipe adds to a call, with the asker's share.
// cpu-ns/op is our own share, and depends less on what else the machine does.
func BenchmarkEvaluation(b *testing.B) {
	p := load(b, chanceFile)
	b.Run("direct", func(b *testing.B) {
		value, _ := model.NewValueFunc(p.Instance)
		for b.Loop() {
			if _, err := value(b.Context(), []int{1, 0}); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("pipe", func(b *testing.B) {
		b.Setenv(askerVariable, os.Args[0])
		const script = `exec "$` + askerVariable + `"`
		before := cpuNanoseconds()
		if _, _, err := runScript(b, p, script, solve.Settings{EvaluationLimit: b.N}); err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(cpuNanoseconds()-before)/float64(b.N), "cpu-ns/op")
	})
}

func cpuNanoseconds() int64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only for another first argument
	return usage.Utime.Nano() + usage.Stime.Nano()
}
