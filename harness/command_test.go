package harness_test

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stochknap/skp/harness"
)

func commandSolver(t *testing.T, name, behaviour string) string {
	return fmt.Sprintf("[[solver]]\nname = %q\ncommand = [%q, \"as-solver\", %q]\n", name, self(t), behaviour)
}

func TestCommandsAreScoredOrFailWithAReason(t *testing.T) {
	skipIfShort(t)
	cases := [][2]string{
		{`{"counts": [0, 1, 26.0], "value": 1000, "status": "optimal"}`, ""},
		{"crash", "exit status 3: out of cheese"},
		{"flood", "more than the limit of 16 MiB"},
		{"hello", `not one JSON object: "hello"`},
		{"", "not one JSON object"},
		{"{}", "needs counts"},
		{`{"counts": [1, 2]}`, "has 2 entries for 3 items"},
		{`{"counts": [0, -1, 0]}`, "item 2 has -1"},
		{`{"counts": [0, 1.5, null]}`, "count 2 is not a whole number"},
		{`{"counts": "many"}`, "counts cannot hold a string"},
	}
	manifest := "problems = [\"cargo.toml\"]\n"
	for i, c := range cases {
		manifest += commandSolver(t, fmt.Sprint("s", i), c[0])
	}
	inStudy(t, manifest+"[[solver]]\nname = \"absent\"\ncommand = [\"./absent\"]\n")
	skp(t, 1, "run", "study.toml")
	got := rows(t, studyResults)
	if row := got[0]; row["status"] != "heuristic" || !strings.HasPrefix(row["value"], "92.63189") || row["gap"] != "0" {
		t.Errorf("the harness should score the counts itself, and got %v", row)
	}
	for i, c := range append(cases[1:], [2]string{"", "./absent"}) {
		if row := got[i+1]; row["status"] != "failed" || !strings.Contains(row["error"], c[1]) {
			t.Errorf("%q gave %v, want a failure with %q", c[0], row, c[1])
		}
	}
}

func TestInfeasibleCountsFail(t *testing.T) {
	inStudy(t, "[problem]\nmodel = \"static-chance\"\ncapacity = 2\nmax_overflow_probability = 0.1\nitem = [{ value = 1, weight = { dist = \"exponential\", mean = 1 } }]\n"+
		commandSolver(t, "bold", `{"counts": [1]}`))
	wantText(t, skp(t, 1, "run", "study.toml").stderr, "infeasible: the counts overflow with probability 0.135335")
}

func TestATimeLimitEndsTheWholeProcessGroup(t *testing.T) {
	skipIfShort(t)
	inStudy(t, "problems = [\"cargo.toml\"]\n"+commandSolver(t, "slow", "hang")+"time_limit = \"2s\"\n")
	wantText(t, skp(t, 1, "run", "study.toml").stderr, "no answer within the time limit of 2s")
	wantNoHeartbeat(t)
}

func TestACommandEndsWithAKilledRun(t *testing.T) {
	skipIfShort(t)
	if runtime.GOOS != "linux" {
		t.Skip("only Linux ends a process with its parent")
	}
	inStudy(t, "problems = [\"cargo.toml\"]\n"+commandSolver(t, "slow", "heartbeat"))
	run := start(t, "study.toml")
	await(t, "the command to start", func() bool { return exists("heartbeat") })
	if run.Process.Kill() != nil || run.Wait() == nil {
		t.Fatal("cannot kill the run")
	}
	wantNoHeartbeat(t)
}

func wantNoHeartbeat(t *testing.T) {
	t.Helper()
	time.Sleep(100 * time.Millisecond) // for a write that the signal interrupted
	remove(t, "heartbeat")
	if time.Sleep(200 * time.Millisecond); exists("heartbeat") {
		t.Error("a process of the command is still running")
	}
}

func TestAChangedScriptRunsAgain(t *testing.T) {
	inStudy(t, "problems = [\"cargo.toml\"]\n"+commandSolver(t, "mine", `{"counts": [1, 2, 3]}`)+"depends = [\"*.py\"]\n")
	write(t, "mine.py", "one")
	skp(t, 0, "run", "study.toml")
	wantText(t, skp(t, 0, "run", "study.toml").stderr, "1 of 1 jobs are saved")
	write(t, "mine.py", "two")
	wantText(t, skp(t, 0, "run", "study.toml", "--dry-run").stdout, "1 jobs, of which 0 are saved")
}

// shellSolver is a command that runs a script of sh.
func shellSolver(t *testing.T, name, script string) string {
	t.Helper()
	needProgram(t, "sh")
	return fmt.Sprintf("[[solver]]\nname = %q\ncommand = [\"sh\", \"-c\", %q]\n", name, script)
}

func needProgram(t *testing.T, name string) {
	t.Helper()
	_, err := exec.LookPath(name)
	if err != nil {
		t.Skipf("there is no %s", name)
	}
}

const (
	cargoStudy   = "problems = [\"cargo.toml\"]\n"
	poorCounts   = `{"counts": [1, 0, 0]}` // worth 2, since one item all but never overflows
	bestCounts   = `{"counts": [0, 1, 26]}`
	studyTrace   = "results/study/trace.csv"
	studyStderr  = "results/study/stderr.txt"
	cargoOptimum = "92.63189"
)

func cellNumber(t *testing.T, cell string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func TestTheLastWholeDecisionCounts(t *testing.T) {
	skipIfShort(t)
	outputs := []string{
		"Solver 1.0 {beta}\n" + bestCounts + "\ndone\n",
		poorCounts + "\n{\n  \"counts\": [\n    0, 1, 26\n  ]\n}\n",
		bestCounts + "\n" + `{"counts": [1, 0`,
		bestCounts + "\n" + `{"iterations": 12}`,
		`{"counts": [1]}` + "\n" + bestCounts,
	}
	manifest := cargoStudy
	for i, output := range outputs {
		manifest += commandSolver(t, fmt.Sprint("s", i), output)
	}
	inStudy(t, manifest+commandSolver(t, "worse", bestCounts+"\n"+poorCounts))
	skp(t, 0, "run", "study.toml")
	got := rows(t, studyResults)
	for i, output := range outputs {
		if !strings.HasPrefix(got[i]["value"], cargoOptimum) {
			t.Errorf("%q gave %v", output, got[i])
		}
	}
	last := got[len(outputs)]
	if cellNumber(t, last["value"]) > 2 {
		t.Errorf("the last decision counts, not the best, but got %v", last)
	}
	wantText(t, read(t, studyTrace), "has 1 entries for 3 items")
}

func TestAnAnytimeCommandIsTracedUntilItsLimit(t *testing.T) {
	skipIfShort(t)
	script := fmt.Sprintf("echo '%s'; sleep 0.3; printf '%s'; sleep 60", poorCounts, bestCounts)
	inStudy(t, cargoStudy+shellSolver(t, "anytime", script)+"time_limit = \"1500ms\"\n[[solver]]\nname = \"local-search\"\n")
	skp(t, 0, "run", "study.toml")
	wantText(t, rows(t, studyResults)[0]["value"], cargoOptimum)
	trace := rows(t, studyTrace)
	if len(trace) < 4 || trace[1]["solver"] != "anytime" || trace[2]["solver"] != "local-search" {
		t.Fatalf("want two decisions of the command, then the progress and the answer of local-search; got %v", trace)
	}
	gap := cellNumber(t, trace[0]["gap"])
	if gap < 0.978 || gap > 0.979 || trace[1]["gap"] != "0" || cellNumber(t, trace[1]["seconds"]) < 0.3 {
		t.Errorf("want a gap of 1 − 2/92.63, and one of 0 after 0.3 s; got %v", trace[:2])
	}
	wantText(t, read(t, "plots/study/trace.svg"), "anytime", "local-search")

	first := read(t, studyTrace)
	remove(t, studyTrace)
	wantText(t, skp(t, 0, "run", "study.toml").stderr, "jobs are saved")
	if read(t, studyTrace) != first {
		t.Error("the saved work should hold the trace")
	}
}

func TestThousandsOfDecisionsLeaveAShortTrace(t *testing.T) {
	script := `i=0; while [ $i -lt 5000 ]; do i=$((i+1)); echo "{\"counts\": [$((i%7)), 0, 0]}"; done; echo '` + bestCounts + "'"
	inStudy(t, cargoStudy+shellSolver(t, "chatty", script))
	skp(t, 0, "run", "study.toml")
	trace := rows(t, studyTrace)
	if len(trace) != 100 || trace[0]["value"] != "2" || trace[99]["gap"] != "0" {
		t.Errorf("want 100 decisions with the first and the last, and got %d, from %v to %v", len(trace), trace[0], trace[len(trace)-1])
	}
}

func TestEveryFailureKeepsTheStandardError(t *testing.T) {
	skipIfShort(t)
	const complain = "echo early words >&2; echo last words >&2; "
	manifest := cargoStudy +
		shellSolver(t, "crashes", complain+"echo '"+bestCounts+"'; exit 1") +
		shellSolver(t, "invalid", complain+"echo '"+bestCounts+`'; echo '{"counts": [1]}'`) +
		shellSolver(t, "silent", complain) +
		shellSolver(t, "hangs", complain+"sleep 60") + "time_limit = \"1s\"\n"
	inStudy(t, manifest)
	skp(t, 1, "run", "study.toml")
	for _, row := range rows(t, studyResults) {
		wantText(t, row["error"], ": last words")
		wantText(t, read(t, studyStderr), row["solver"]+" ==\nearly words\nlast words\n")
	}
	if len(rows(t, studyTrace)) > 0 {
		t.Error("a failed job must have no trace")
	}
	write(t, "study.toml", cargoStudy+shellSolver(t, "works", complain+"echo '"+bestCounts+"'"))
	skp(t, 0, "run", "study.toml")
	if exists(studyStderr) {
		t.Error("the standard error of an earlier run is still there")
	}
}

func TestACommandsResourcesAreItsOwn(t *testing.T) {
	skipIfShort(t)
	if runtime.GOOS != "linux" {
		t.Skip("the sizes are those of Linux")
	}
	const fill40MB = `x=$(head -c 40000000 /dev/zero | tr '\0' x); `
	decide := "sleep 0.3; echo '" + bestCounts + "'"
	inStudy(t, cargoStudy+shellSolver(t, "small", decide)+shellSolver(t, "large", fill40MB+decide))
	skp(t, 0, "run", "study.toml")
	times := rows(t, "results/study/times.csv")
	if cellNumber(t, times[0]["peak_memory_mib"]) > 10 || cellNumber(t, times[1]["peak_memory_mib"]) < 38 {
		t.Errorf("want a few MiB and at least 38, and got %v", times)
	}
	if cellNumber(t, times[1]["cpu_seconds"]) <= 0 {
		t.Errorf("want some CPU time, and got %v", times[1])
	}
}

func TestACommandIsToldEachWeightsMeanAndSD(t *testing.T) {
	inStudy(t, "[problem]\nmodel = \"static-broken\"\ncapacity = 20\n"+
		"item = [{ value = 1, weight = { dist = \"gamma\", shape = 4, scale = 3 } }, { value = 1, weight = 5 }]\n"+
		shellSolver(t, "spy", `cat > input.json; echo '{"counts": [1, 0]}'`))
	skp(t, 0, "run", "study.toml")
	wantText(t, read(t, "input.json"), `"weight":{"dist":"gamma","scale":3,"shape":4},"weight_mean":12,"weight_sd":6`, `"weight":5,"weight_mean":5,"weight_sd":0`)
}

func TestTheExampleCommandSolvesTheStarterStudy(t *testing.T) {
	skipIfShort(t)
	needProgram(t, "python3")
	script := read(t, filepath.Join("..", "examples", "command", "margin.py"))
	starter := read(t, filepath.Join("..", "experiments", "starters", "study.toml"))
	starter = strings.Replace(starter, "replications = 10", "replications = 1", 1)
	head, _, _ := strings.Cut(starter, "[[solver]]")
	_, own, _ := strings.Cut(starter, "# [[solver]]")
	wantText(t, own, "depends")
	inStudy(t, head+"[[solver]]"+strings.ReplaceAll(own, "\n# ", "\n"))
	write(t, "mine.py", script)
	write(t, filepath.Join("lib", "tools", "helper.py"), "")
	skp(t, 0, "run", "study.toml")
}

func TestASolverInGoOffersDecisions(t *testing.T) {
	offering := func(waits bool) harness.Solver {
		return solverFunc(func(ctx context.Context, job harness.Job) (harness.Decision, error) {
			counts := []int{1, 0, 0}
			job.Offer(harness.Decision{Counts: counts})
			copy(counts, []int{0, 1, 26})
			job.Offer(harness.Decision{Other: counts})
			clear(counts)
			if !waits {
				return harness.Decision{}, nil
			}
			<-ctx.Done()
			job.Offer(harness.Decision{Counts: counts}) // too late
			return harness.Decision{}, ctx.Err()
		})
	}
	inStudy(t, cargoStudy+"[[solver]]\nname = \"ends\"\n[[solver]]\nname = \"waits\"\ntime_limit = \"500ms\"\n")
	var output strings.Builder
	own := map[string]harness.Solver{"ends": offering(false), "waits": offering(true)}
	if harness.Run(t.Context(), []string{"run", "study.toml"}, &output, &output, own) != 0 {
		t.Fatal(output.String())
	}
	trace := rows(t, studyTrace)
	if len(trace) != 4 {
		t.Fatalf("want two decisions of each solver, and got %v", trace)
	}
	for i, row := range rows(t, studyResults) {
		wantText(t, row["value"], cargoOptimum)
		if trace[2*i]["value"] != "2" || trace[2*i+1]["value"] != row["value"] {
			t.Errorf("the trace of %s is %v", row["solver"], trace[2*i:2*i+2])
		}
	}
}
