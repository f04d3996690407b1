package harness_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness"
)

const oneSolver = "[[solver]]\nname = \"seeded\"\n"

func column(t *testing.T, path, name string) (cells []string) {
	for _, row := range rows(t, path) {
		cells = append(cells, row[name])
	}
	return cells
}

func wantColumn(t *testing.T, name string, want ...string) {
	t.Helper()
	if got := column(t, studyResults, name); !slices.Equal(got, want) {
		t.Errorf("%s is %q, want %q", name, got, want)
	}
}

func TestTwoStarsMatchAnyDepth(t *testing.T) {
	inStudy(t, "problems = [\"set/**/*.toml\"]\n"+oneSolver)
	for _, path := range []string{"set/top.toml", "set/a/one.toml", "set/a/b/two.toml"} {
		write(t, path, cargo)
	}
	skp(t, 0, "run", "study.toml")
	wantColumn(t, "instance", "a/b/two", "a/one", "top")
}

func TestDependsSeesEveryDepthAndNoCache(t *testing.T) {
	skipIfShort(t)
	for _, pattern := range []string{"lib/**/*.py", "lib/**", "lib/*"} {
		inStudy(t, fmt.Sprintf("problems = [\"cargo.toml\"]\n[[solver]]\nname = \"mine\"\ncommand = [%q, \"as-solver\", '{\"counts\":[1,1,1]}']\ndepends = [%q]\n", self(t), pattern))
		write(t, "lib/top.py", "1")
		write(t, "lib/x/y/deep.py", "1")
		skp(t, 0, "run", "study.toml")
		saved := func() bool {
			return strings.Contains(skp(t, 0, "run", "study.toml", "--dry-run").stdout, "of which 1 are saved")
		}
		write(t, "lib/__pycache__/top.pyc", "compiled")
		if !saved() {
			t.Errorf("%s: a cache made the job stale", pattern)
		}
		write(t, "lib/x/y/deep.py", "2")
		if saved() != (pattern == "lib/*") {
			t.Errorf("%s: after a deep file changed, saved is %v", pattern, saved())
		}
	}
}

func TestANewFileRenamesNoOther(t *testing.T) {
	inStudy(t, "problems = [\"set/*/*.toml\"]\n"+oneSolver)
	write(t, "set/b/s0.toml", cargo)
	skp(t, 0, "run", "study.toml")
	write(t, "set/a/s0.toml", strings.Replace(cargo, "15", "12", 1))
	wantText(t, skp(t, 0, "check").stdout, "new study: a/s0, seeded: is new", "1 rows hold, and 1 are new")
	wantText(t, skp(t, 0, "run", "study.toml").stderr, "1 of 2 jobs are saved")
	wantColumn(t, "instance", "a/s0", "b/s0")
}

func TestAWiderPatternKeepsSavedJobsAndStoredRows(t *testing.T) {
	inStudy(t, "problems = [\"set/b/*.toml\"]\n"+oneSolver)
	write(t, "set/a/s0.toml", strings.Replace(cargo, "15", "12", 1))
	write(t, "set/b/s0.toml", cargo)
	skp(t, 0, "run", "study.toml")
	wantColumn(t, "instance", "s0")
	write(t, "study.toml", "problems = [\"set/a/*.toml\", \"set/b/*.toml\"]\n"+oneSolver)
	wantText(t, skp(t, 0, "check").stdout, "new study: a/s0", "1 rows hold")
	wantText(t, skp(t, 0, "run", "study.toml").stderr, "1 of 2 jobs are saved")
}

func TestManifestsOfOneNameDoNotShareResults(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, folder := range []string{"a", "b"} {
		write(t, folder+"/cargo.toml", cargo)
		write(t, folder+"/exp.toml", "problems = [\"cargo.toml\"]\n"+oneSolver)
	}
	skp(t, 0, "run", "a/exp.toml")
	before := snapshot(t)
	for _, command := range []string{"run", "check"} {
		wantText(t, skp(t, 2, command, "b/exp.toml").stderr, "holds the results of a", "--out")
	}
	if snapshot(t) != before {
		t.Error("the refused run changed a file")
	}
	wantText(t, skp(t, 0, "check").stdout, "ok exp")
	remove(t, "a/exp.toml")
	skp(t, 0, "run", "b/exp.toml")
}

func TestCheckFindsTheUsersManifest(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "deep/er/cargo.toml", cargo)
	write(t, "deep/er/table-2.2.toml", "problems = [\"cargo.toml\"]\n"+oneSolver)
	write(t, "other/table-2.2.toml", cargo)
	skp(t, 0, "run", "deep/er/table-2.2.toml")
	wantText(t, skp(t, 0, "check").stdout, "ok table-2.2: 1 rows hold")
	remove(t, "results/table-2.2/manifest-path.txt") // as in results of the first release
	wantText(t, skp(t, 0, "check").stdout, "ok table-2.2: 1 rows hold")
}

func TestAdviceAfterAFreshRunKeepsTheSavedWork(t *testing.T) {
	inStudy(t, study)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var stderr strings.Builder
	harness.Run(ctx, []string{"run", "study.toml", "--fresh"}, os.Stdout, &stderr, testSolvers)
	wantText(t, stderr.String(), "the same command without --fresh")
}

func TestRepeatsHaveSeedsAndRowsOfTheirOwn(t *testing.T) {
	const head = "problems = [\"cargo.toml\"]\n[[solver]]\nname = \"coordinate\"\n" + oneSolver
	inStudy(t, head)
	skp(t, 0, "run", "study.toml")
	write(t, "study.toml", head+"repeats = 6\n")
	wantText(t, skp(t, 0, "check").stdout, "2 rows hold, and 5 are new")
	wantText(t, skp(t, 0, "run", "study.toml").stderr, "2 of 7 jobs are saved")
	wantColumn(t, "repeat", "1", "1", "2", "3", "4", "5", "6")
	if decisions := column(t, studyResults, "decision")[1:]; len(slices.Compact(decisions)) == 1 {
		t.Error("every repeat had the same seed")
	}
	write(t, studyResults, withCell(read(t, studyResults), 4, "value", "92"))
	wantText(t, skp(t, 1, "check").stdout, "cargo, seeded, repeat 3: ")
}

func TestCheckAsJSON(t *testing.T) {
	inStudy(t, gated)
	skp(t, 0, "run", "study.toml")
	write(t, studyResults, withCell(read(t, studyResults), 1, "gap", "0"))
	var got struct {
		OK          bool
		Experiments []struct {
			Name             string
			Rows             int
			Regressions, New []struct{ Instance, Solver, Message string }
		}
	}
	if err := json.Unmarshal([]byte(skp(t, 1, "check", "--format", "json").stdout), &got); err != nil {
		t.Fatal(err)
	}
	const want = "{false [{study 3 [{cargo coordinate the gap grew from 0 to"
	if !strings.HasPrefix(fmt.Sprint(got), want) || got.Experiments[0].New == nil {
		t.Errorf("got %v", got)
	}
}

// The first release named, and so seeded, a file by its folder only if another had its base name.
func TestResultsUnderTheFirstReleasesNamesHold(t *testing.T) {
	t.Chdir("testdata/format1/folders")
	if out := skp(t, 0, "check").stdout; !strings.HasSuffix(out, "\nok folders: 3 rows hold\n") {
		t.Error(out)
	}
	wantText(t, skp(t, 0, "instances", "folders.toml", "a/same.toml").stdout, "static-broken")
}
