package harness_test

import (
	"slices"
	"strings"
	"testing"
)

const (
	drawnProblem = "model = \"static-broken\"\ncapacity = 20\n" +
		"generate = { family = \"uncorrelated\", types = 3, dist = \"gamma\" }\n"
	sweptSampler = "[sweep]\n\"solver.samples\" = [2, 500]\n" +
		"[[solver]]\nname = \"coordinate\"\nevaluator = \"monte-carlo\"\n"
	drawnStudy = "replications = 4\n[problem]\n" + drawnProblem + sweptSampler
)

func TestTrainingKeepsEveryRowAndReportsTheRest(t *testing.T) {
	inStudy(t, drawnStudy)
	skp(t, 0, "run", "study.toml")
	values := column(t, studyResults, "value")
	write(t, "study.toml", drawnStudy+"[training]\nreplications = 3\n")
	skp(t, 0, "check", "study.toml")
	out := skp(t, 0, "run", "study.toml")
	wantText(t, out.stderr, "8 of 8 jobs are saved")
	wantText(t, out.stdout, "settings chosen in training", "the first 3 of 4 replications", "gaps by solver")
	if strings.Contains(out.stdout, "#3") || strings.Contains(out.stdout, "every job") {
		t.Errorf("training is shown, or a part of the jobs is called every job:\n%s", out.stdout)
	}
	wantColumn(t, "value", values...)
	wantColumn(t, "training", append(slices.Repeat([]string{"true"}, 6), "false", "false")...)
	const summaryFile = "results/study/summary.csv"
	if lines := rows(t, summaryFile); len(lines) != 1 || lines[0]["jobs"] != "1" {
		t.Errorf("the summary is %v, want one setting with one job", lines)
	}
	skp(t, 0, "check", "study.toml")

	whole, summary := read(t, studyResults), read(t, summaryFile)
	skp(t, 0, "run", "study.toml", "--out", "parts", "--shard", "1/2")
	skp(t, 0, "run", "study.toml", "--out", "parts", "--shard", "2/2")
	skp(t, 0, "merge", "study.toml", "--out", "parts")
	wantResults(t, "parts/"+studyResults, whole)
	wantResults(t, "parts/"+summaryFile, summary)
}

func TestTrainingOnProblems(t *testing.T) {
	inStudy(t, "problems = [\"set/*/*.toml\"]\ntraining = { problems = [\"train/*\"] }\n"+sweptSampler)
	write(t, "set/train/a.toml", drawnProblem)
	write(t, "set/test/b.toml", drawnProblem)
	skp(t, 0, "run", "study.toml")
	wantColumn(t, "training", "false", "false", "true", "true")
	write(t, "set/test/a.toml", "title = \"Another title\"\n"+drawnProblem)
	wantText(t, skp(t, 2, "run", "study.toml").stderr, "same instances", "seed", "test/a", "train/a")
}

func TestAnUnfairSplitIsRefused(t *testing.T) {
	fixed := "replications = 2\nproblems = [\"cargo.toml\"]\n" + sweptSampler
	for _, c := range [][3]string{
		{drawnStudy, "", "either problems or replications"},
		{drawnStudy, "replications = 4", "leaves none"},
		{drawnStudy, "replications = 0", "training.replications"},
		{fixed, `problems = ["crago"]`, `no problem is named "crago"`},
		{fixed, "replications = 1", "same instances"},
	} {
		inStudy(t, c[0]+"[training]\n"+c[1])
		wantText(t, skp(t, 2, "run", "study.toml").stderr, "study.toml", c[2])
	}
}

func TestSameInstancesGetAWarning(t *testing.T) {
	inStudy(t, "problems = [\"*/a.toml\"]\n"+sweptSampler)
	write(t, "train.toml", drawnStudy)
	write(t, "test.toml", drawnStudy)
	write(t, "other.toml", "seed = 2\n"+drawnStudy)
	write(t, "x/a.toml", drawnProblem)
	write(t, "y/a.toml", drawnProblem)
	want := func(warned bool, args ...string) {
		t.Helper()
		text := skp(t, 0, append([]string{"run"}, args...)...).stderr
		if warned {
			wantText(t, text, "same instances", "seed")
		} else if strings.Contains(text, "same instances") {
			t.Errorf("%v: %s", args, text)
		}
	}
	want(true, "train.toml", "test.toml", "--dry-run")
	want(true, "study.toml", "--dry-run")
	want(false, "train.toml")
	want(false, "train.toml", "other.toml", "--dry-run")
	want(true, "test.toml", "--dry-run")
}

func TestATunedStudyIsBrokenDownByProblemWithoutItsTraining(t *testing.T) {
	inStudy(t, "replications = 3\nproblems = [\"set/*.toml\"]\ntraining.replications = 1\n"+sweptSampler)
	write(t, "set/a.toml", drawnProblem)
	write(t, "set/b.toml", drawnProblem)
	skp(t, 0, "run", "study.toml")
	const breakdown = "results/study/breakdown.csv"
	for name, want := range map[string][]string{"value": {"a", "b"}, "jobs": {"2", "2"}} {
		if got := column(t, breakdown, name); !slices.Equal(got, want) {
			t.Errorf("the column %s is %q, want %q", name, got, want)
		}
	}
	wantText(t, read(t, "results/study/report.html"), "Gaps by problem")
}
