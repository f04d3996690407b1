package harness_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"
)

func commandSolver(t *testing.T, name, behaviour string) string {
	return fmt.Sprintf("[[solver]]\nname = %q\ncommand = [%q, \"as-solver\", %q]\n", name, self(t), behaviour)
}

func TestCommandsAreScoredOrFailWithAReason(t *testing.T) {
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
	inStudy(t, "problems = [\"cargo.toml\"]\n"+commandSolver(t, "slow", "hang")+"time_limit = \"2s\"\n")
	wantText(t, skp(t, 1, "run", "study.toml").stderr, "no answer within the time limit of 2s")
	wantNoHeartbeat(t)
}

func TestACommandEndsWithAKilledRun(t *testing.T) {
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
	wantText(t, skp(t, 0, "run", "study.toml").stderr, "2 of 2 jobs are saved")
	write(t, "mine.py", "two")
	wantText(t, skp(t, 0, "run", "study.toml").stderr, "1 of 2 jobs are saved")
}
