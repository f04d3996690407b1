package harness_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stochknap/skp/harness"
)

// The test binary doubles as skp and as a user's command, so that the tests need nothing but Go.
func TestMain(m *testing.M) {
	switch word := append(os.Args, "")[1]; {
	case word == "as-solver":
		actAsSolver(os.Args[2])
	case word == "as-scenario-solver":
		takeAllIfTheyAlwaysFit(os.Stdin)
	case word == "run":
		harness.Main(testSolvers)
	default:
		os.Exit(m.Run())
	}
}

func actAsSolver(behaviour string) {
	_, _ = io.Copy(io.Discard, os.Stdin)
	switch behaviour {
	case "crash":
		fmt.Fprintln(os.Stderr, "first line\nout of cheese")
		os.Exit(3)
	case "hang": // with a child that would outlive it
		_ = exec.Command(os.Args[0], "as-solver", "heartbeat").Run()
	case "heartbeat":
		for i := range 3000 {
			_ = os.WriteFile("heartbeat", fmt.Append(nil, i), 0o666)
			time.Sleep(10 * time.Millisecond)
		}
	case "flood":
		for range 1 << 10 {
			fmt.Print(strings.Repeat("x", 1<<20))
		}
	default:
		fmt.Print(behaviour)
	}
}

type solverFunc func(context.Context, harness.Job) (harness.Decision, error)

func (f solverFunc) Solve(ctx context.Context, job harness.Job) (harness.Decision, error) {
	return f(ctx, job)
}

var calls atomic.Int64

var testSolvers = map[string]harness.Solver{
	"panics": solverFunc(func(context.Context, harness.Job) (harness.Decision, error) { panic("oh no") }),
	"cheats": solverFunc(func(_ context.Context, job harness.Job) (harness.Decision, error) {
		job.Static.Items[0].Value = 1e6
		return harness.Decision{Counts: []int{1, 0, 0}}, nil
	}),
	// seeded depends on its seed. It fails while the file "broken" exists, and waits at a capacity while a file of that name does.
	"seeded": solverFunc(func(ctx context.Context, job harness.Job) (harness.Decision, error) {
		calls.Add(1)
		if exists("broken") {
			return harness.Decision{}, errors.New("not today")
		}
		for gate := fmt.Sprint("wait-at-", job.Static.Capacity); exists(gate) && ctx.Err() == nil; time.Sleep(5 * time.Millisecond) {
			_ = os.WriteFile("waiting", []byte(os.Getenv("SLURM_ARRAY_JOB_ID")+"_"+os.Getenv("SLURM_ARRAY_TASK_ID")), 0o666)
		}
		return harness.Decision{Counts: []int{int(job.Seed % 5), 1, 2}}, ctx.Err()
	}),
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

type output struct{ stdout, stderr string }

// skp runs the command in this process and requires an exit status.
func skp(t testing.TB, status int, args ...string) output {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if got := harness.Run(t.Context(), args, &stdout, &stderr, testSolvers); got != status {
		t.Fatalf("skp %q exits with %d, want %d\n%s%s", args, got, status, &stdout, &stderr)
	}
	return output{stdout.String(), stderr.String()}
}

// start runs skp run in a process of its own.
func start(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), self(t), append([]string{"run"}, args...)...)
	cmd.Stderr = &bytes.Buffer{}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return cmd
}

func self(t *testing.T) string {
	path, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func write(t testing.TB, path, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
		t.Fatal(err)
	}
}

func read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func remove(t *testing.T, paths ...string) {
	t.Helper()
	for _, path := range paths {
		if err := os.Remove(path); err != nil {
			t.Fatal(err)
		}
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

// rows returns the rows of a results.csv by column name.
func rows(t *testing.T, path string) (named []map[string]string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(read(t, path), "\ufeff"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		named = append(named, row)
	}
	return named
}

const cargo = `model = "static-recourse"
capacity = 15
overflow_cost = 20
overflow_penalty = 5
item = [
  { value = 2, weight = { dist = "exponential", mean = 0.32 } },
  { value = 3, weight = { dist = "exponential", mean = 0.4 } },
  { value = 4, weight = { dist = "exponential", mean = 0.52 } },
]
`

const (
	studyHead    = "seed = 7\nproblems = [\"cargo.toml\"]\n[sweep]\ncapacity = [3, 5, 10, 15]\n"
	seededSolver = "[[solver]]\nname = \"seeded\"\nsamples = 100\n"
	otherSolvers = "[[solver]]\nname = \"coordinate\"\nevaluator = \"monte-carlo\"\nsamples = 200\n[[solver]]\nname = \"branch-and-bound\"\n"
	study        = studyHead + seededSolver + otherSolvers
	studyResults = "results/study/results.csv"
)

// inStudy moves to a new folder that holds cargo.toml and study.toml.
func inStudy(t *testing.T, manifest string) {
	t.Chdir(t.TempDir())
	write(t, "cargo.toml", cargo)
	write(t, "study.toml", manifest)
}

// unbroken returns the results of one plain run of the study.
func unbroken(t *testing.T) string {
	skp(t, 0, "run", "study.toml", "--out", "unbroken", "--jobs", "1")
	return read(t, "unbroken/"+studyResults)
}

func wantResults(t *testing.T, path, want string) {
	t.Helper()
	if got := read(t, path); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// skipIfShort leaves out of go test -short a test that starts processes, waits or reads huge files.
func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow")
	}
}
