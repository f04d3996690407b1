//go:build unix

package harness_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// onPath writes a shell script into a folder, and puts the folder first on PATH.
func onPath(t *testing.T, folder, name, body string) {
	t.Helper()
	path, err := filepath.Abs(filepath.Join(folder, name))
	if err != nil {
		t.Fatal(err)
	}
	write(t, path, "#!/bin/sh\n"+body+"\n")
	err = os.Chmod(path, 0o755)
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", filepath.Dir(path)+":"+os.Getenv("PATH"))
}

// The mock cluster keeps its state in files. Its one array, job 77, is pending when squeue first asks, and runs when it asks again.
const (
	mockPrelude = `
busy() { echo "error: Socket timed out on send/recv operation" >&2; exit 1; }
first() { echo >>"calls-$2"; [ $(wc -l <"calls-$2") -le $1 ]; }
queue() { echo "$* account=$SBATCH_ACCOUNT wait=$SBATCH_WAIT" >>submitted; for last; do :; done; echo "$last" >script; touch queued pending; }
`
	mockSbatch = `queue "$@"; echo 77`
	mockSqueue = `
case "$*" in *%o*) [ ! -e script ] || echo "$(cat script) 77"; exit;; esac
[ -e queued ] || { echo "error: Invalid job id specified" >&2; exit 1; }
if [ -e pending ]; then
  [ -e held ] || rm pending
  [ -n "$SQUEUE_STATES" ] || echo "77_[1-2]"
  exit
fi
for i in 1 2; do PATH="$PWD/node:$PATH" SLURM_ARRAY_TASK_ID=$i env -u SKP_NO_LOCK sh "$(cat script)" >>log 2>&1; done
rm queued
`
)

// mockSlurm sets up the study and the mock cluster, and returns the results to expect.
func mockSlurm(t *testing.T, manifest, sbatch, squeue string) string {
	inStudy(t, manifest)
	onPath(t, "bin", "python3", `echo '{"counts": [1, 1, 1]}'`)
	onPath(t, "bin", "sbatch", mockPrelude+sbatch)
	onPath(t, "bin", "squeue", mockPrelude+squeue)
	return unbroken(t)
}

const smallStudy = "problems = [\"cargo.toml\"]\n[sweep]\ncapacity = [3, 5]\n" + seededSolver

func runOnMock(t *testing.T, status int, more ...string) string {
	t.Helper()
	return skp(t, status, append([]string{"run", "study.toml", "--slurm", "--shards", "2", "--patience", "5s"}, more...)...).stderr
}

func wantSubmissions(t *testing.T, want int) {
	t.Helper()
	submitted := read(t, "submitted")
	if strings.Count(submitted, "\n") != want {
		t.Errorf("want %d submissions, got\n%s", want, submitted)
	}
}

func TestArrayIsSubmittedOnceDespiteFaults(t *testing.T) {
	skipIfShort(t)
	const late = `mv results/study/shards/2-of-2.json late; (sleep 0.3; mv late results/study/shards/2-of-2.json) >/dev/null 2>&1 &`
	for name, c := range map[string]struct{ sbatch, squeue, note string }{
		"busy sbatch":                {"first 2 sbatch && busy\n" + mockSbatch, mockSqueue, "trying again"},
		"busy squeue":                {mockSbatch, "first 10 squeue && busy" + mockSqueue, "trying again"},
		"sbatch fails after queuing": {`queue "$@"; busy`, "first 3 squeue && busy" + mockSqueue, "as Slurm job 77"},
		"late shard":                 {mockSbatch, mockSqueue + late, "the tasks [2] have left no shard yet"},
	} {
		t.Run(name, func(t *testing.T) {
			want := mockSlurm(t, smallStudy, c.sbatch, c.squeue)
			wantText(t, runOnMock(t, 0), c.note)
			wantSubmissions(t, 1)
			wantResults(t, studyResults, want)
		})
	}
}

func TestArrayTakesTheThrottleAndOnlyHarmlessVariables(t *testing.T) {
	skipIfShort(t)
	want := mockSlurm(t, smallStudy, mockSbatch, mockSqueue)
	t.Setenv("SQUEUE_STATES", "RUNNING")
	t.Setenv("SBATCH_WAIT", "1")
	t.Setenv("SBATCH_ACCOUNT", "lab")
	wantText(t, runOnMock(t, 0, "--throttle", "1", "--sbatch=--array=1-9%2"), "has no effect")
	wantText(t, read(t, "submitted"), "--parsable --array=1-2%1 ", "account=lab wait=\n")
	wantResults(t, studyResults, want)
	wantText(t, runOnMock(t, 2, "--throttle", "-1"), "must not be negative")
	wantText(t, skp(t, 2, "run", "study.toml", "--throttle", "1").stderr, "go with --slurm")
}

func TestArrayThatIsRefusedIsNotTriedAgain(t *testing.T) {
	mockSlurm(t, smallStudy, `echo >>submitted; echo "invalid partition specified" >&2; exit 1`, mockSqueue)
	wantText(t, runOnMock(t, 1), "invalid partition")
	wantSubmissions(t, 1)
}

func TestArrayIsFoundByTheNextRunAfterAnOutage(t *testing.T) {
	skipIfShort(t)
	want := mockSlurm(t, smallStudy, `queue "$@"; touch down; busy`, "[ ! -e down ] || busy"+mockSqueue)
	wantText(t, runOnMock(t, 1, "--patience", "1s"), "cannot tell whether the array was queued", "gave up after 1s")
	remove(t, "down")
	wantText(t, runOnMock(t, 0), "job 77 from an earlier run")
	wantSubmissions(t, 1)
	wantResults(t, studyResults, want)
}

func TestArrayRunsOnAfterCtrlC(t *testing.T) {
	skipIfShort(t)
	want := mockSlurm(t, smallStudy, mockSbatch, "touch asked"+mockSqueue)
	write(t, "held", "")
	run := start(t, "study.toml", "--slurm", "--shards", "2")
	await(t, "a call of squeue", func() bool { return exists("asked") })
	if run.Process.Signal(os.Interrupt) != nil || run.Wait() == nil {
		t.Fatal("cannot interrupt the run")
	}
	wantText(t, fmt.Sprint(run.Stderr), "job 77 runs on", "scancel 77")
	remove(t, "held")
	runOnMock(t, 0)
	wantSubmissions(t, 1)
	wantResults(t, studyResults, want)
}

func TestArrayOnNodesWithAnotherPython(t *testing.T) {
	skipIfShort(t)
	const manifest = smallStudy + "[[solver]]\nname = \"mine\"\ncommand = [\"python3\"]\n"
	want := mockSlurm(t, manifest, mockSbatch, mockSqueue)
	loginPath := os.Getenv("PATH")
	onPath(t, "node", "python3", read(t, "bin/python3")+"# a later version")
	t.Setenv("PATH", loginPath)
	stderr := runOnMock(t, 1)
	wantText(t, stderr, "every task finished", `another command for the solver "mine":`, "--accept-other-commands")
	wantText(t, skp(t, 2, "merge", "study.toml").stderr, "--accept-other-commands")
	wantText(t, skp(t, 0, "merge", "study.toml", "--accept-other-commands").stderr, "warning:", "2-of-2.json ran on")
	wantResults(t, studyResults, want)

	for _, changed := range []string{"seed = 2\n" + manifest, manifest + "time_limit = 7\n", strings.Replace(manifest, "[3, 5]", "[3, 6]", 1)} {
		write(t, "study.toml", changed)
		wantText(t, skp(t, 2, "merge", "study.toml", "--accept-other-commands").stderr, "comes from another manifest")
	}
}

func TestArrayRunsWhereNothingCanBeLocked(t *testing.T) {
	skipIfShort(t)
	want := mockSlurm(t, smallStudy, mockSbatch, mockSqueue)
	write(t, "results/study/.work/run.lock/in-the-way", "")
	wantText(t, skp(t, 1, "run", "study.toml").stderr, "cannot lock")
	t.Setenv("SKP_NO_LOCK", "1")
	runOnMock(t, 0)
	wantResults(t, studyResults, want)
}
