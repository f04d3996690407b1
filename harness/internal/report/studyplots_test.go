package report

import (
	"math"
	"regexp"
	"strconv"
	"testing"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/solve"
)

// countedRun spends 100 evaluations. The first repeat is optimal at the 30th, the second stays
// 5% short from the 10th, and the third crashes.
func countedRun(job *manifest.Job) runner.Outcome {
	if job.Repeat == 3 {
		return crashed
	}
	o := answered(95)
	o.Evaluations = 100
	o.Trace = []solve.TracePoint{{Seconds: 0.5, Value: 95, Evaluations: 10}}
	if job.Repeat == 1 {
		o.Value = 100
		o.Trace = append(o.Trace, solve.TracePoint{Seconds: 1, Value: 100, Evaluations: 30})
	}
	return o
}

func TestExpectedEvaluationsChargeRunsThatFallShortOrFail(t *testing.T) {
	s := writeStudy(t, fixedProblem+commandSolver("a")+"repeats = 3\n", countedRun)
	s.wantText("statistics.md", "60 (2)")  // (10 + 10 + 100) / 2
	s.wantText("statistics.md", "230 (1)") // 30 + 100 + 100
	l := newLayout(s.plan, s.rows)
	wantInDrawing(t, l.targetFigure(), "pairs reached")
	wantInDrawing(t, l.evaluationFigure(), "evaluations")
}

func TestTheProfileEndsAtTheShareSolved(t *testing.T) {
	s := writeStudy(t, "replications = 4\n"+generatedProblem+commandSolver("a")+"repeats = 3\n", countedRun)
	steps := shareSteps(newLayout(s.plan, s.rows).timeRatios(), 1, 10)
	want := 100 * float64(results.Analyze(s.plan, s.rows).Solvers[0].Solved)
	if got := steps[len(steps)-1].Y; math.Abs(got-want) > 1e-9 || want == 0 {
		t.Errorf("the curve ends at %g%%, and the table says %g%%", got, want)
	}
}

func TestFiguresShowIntervalsAndGapsFromABound(t *testing.T) {
	var jobs []gapJob
	for i := range 10 {
		jobs = append(jobs, gapJob{i, "5", results.Number(i+1) / 100})
	}
	l := capacityLayout(nil, jobs...)
	for i := range l.rows {
		l.rows[i].Optimum = results.Unknown
	}
	points, _ := l.points(l.read(percentGap))
	if want := 2.262157 * 3.027650 / math.Sqrt(10); math.Abs(points[0].Half-want) > 1e-5 {
		t.Errorf("the bar reaches %g each way, want %g", points[0].Half, want)
	}
	wantInDrawing(t, l.gapFigure(), "gap from a bound")
	wantInDrawing(t, l.gapDistribution(), "Bands are")
	wantInDrawing(t, l.gapDistribution(), "without a proven optimum: 10")
	wantInDrawing(t, l.profile(), "without a proven optimum: 10")
}

const sweptRate = "[sweep]\n'params.rate' = [0.1, 0.15]\n"

func TestASolverKeepsItsColour(t *testing.T) {
	s := writeStudy(t, fixedProblem+sweptRate+commandSolver("a")+"[[solver]]\nname = 'local-search'\n", countedRun)
	l := newLayout(s.plan, s.rows)
	itsMark := regexp.MustCompile(`(?s).*stroke:(#\w+).*?>local-search<`)
	s.rows[2].Value, s.rows[2].Gap = 50, 0.5 // so that it coincides with no other series
	for _, f := range []*chart.Figure{l.returnFigure(), l.gapDistribution(), l.traceFigure()} {
		svg, err := f.Render("svg")
		if found := itsMark.FindSubmatch(svg); err != nil || found == nil || string(found[1]) != "#D55E00" {
			t.Errorf("%s does not draw local-search in the second colour (error: %v)", f.Name, err)
		}
	}
}

func TestTheManifestStylesFiguresAndShortensLabels(t *testing.T) {
	style := "[labels]\n'params.rate' = 'r'\n'params.rate=0.1' = 'slow'\n" +
		"[figure]\nwidth = 12.7\nheight = 25.4\n[figure.gap]\ntitle = 'Mine'\ny_scale = 'log'\n" +
		"[figure.time]\ny_scale = 'linear'\n"
	s := writeStudy(t, fixedProblem+sweptRate+style+commandSolver("a")+"repeats = 2\n", func(job *manifest.Job) runner.Outcome {
		o := countedRun(job)
		if job.Entry.Cells[0] == "0.1" {
			o.Value = 100
		}
		return o
	})
	s.wantText("table.md", "a slow")
	if s.rows[0].Solver != "a params.rate=0.1" {
		t.Errorf("the row's solver is %q", s.rows[0].Solver)
	}
	figures := figuresOf(s.plan, s.rows)
	gap, time := figures[0], figures[len(figures)-1]
	if time.Name != "time" || time.Plot.Y.Min != 0 {
		t.Errorf("the linear axis of %s starts at %g", time.Name, time.Plot.Y.Min)
	}
	for _, text := range []string{">Mine<", `width="360pt" height="720pt"`, "foot of the logarithmic"} {
		wantInDrawing(t, gap, text)
	}
	wantInDrawing(t, newLayout(s.plan, s.rows).targetFigure(), "a r=0.15")
}

func TestCurvesEndAtTheEvaluationLimit(t *testing.T) {
	limited := func(name, limit string) string {
		return commandSolver(name) + "ask = true\nevaluation_limit = " + limit + "\n"
	}
	s := writeStudy(t, fixedProblem+limited("a", "100")+limited("b", "1000"),
		func(job *manifest.Job) runner.Outcome {
			o := answered(95)
			o.Evaluations = job.Entry.Settings.EvaluationLimit
			o.Trace = []solve.TracePoint{{Value: 50, Evaluations: 1}, {Value: 95, Evaluations: o.Evaluations}}
			return o
		})
	l := newLayout(s.plan, s.rows)
	for _, f := range []*chart.Figure{l.evaluationFigure(), l.targetFigure()} {
		svg, err := f.Render("svg")
		if err != nil || f.Plot.X.Min != 1 || f.Plot.X.Max != 1000 {
			t.Fatalf("%s runs from %g to %g (error: %v)", f.Name, f.Plot.X.Min, f.Plot.X.Max, err)
		}
		// Of the three decades, a may use two.
		if share := lineLength(t, svg, "#0072B2") / lineLength(t, svg, "#D55E00"); math.Abs(share-2.0/3) > 0.01 {
			t.Errorf("in %s, the curve of a is %g times as long as that of b", f.Name, share)
		}
	}
}

// lineLength returns how far to the right the first line of a colour runs.
func lineLength(t *testing.T, svg []byte, colour string) float64 {
	t.Helper()
	line := regexp.MustCompile(`d="M([\d.]+),[^"]*L([\d.]+),[\d.]+" style="fill:none;stroke:` + colour)
	found := line.FindSubmatch(svg)
	if found == nil {
		t.Fatalf("no line has the colour %s", colour)
	}
	from, _ := strconv.ParseFloat(string(found[1]), 64)
	to, _ := strconv.ParseFloat(string(found[2]), 64)
	return to - from
}
