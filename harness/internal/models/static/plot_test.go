package static

import (
	"math"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

func TestTheShadedAreaIsTheRisk(t *testing.T) {
	cases := []struct {
		name   string
		weight dist.Dist
		count  int
		limit  capacity
		want   float64
	}{
		{"smooth", dist.Exponential{Mean: 1}, 2, capacity{mean: 3}, 4 * math.Exp(-3)},
		{"lumpy", dist.Empirical{Samples: []float64{0.1, 0.2}}, 3, capacity{mean: 0.3}, 7.0 / 8},
		{"fine lattice", dist.Empirical{Samples: []float64{0, 500, 501, 1000}}, 1, capacity{mean: 500}, 0.5},
		{"constant that fits", dist.Constant(2), 5, capacity{mean: 10}, 0},
		{"constant that overflows", dist.Constant(2), 6, capacity{mean: 10}, 1},
		{"empty", dist.Constant(2), 0, capacity{}, 0},
		{"exponential capacity", dist.Exponential{Mean: 1}, 2, capacity{mean: 3, exponential: true}, 7.0 / 16},
	}
	for _, c := range cases {
		p := static.Problem{Capacity: dist.Constant(c.limit.mean), Items: []static.Item{{Value: 1, Weight: c.weight}}}
		total, err := static.Total(t.Context(), p, []int{c.count})
		if err != nil {
			t.Fatal(c.name, err)
		}
		h := newHistogram(total.Curve, c.limit)
		var all, shaded float64
		for _, column := range h.columns {
			width := column.Right - column.Left
			if h.byValue {
				width = 1
			}
			all += width * column.Height
			shaded += width * column.Shaded
		}
		if !(math.Abs(all-1) <= 2*hiddenTail && math.Abs(shaded-c.want) <= 2*hiddenTail) {
			t.Errorf("%s: %g of %g is shaded, want %g of 1", c.name, shaded, all, c.want)
		}
	}
}

func TestTheCurveIsTheChanceOfFinishingWithinEachTotal(t *testing.T) {
	const mean = 2e7
	p := static.Problem{Capacity: dist.Constant(3 * mean),
		Items: []static.Item{{Value: 1, Weight: dist.Exponential{Mean: mean}}}}
	d := details{problem: &p, unit: "hours", solution: static.Solution{Counts: []int{2}}}
	total, err := d.totalWeight(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, point := range newHistogram(total.Curve, capacity{mean: 3 * mean}).chanceWithin() {
		x := max(point.X/mean, 0)
		if want := 100 * (1 - (1+x)*math.Exp(-x)); math.Abs(point.Y-want) > 0.1 {
			t.Errorf("the chance within %g is %g%%, want %g%%", point.X, point.Y, want)
		}
	}
	figure, err := d.Plot(t.Context(), "title", model.Names{"a"})
	if err != nil {
		t.Fatal(err)
	}
	svg, err := figure.Render("svg")
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]bool{
		"capacity 60 million hours": true, "50% within 33.57 million": true, "e+0": false,
	} {
		if strings.Contains(string(svg), text) != want {
			t.Errorf("whether the picture has %q should be %v", text, want)
		}
	}
}

func TestThePictureSaysHowManyItemsItLeavesOut(t *testing.T) {
	d := details{problem: &static.Problem{Capacity: dist.Constant(2000)}}
	for i := range 50 {
		d.problem.Items = append(d.problem.Items, static.Item{Value: 1, Weight: dist.Constant(i + 1)})
		d.solution.Counts = append(d.solution.Counts, min(i, 1))
	}
	figure, err := d.Plot(t.Context(), "title", make(model.Names, 50))
	if err != nil {
		t.Fatal(err)
	}
	svg, err := figure.Render("svg")
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]bool{"49 of 50": true, "and 19 more": true, ">item 21<": true, ">item 20<": false} {
		if strings.Contains(string(svg), text) != want {
			t.Errorf("whether the picture has %q should be %v", text, want)
		}
	}
}
