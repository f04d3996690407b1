package harness_test

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestBadFiguresLabelsAndBaselinesAreRefused(t *testing.T) {
	const unswept = "problems = ['cargo.toml']\n[[solver]]\nname = 'coordinate'\n"
	const swept = unswept + "evaluator = 'monte-carlo'\n[sweep]\n'solver.samples' = [2, 3]\n"
	for _, c := range [][2]string{
		{unswept + "[figure]\nwidth = 2", "study.toml:5: figure.width: must be from 6 to 60"},
		{unswept + "[figure.gap]\nheight = 61", "study.toml:5: figure.gap.height: must be from 6 to 60"},
		{unswept + "[figure]\nwidth = '9cm'", "figure.width: must be a number"},
		{unswept + "[figure]\ntitle = 3", "figure.title: must be text"},
		{unswept + "[figure]\ngap = 3", "figure.gap: must be a table"},
		{unswept + "[figure.gaps]\ntitle = 'a'", `figure.gaps: unknown key; did you mean "gap"?`},
		{unswept + "[figure.gap]\nyscale = 'log'", `did you mean "y_scale"?`},
		{unswept + "[figure]\nx_scale = 'logarithmic'", "the choices are linear, log"},
		{unswept + "[labels]\ncapacity = 'c'", "study.toml:5: labels.capacity: only a solver's swept"},
		{swept + "[labels]\nn = 'n'", "the choices are solver.samples, solver.samples=2"},
		{swept + "[labels]\n'solver.samples=4' = 'n'", "study.toml:8: labels.solver.samples=4: unknown"},
		{swept + "[labels]\n'solver.samples' = 3", "labels.solver.samples: must be text"},
		{swept + "[labels]\n'solver.samples=2' = 'x'\n'solver.samples=3' = 'x'", "two solvers the name"},
		{"baseline = 'mine'\n" + unswept, `study.toml:1: baseline: no solver has the label "mine"`},
	} {
		inStudy(t, c[0])
		if wantText(t, skp(t, 2, "run", "study.toml").stderr, c[1]); exists("results") {
			t.Errorf("results were written for\n%s", c[0])
		}
	}
}

func TestTheStyleOfAFigureThatIsNotDrawnGetsAWarning(t *testing.T) {
	inStudy(t, "problems = ['cargo.toml']\n[[solver]]\nname = 'coordinate'\n[figure]\nwidth = 9\n"+
		"[figure.noise]\ntitle = 'a'\n[figure.return]\ntitle = 'b'\n")
	text := skp(t, 0, "run", "study.toml").stderr
	wantText(t, text, "figure.noise is unused")
	if strings.Count(text, "unused") != 1 {
		t.Errorf("want one warning:\n%s", text)
	}
}

func TestARetriedJobIsReportedInEveryLaterRun(t *testing.T) {
	needProgram(t, "sh")
	inStudy(t, "problems = ['cargo.toml']\n[[solver]]\nname = 'flaky'\ncommand = ['sh', 'flaky.sh']\n")
	write(t, "flaky.sh", `test -e tried || { touch tried; echo no licence >&2; exit 1; }
		echo '{"counts": [0, 1, 26]}'`)
	skp(t, 1, "run", "study.toml")
	for range 2 {
		wantText(t, skp(t, 0, "run", "study.toml").stderr, "1 of 1 jobs failed in earlier runs")
		page := read(t, "results/study/report.html")
		if wantText(t, page, "no licence"); strings.Contains(page, "No job failed") {
			t.Error("the report says that no job failed")
		}
	}
}

func TestTheEvolutionExampleIsTunedAndRepeatsExactly(t *testing.T) {
	skipIfShort(t)
	needProgram(t, "python3")
	folder := filepath.Join("..", "examples", "evolution")
	script := read(t, filepath.Join(folder, "one_plus_one.py"))
	fewer := strings.NewReplacer("replications = 16", "replications = 2",
		"replications = 4", "replications = 1", "repeats = 2", "repeats = 1")
	inStudy(t, fewer.Replace(read(t, filepath.Join(folder, "one-plus-one.toml"))))
	write(t, "one_plus_one.py", script)
	wantText(t, skp(t, 0, "run", "study.toml").stdout, "settings chosen in training", "ea m=")
	wantText(t, read(t, "results/study/statistics.md"), "Expected evaluations")
	wantText(t, read(t, "plots/study/evaluations.svg"), "ea m=", "local-search")
	first := read(t, studyResults)
	skp(t, 0, "run", "study.toml", "--fresh")
	wantResults(t, studyResults, first)
}
