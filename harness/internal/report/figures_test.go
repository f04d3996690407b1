package report

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/runner"
)

// gapJob is a job on an instance at some capacity. An unknown gap is a failure.
type gapJob struct {
	instance int
	capacity string
	gap      results.Number
}

// capacityLayout lays out one solver's jobs, against an optimum of 200.
func capacityLayout(printed *manifest.Printed, jobs ...gapJob) *layout {
	entry := &manifest.Entry{Label: "mine", Printed: printed}
	var rows []results.Row
	for _, j := range jobs {
		job := &manifest.Job{Instance: &manifest.Instance{Index: j.instance, Group: strconv.Itoa(j.instance), Cells: []string{j.capacity}}, Entry: entry}
		row := results.Row{Job: job, Gap: j.gap, Value: 200 * (1 - j.gap), Estimate: results.Unknown}
		if !j.gap.Known() {
			row.Status = runner.Failed
		}
		rows = append(rows, row)
	}
	return newLayout(&manifest.Plan{Manifest: &manifest.Manifest{}, Columns: []string{"capacity"}, ProblemColumns: 1}, rows)
}

func wantInDrawing(t *testing.T, figure *chart.Figure, text string) {
	t.Helper()
	svg, err := figure.Render("svg")
	if err != nil || !strings.Contains(string(svg), text) {
		t.Errorf("%s does not show %q (error: %v)", figure.Name, text, err)
	}
}

func TestPointsAverageRepeatsFirstAndNeverHideAFailure(t *testing.T) {
	l := capacityLayout(nil,
		gapJob{0, "5", 0}, gapJob{0, "5", 0.25}, gapJob{0, "5", 0.5}, gapJob{1, "5", 0.75},
		gapJob{2, "9", 0}, gapJob{3, "9", results.Unknown})
	points, instances := l.points(l.read(percentGap))
	want := []chart.Point{{X: 5, Y: 50}, {X: 9, Failed: true}}
	if !slices.Equal(points, want) || instances != 2 {
		t.Errorf("got %v from %d instances, want %v from 2", points, instances, want)
	}
	wantInDrawing(t, l.gapFigure(), "a job failed here")
}

func TestFailuresStayInTheDenominatorOfADistribution(t *testing.T) {
	l := capacityLayout(nil, gapJob{0, "5", 0}, gapJob{1, "5", 0.25}, gapJob{2, "9", 0}, gapJob{2, "9", results.Unknown}, gapJob{3, "9", results.Unknown})
	got := shareSteps(l.read(percentGap), 1, 100)
	want := plotter.XYs{{X: 1, Y: 37.5}, {X: 25, Y: 62.5}, {X: 100, Y: 62.5}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFiguresOfNothingButFailuresAreDrawn(t *testing.T) {
	l := capacityLayout(nil, gapJob{0, "5", results.Unknown}, gapJob{1, "9", results.Unknown})
	for _, figure := range []*chart.Figure{l.gapFigure(), l.returnFigure(), l.timeFigure()} {
		wantInDrawing(t, figure, "a job failed here")
	}
	wantInDrawing(t, l.gapDistribution(), "mine")
	wantInDrawing(t, l.profile(), "mine")
}

func TestFiguresWithNothingToShowAreLeftOut(t *testing.T) {
	l := capacityLayout(nil, gapJob{0, "5", 0}, gapJob{1, "9", 0})
	for i, figure := range []*chart.Figure{l.gapFigure(), l.gapDistribution(), l.noiseFigure(), l.printedFigure(), l.printedTimeFigure()} {
		if figure != nil {
			t.Errorf("figure %d, %s, is drawn", i, figure.Name)
		}
	}
}

func TestPrintedReturnsAreRelativeToExactOnes(t *testing.T) {
	l := capacityLayout(&manifest.Printed{Heading: "ES", Value: []string{"206", "97", "NA"}}, gapJob{0, "5", 0}, gapJob{1, "9", 0.5}, gapJob{2, "15", 0})
	figure := l.printedFigure()
	const widened = 3.2 // 3%, and a thirtieth of the range
	if y := figure.Plot.Y; math.Abs(y.Max-widened) > 1e-9 || math.Abs(y.Min+widened) > 1e-9 {
		t.Errorf("the axis runs from %g to %g, want ±%g", y.Min, y.Max, widened)
	}
	wantInDrawing(t, figure, "ES at capacity 15 is printed as NA")
}
