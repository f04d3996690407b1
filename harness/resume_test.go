package harness_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// callsIn returns how often a run of the study calls the solver "seeded".
func callsIn(t *testing.T, status int, args ...string) int64 {
	t.Helper()
	before := calls.Load()
	skp(t, status, append(args, "study.toml")...)
	return calls.Load() - before
}

func TestResumeAfterASignalGivesTheSameBytes(t *testing.T) {
	skipIfShort(t)
	for _, signal := range []os.Signal{os.Kill, os.Interrupt} {
		if runtime.GOOS == "windows" && signal == os.Interrupt {
			continue
		}
		inStudy(t, study)
		want := unbroken(t)
		write(t, "wait-at-10", "")
		run := start(t, "study.toml", "--jobs", "1")
		await(t, "the third instance", func() bool { return exists("waiting") })
		if err := run.Process.Signal(signal); err != nil || run.Wait() == nil || exists(studyResults) {
			t.Fatalf("%v did not stop the run short: %v", signal, err)
		}
		remove(t, "wait-at-10")
		if got := callsIn(t, 0, "run"); got != 2 {
			t.Errorf("after %v, %d jobs ran again, want the last 2", signal, got)
		}
		wantResults(t, studyResults, want)
	}
}

func TestAFullDiskLosesNothing(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs ulimit")
	}
	inStudy(t, study)
	want := unbroken(t)
	write(t, studyResults, "earlier results")
	// A limit on file size makes writes fail part of the way, as a full disk does.
	out, err := exec.Command("sh", "-c", `ulimit -f 2; exec "$0" run study.toml --jobs 1`, self(t)).CombinedOutput()
	if err == nil || read(t, studyResults) != "earlier results" {
		t.Fatalf("the run should fail and leave the results alone: %s", out)
	}
	if got := callsIn(t, 0, "run"); got == 0 || got == 4 {
		t.Errorf("%d of 4 jobs ran again, want some", got)
	}
	wantResults(t, studyResults, want)
}

func TestOnlyWhatChangedRunsAgain(t *testing.T) {
	skipIfShort(t)
	inStudy(t, study)
	step := func(change string, want int64, status int, args ...string) {
		t.Helper()
		if got := callsIn(t, status, args...); got != want {
			t.Errorf("%s: %d jobs ran, want %d", change, got, want)
		}
	}
	write(t, "broken", "")
	step("failing", 4, 1, "run")
	remove(t, "broken")
	step("after failures", 4, 0, "run")
	step("nothing changed", 0, 0, "run")
	step("check", 4, 0, "check")
	step("fresh", 4, 0, "run", "--fresh")
	write(t, "study.toml", studyHead+"[[solver]]\nname = \"local-search\"\n"+otherSolvers+seededSolver+"label = \"renamed\"\n")
	step("solvers added, reordered and renamed", 0, 0, "run")
	write(t, "study.toml", strings.Replace(study, "15]", "15, 20]", 1))
	step("one more instance", 1, 0, "run")
	write(t, "study.toml", strings.Replace(study, "samples = 100", "samples = 101", 1))
	step("another setting", 4, 0, "run")
	write(t, "cargo.toml", strings.Replace(cargo, "0.32", "0.33", 1))
	step("another problem", 4, 0, "run")

	journals, _ := filepath.Glob("results/study/.work/*.journal")
	write(t, journals[0], strings.ReplaceAll(read(t, journals[0]), `"value":`, `"value":1`))
	step("a damaged journal", 4, 0, "run")

	// The same code with a byte more is another program.
	if err := os.WriteFile("other.exe", []byte(read(t, self(t))+"\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	for program, want := range map[string]string{self(t): "12 are saved", "./other.exe": " 0 are saved"} {
		out, _ := exec.Command(program, "run", "study.toml", "--dry-run").CombinedOutput()
		wantText(t, string(out), want)
	}
}

func TestTwoRunsOnOneFolderTakeTurns(t *testing.T) {
	skipIfShort(t)
	inStudy(t, study)
	want := unbroken(t)
	write(t, "wait-at-10", "")
	first := start(t, "study.toml")
	await(t, "the first run", func() bool { return exists("waiting") })
	second := exec.Command(self(t), "run", "study.toml")
	log, err := os.Create("second.log")
	if second.Stderr = log; err != nil || second.Start() != nil {
		t.Fatal("cannot start the second run")
	}
	defer log.Close()
	await(t, "the second run to wait", func() bool { return strings.Contains(read(t, "second.log"), "waiting for another skp") })
	if remove(t, "wait-at-10"); first.Wait() != nil || second.Wait() != nil {
		t.Fatal("a run failed")
	}
	wantText(t, read(t, "second.log"), "12 of 12 jobs are saved")
	wantResults(t, studyResults, want)
}

func TestShardsMergeToTheSameBytes(t *testing.T) {
	inStudy(t, study)
	want := unbroken(t)
	for _, count := range []int{3, 20} {
		out := fmt.Sprint("of-", count)
		for i := 1; i <= count; i++ {
			if i == count {
				wantText(t, skp(t, 2, "merge", "study.toml", "--out", out).stderr, fmt.Sprintf("missing: [%d]", count))
				out = "elsewhere"
			}
			skp(t, 0, "run", "study.toml", "--shard", fmt.Sprintf("%d/%d", i, count), "--out", out)
		}
		out = fmt.Sprint("of-", count)
		skp(t, 0, "merge", "study.toml", "--out", out, "--from", "elsewhere")
		wantResults(t, out+"/"+studyResults, want)
	}

	const second = "of-3/results/study/shards/2-of-3.json"
	write(t, second, strings.Replace(read(t, second), `"value":`, `"value":1`, 1))
	wantText(t, skp(t, 2, "merge", "study.toml", "--out", "of-3", "--from", "elsewhere").stderr, "2-of-3.json is damaged")
	write(t, "study.toml", strings.Replace(study, "seed = 7", "seed = 8", 1))
	wantText(t, skp(t, 2, "merge", "study.toml", "--out", "of-20").stderr, "comes from another manifest")
	wantResults(t, "of-20/"+studyResults, want)
}
