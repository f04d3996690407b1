package static

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/static"
)

// histogramTop is the height of the bars on the axis of percentages, which leaves the upper half to
// the curve.
const histogramTop = 45

// Plot draws the chance of finishing within each total, over the shape of the total's distribution
// and beside the chosen items.
func (d *details) Plot(ctx context.Context, title string, names model.Names) (*chart.Figure, error) {
	if d.solution.Counts == nil {
		return nil, errors.New("there is no plan to draw")
	}
	total, err := d.totalWeight(ctx)
	if err != nil {
		return nil, err
	}
	moments := d.problem.Capacity.Moments()
	limit := capacity{mean: moments.Mean, exponential: moments.Variance > 0}
	h := newHistogram(total.Curve, limit)
	axis := "total weight"
	if d.unit != "" {
		axis += " in " + d.unit
	}
	f := chart.New("total", title, axis, "chance of finishing within the total")
	f.Histogram(h.columns, histogramTop, "totals that fit", "overflows: "+d.riskText())
	chart.Percentages(&f.Plot.Y)
	f.Plot.X.Min = h.left
	f.Plot.X.Max = h.right
	if h.showsCapacity {
		f.Upright(limit.mean, d.inUnit(limit.String()))
	} else {
		f.Note(fmt.Sprintf("The %s is outside the picture.", d.inUnit(limit.String())))
	}
	drawChance(f, h, total.SD)
	chart.Widen(&f.Plot.X)
	f.Note(d.caption(total))
	if d.problem.Model == static.Chance {
		f.Note(fmt.Sprintf("The limit on the risk is %s%%.", table.Short(100*d.problem.MaxOverflowProbability)))
	}
	if d.problem.Scenarios != nil {
		f.Note(fmt.Sprintf("The figures are exact only for the %s given.", table.Counted(len(d.problem.Scenarios), "scenario")))
	}
	if limit.exponential {
		f.Note("The capacity is exponential, so each total is shaded by its chance of overflowing.")
	}
	f.Beside(d.chosenItems(names))
	return f, nil
}

// drawChance draws the distribution function, and writes out the totals that planners quote.
func drawChance(f *chart.Figure, h *histogram, sd float64) {
	style := chart.LineStyle(0)
	style.Width = 1.8
	f.Label("chance of finishing within", f.Line(h.chanceWithin(), style))
	if sd == 0 {
		return
	}
	var marks plotter.XYs
	var tags []chart.Tag
	for _, percent := range []float64{50, 80, 95} {
		at := plotter.XY{X: h.quantile(percent / 100), Y: percent}
		// Four digits, and more for a narrow total, which keep the three marks apart.
		digits := 4 + int(max(math.Log10(math.Abs(at.X)/sd)-1, 0))
		if h.curve.Exact {
			digits = max(digits, digitsOfExact(at.X))
		}
		total := table.InWords(table.Rounded(at.X, digits), digits)
		text := fmt.Sprintf("%g%% within %s", percent, total)
		marks = append(marks, at)
		tags = append(tags, chart.Tag{At: at, Text: text, Left: true})
	}
	f.Marks(marks, chart.Dot)
	f.Tag(tags)
}

func (d *details) totalWeight(ctx context.Context) (static.TotalWeight, error) {
	if d.total != nil && d.total.Curve.Probabilities != nil {
		return *d.total, nil
	}
	return static.Total(ctx, *d.problem, d.solution.Counts)
}

func (d *details) riskText() string {
	const digits = 3
	const leastPercentage = 1e-6 // a smaller risk needs an exponent, and is clearer as a probability
	risk := d.solution.OverflowProbability
	if risk > 0 && risk < leastPercentage {
		return supported(risk, d.solution.OverflowError, digits)
	}
	if risk < 1 && table.Percent(risk) == table.Percent(1.0) {
		return "nearly 100%"
	}
	return supported(100*risk, 100*d.solution.OverflowError, digits) + "%"
}

func (d *details) caption(total static.TotalWeight) string {
	const digits = 4
	text := fmt.Sprintf("Expected return %s. ", supported(d.solution.Value, d.solution.Error, roughDigits))
	if total.SD == 0 {
		text += fmt.Sprintf("The total is always %s.", d.inUnit(table.InWords(total.Mean, exactDigits)))
	} else {
		text += fmt.Sprintf("The total has mean %s and standard deviation %s.",
			d.inUnit(table.Short(total.Mean)), d.inUnit(table.Readable(total.SD, digits)))
	}
	text += fmt.Sprintf(" Expected overrun %s.",
		d.inUnit(supported(total.ExpectedExcess, total.ExcessError, digits)))
	return text
}

// chosenItems lists the items taken, in the order of the file. If there are too many, it keeps
// those that weigh most.
func (d *details) chosenItems(names model.Names) chart.List {
	counts := d.solution.Counts
	weights := marginals(d.problem)
	var chosen []int
	meanWeight := make([]float64, len(counts))
	for i, count := range counts {
		if count > 0 {
			chosen = append(chosen, i)
			meanWeight[i] = float64(count) * weights[i].Moments().Mean
		}
	}
	list := chart.List{Heading: chart.ListRow{Name: fmt.Sprintf("items chosen: %d of %d", len(chosen), len(counts)), Number: "count"}}
	if len(chosen) > chart.MaxListRows {
		list.Footer = fmt.Sprintf("and %d more, none heavier", len(chosen)-chart.MaxListRows)
		slices.SortStableFunc(chosen, func(i, j int) int { return cmp.Compare(meanWeight[j], meanWeight[i]) })
		chosen = chosen[:chart.MaxListRows]
		slices.Sort(chosen)
	}
	for _, i := range chosen {
		list.Rows = append(list.Rows, chart.ListRow{Name: names.Of(i), Number: strconv.Itoa(counts[i])})
	}
	return list
}
