package harness_test

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"
)

const seededAlone = "problems = [\"cargo.toml\"]\n[[solver]]\nname = \"seeded\"\n"

func TestOtherSeedsFailTheRowsButNotTheMean(t *testing.T) {
	const repeated = seededAlone + "repeats = 20\n"
	inStudy(t, repeated)
	skp(t, 0, "run", "study.toml")
	write(t, "study.toml", "seed = 2\n"+repeated)
	wantText(t, skp(t, 1, "check").stdout, `set gate = "mean"`)
	write(t, "study.toml", "seed = 2\n"+repeated+"gate = \"mean\"\n")
	wantText(t, skp(t, 0, "check").stdout, "mean gap study: seeded: was ", "(p = ", "20 rows hold")

	write(t, "broken", "")
	wantText(t, skp(t, 1, "check").stdout, "cargo, seeded, repeat 2: failed: not today")
	write(t, "study.toml", repeated+"gate = \"median\"\n")
	wantText(t, skp(t, 2, "check").stderr, "gate", "mean")
}

func TestAWorseMeanFailsInEveryFormat(t *testing.T) {
	answering := func(count int) string {
		return "problems = [\"cargo.toml\"]\n[sweep]\ncapacity = { from = 20, to = 31 }\n" +
			commandSolver(t, "a|b", fmt.Sprintf(`{"counts": [0, 0, %d]}`, count)) + "gate = \"mean\"\n"
	}
	inStudy(t, answering(20))
	skp(t, 0, "run", "study.toml")
	write(t, "study.toml", answering(10))
	text := skp(t, 1, "check")
	wantText(t, text.stdout+text.stderr, "FAIL study: a|b: the mean gap grew", "1 means regressed")

	var got struct {
		Experiments []struct {
			Solvers []struct {
				Old float64 `json:"old_mean_gap"`
				New float64 `json:"new_mean_gap"`
			}
		}
	}
	if err := json.Unmarshal([]byte(skp(t, 1, "check", "--format", "json").stdout), &got); err != nil {
		t.Fatal(err)
	}
	means := got.Experiments[0].Solvers[0]
	want := cellValue(rows(t, "results/study/summary.csv")[0]["mean_gap"])
	if fmt.Sprintf("%.4f", means.Old) != fmt.Sprintf("%.4f", want) {
		t.Errorf("the old mean gap is %v, and the summary has %v", means.Old, want)
	}
	line := fmt.Sprintf(`| a\|b | %.3g%% | %.3g%% |`, 100*means.Old, 100*means.New)
	markdown := steady(skp(t, 1, "check", "--format", "markdown").stdout)
	wantText(t, markdown, "## study: FAIL", line, `| FAIL | a\|b: the mean gap grew`)

	wantText(t, skp(t, 0, "check", "--update").stdout, "accepted study: a|b: the mean gap grew")
	write(t, "study.toml", answering(20))
	wantText(t, skp(t, 0, "check").stdout, "improved study: a|b: the mean gap shrank")
}

func TestAMeanGateThatCannotFailSaysSo(t *testing.T) {
	inStudy(t, seededAlone+"repeats = 3\ngate = \"mean\"\n")
	skp(t, 0, "run", "study.toml")
	wantText(t, skp(t, 0, "check").stdout, "doubtful study: seeded: ", "it has 3 pairs and needs 8")
}

func TestARowThatFailedBeforeIsNoRegression(t *testing.T) {
	inStudy(t, gated)
	write(t, "broken", "")
	skp(t, 1, "run", "study.toml")
	wantText(t, skp(t, 0, "check").stdout, "still failing study: cargo, seeded",
		"seeded: was none, is none", "2 rows hold, and 1 still fail")
	wantText(t, skp(t, 0, "check", "--format", "json").stdout, `"old_mean_gap": null`)
	remove(t, "broken")
	mended := skp(t, 0, "check").stdout
	wantText(t, mended, "improved study: cargo, seeded: no longer fails", "--update")
	if !regexp.MustCompile(`seeded: was none, is [\d.]+%`).MatchString(mended) {
		t.Errorf("the new mean gap is not in:\n%s", mended)
	}
}

func TestUpdateReplacesTheResultsAndTheSavedJobs(t *testing.T) {
	inStudy(t, "problems = [\"cargo.toml\"]\n[[solver]]\nname = \"mine\"\n"+
		"command = [\"sh\", \"-c\", \"cat >/dev/null; cat imported\"]\n")
	if !exists("/bin/sh") {
		t.Skip("needs a shell")
	}
	write(t, "imported", `{"counts": [0, 0, 10]}`)
	wantText(t, skp(t, 0, "check", "study.toml", "--update").stdout, "1 rows are stored")
	write(t, "imported", `{"counts": [0, 0, 20]}`)
	wantText(t, skp(t, 0, "check").stdout, "skp check --update stores the new baseline")
	wantText(t, skp(t, 0, "run", "study.toml", "--dry-run").stderr, `"mine"`, "depends")
	wantText(t, skp(t, 0, "run", "study.toml").stderr, `"mine"`, "depends")
	wantColumn(t, "decision", "0 0 10")

	skp(t, 0, "check", "--update")
	wantColumn(t, "decision", "0 0 20")
	skp(t, 0, "run", "study.toml")
	wantColumn(t, "decision", "0 0 20")
}

func TestSavedJobsOfOtherSolversDoNotNameDepends(t *testing.T) {
	inStudy(t, gated)
	skp(t, 0, "run", "study.toml")
	if note := skp(t, 0, "run", "study.toml").stderr; strings.Contains(note, "depends") {
		t.Error(note)
	}
}

func TestLabelsWithLineBreaksHold(t *testing.T) {
	manifest := "problems = [\"cargo.toml\"]\n"
	for _, label := range []string{`a\rb`, `c\r\nd`, `e\r`, `\rf`, `g\r\r\nh`, `i\n\rj`, `k\r\rl`} {
		manifest += "[[solver]]\nname = \"seeded\"\nlabel = \"" + label + "\"\n"
	}
	inStudy(t, manifest)
	skp(t, 0, "run", "study.toml")
	wantText(t, skp(t, 0, "check").stdout, "ok study: 7 rows hold\n")
}

func TestWorkIsStoredAndGated(t *testing.T) {
	const proof = `[problem]
model = "static-broken"
generate = { family = "strongly-correlated", types = 30, dist = "gamma", max_count = 1 }
[[solver]]
name = "branch-and-bound"
`
	inStudy(t, "work_factor = 2\n"+proof)
	skp(t, 0, "run", "study.toml")
	skp(t, 0, "check")
	stored, work := read(t, studyResults), rows(t, studyResults)[0]["work"]

	write(t, studyResults, withCell(stored, 1, "work", "1"))
	wantText(t, skp(t, 1, "check").stdout, "the work grew from 1 to "+work)
	write(t, "study.toml", proof)
	skp(t, 0, "check")

	write(t, "study.toml", "work_factor = 2\n"+proof)
	write(t, studyResults, withCell(stored, 0, "work", "other"))
	wantText(t, skp(t, 0, "check").stderr, "work_factor has no effect")
	write(t, "study.toml", "work_factor = 0.5\n"+proof)
	wantText(t, skp(t, 2, "check").stderr, "work_factor", "at least 1")
}

func TestAFixedBoundMayNotTighten(t *testing.T) {
	const stopped = `[problem]
model = "adaptive-kept"
generate = { types = 40, dist = "poisson", max_count = 1, holds = 4 }
[[solver]]
name = "dp"
`
	inStudy(t, "fixed_bounds = true\n"+stopped)
	skp(t, 0, "run", "study.toml")
	skp(t, 0, "check")
	write(t, studyResults, withCell(read(t, studyResults), 1, "upper_bound", "1000"))
	wantText(t, skp(t, 1, "check").stdout, "the bound moved from 1000")
	write(t, "study.toml", stopped)
	skp(t, 0, "check")
}
