//go:build slurm

package harness_test

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// These need a running Slurm; make test-slurm starts one.

func waitingTask(t *testing.T) string {
	var task string
	await(t, "a task to start", func() bool {
		data, _ := os.ReadFile("waiting") // not there yet, or being rewritten
		task = string(data)
		return task != ""
	})
	return task
}

func TestSlurmFinishesTheRestAfterALostTask(t *testing.T) {
	inStudy(t, study)
	want := unbroken(t)
	const out = `it's 100%j "$(done)" 货`
	args := []string{"study.toml", "--out", out, "--slurm", "--shards", "3", "--throttle", "2", "--patience", "3s", "--sbatch=--time=7", "--sbatch=--comment=from a test"}
	write(t, "wait-at-10", "")
	run := start(t, args...)
	task := waitingTask(t)
	shown, err := exec.Command("squeue", "--noheader", "--format=%l %k", "--jobs="+task).CombinedOutput()
	if wantText(t, string(shown), "7:00 from a test"); err != nil || exec.Command("scancel", task).Run() != nil {
		t.Fatalf("cannot cancel %s: %v", task, err)
	}
	if run.Wait(); run.ProcessState.ExitCode() != 1 || exists(out+"/"+studyResults) {
		t.Fatalf("the run should fail and write no results: %s", run.Stderr)
	}
	wantText(t, fmt.Sprint(run.Stderr), "did not finish")
	if !exists(out + "/results/study/slurm/" + task + ".log") {
		t.Error("the task's log is not where the message says")
	}

	remove(t, "wait-at-10")
	wantText(t, skp(t, 0, append([]string{"run"}, args...)...).stderr, "submitted 1 of 3 shards")
	wantResults(t, out+"/"+studyResults, want)
}

func TestSlurmPicksUpAfterADroppedLogin(t *testing.T) {
	inStudy(t, study)
	want := unbroken(t)
	t.Setenv("SQUEUE_STATES", "COMPLETING")
	t.Setenv("SBATCH_WAIT", "1")
	write(t, "wait-at-10", "")
	run := start(t, "study.toml", "--slurm", "--shards", "2")
	waitingTask(t)
	await(t, "the job's record", func() bool { return exists("results/study/.work/slurm-job") })
	if run.Process.Kill() != nil || run.Wait() == nil {
		t.Fatal("cannot kill the run")
	}
	remove(t, "wait-at-10")
	stderr := skp(t, 0, "run", "study.toml", "--slurm", "--shards", "2").stderr
	if wantText(t, stderr, "from an earlier run"); strings.Contains(stderr, "submitted") {
		t.Errorf("the shards were submitted twice:\n%s", stderr)
	}
	wantResults(t, studyResults, want)
}

func TestSlurmFindsAnArrayWhoseNumberWasLost(t *testing.T) {
	inStudy(t, study)
	want := unbroken(t)
	sbatch, err := exec.LookPath("sbatch")
	if err != nil {
		t.Fatal(err)
	}
	onPath(t, "bin", "sbatch", sbatch+` "$@" >>submitted; echo "Socket timed out on send/recv operation" >&2; exit 1`)
	skp(t, 0, "run", "study.toml", "--slurm", "--shards", "2", "--patience", "10s", "--sbatch=--job-name=mine")
	wantSubmissions(t, 1)
	wantResults(t, studyResults, want)
}
