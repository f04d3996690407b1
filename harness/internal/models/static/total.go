package static

import (
	"context"
	"math"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/static"
)

// defaultLevels are those of the total's quantiles, unless others are asked for.
var defaultLevels = []float64{0.05, 0.5, 0.95, 0.99}

const (
	// exactDigits shows a point of a lattice whole, without the rounding of its sum.
	exactDigits = 12
	// roughDigits is the most digits of a number that is not exact.
	roughDigits = 6
)

// Summarise implements model.Summariser.
func (d *details) Summarise(ctx context.Context, levels []float64) (model.Details, error) {
	if d.solution.Counts == nil {
		return d, nil
	}
	if len(levels) == 0 {
		levels = defaultLevels
	}
	total, err := static.Total(ctx, *d.problem, d.solution.Counts, levels...)
	if err != nil {
		return nil, err
	}
	summarised := *d
	summarised.total = &total
	summarised.independent, summarised.independentErr = claimOfIndependence(ctx, d.problem, d.solution.Counts)
	return &summarised, nil
}

// Compact frees the curve of the total weight, which Plot then computes again.
func (d *details) Compact() {
	if d.total != nil {
		d.total.Curve = static.Curve{}
	}
}

type totalFields struct {
	Mean            float64         `json:"mean"`
	SD              float64         `json:"sd"`
	Quantiles       []quantileField `json:"quantiles"`
	ExpectedOverrun float64         `json:"expected_overrun"`
	OverrunAccuracy float64         `json:"overrun_accuracy"`
}

type quantileField struct {
	Level    float64  `json:"level"`
	Value    *float64 `json:"value"` // nil if it is infinite
	Accuracy float64  `json:"accuracy"`
}

func (d *details) totalFields() *totalFields {
	if d.total == nil {
		return nil
	}
	f := &totalFields{Mean: d.total.Mean, SD: d.total.SD, ExpectedOverrun: d.total.ExpectedExcess, OverrunAccuracy: d.total.ExcessError}
	for _, q := range d.total.Quantiles {
		field := quantileField{Level: q.Level, Accuracy: q.Error}
		if !math.IsInf(q.Weight, 0) {
			field.Value = &q.Weight
		}
		f.Quantiles = append(f.Quantiles, field)
	}
	return f
}

func (d *details) totalLines() []model.Line {
	if d.total == nil {
		return nil
	}
	overrun := model.Line{Label: "expected overrun",
		Text: d.inUnit(supported(d.total.ExpectedExcess, d.total.ExcessError, roughDigits))}
	if d.total.SD == 0 {
		return []model.Line{overrun, model.Linef("total weight", "always %s",
			d.inUnit(table.Readable(d.total.Mean, exactDigits)))}
	}
	var quantiles []string
	for _, q := range d.total.Quantiles {
		quantiles = append(quantiles, table.Readable(100*q.Level, exactDigits)+"%: "+quantileText(q))
	}
	return []model.Line{
		overrun,
		model.Linef("total weight", "mean %s, standard deviation %s",
			d.inUnit(table.Short(d.total.Mean)), d.inUnit(table.Short(d.total.SD))),
		{Label: "total quantiles", Text: d.inUnit(strings.Join(quantiles, "   "))},
	}
}

// inUnit follows a weight with the problem's unit, if it has one.
func (d *details) inUnit(weight string) string { return strings.TrimSpace(weight + " " + d.unit) }

func quantileText(q static.Quantile) string {
	switch {
	case math.IsInf(q.Weight, 0):
		return "unbounded"
	case q.Error == 0:
		return supported(q.Weight, 0, digitsOfExact(q.Weight))
	}
	return supported(q.Weight, q.Error, exactDigits-1)
}

// digitsOfExact returns the digits that show an exact total whole. One whose decimals do not end,
// such as minutes in hours, is rounded, but to no fewer than three decimals.
func digitsOfExact(x float64) int {
	if table.Rounded(x, exactDigits-2) == table.Rounded(x, exactDigits) {
		return exactDigits
	}
	beforePoint := int(math.Log10(math.Abs(x))) + 1
	return min(max(roughDigits, beforePoint+3), exactDigits)
}

// supported writes x with at most so many digits, and so few that the truth is within one unit of the last.
// If that would leave fewer than two digits, or drop some before the point, it writes the error too.
func supported(x, accuracy float64, most int) string {
	if accuracy == 0 {
		return table.Readable(x, most)
	}
	if accuracy >= math.Abs(x) && x >= 0 {
		return "at most " + table.Readable(roundedUp(x+accuracy), 2)
	}
	first := math.Floor(math.Log10(math.Abs(x)))
	last := math.Ceil(math.Log10(2 * accuracy))
	digits := min(int(first-last)+1, most)
	size, word := table.Magnitude(x)
	// Before a word such as "million", the last digit may stand for more than 1.
	decimals := digits - 1 - int(first-math.Round(math.Log10(size)))
	if word != "" && digits >= 2 && decimals >= 0 {
		return strconv.FormatFloat(x/size, 'f', min(decimals, roughDigits-1), 64) + word
	}
	if digits < 2 || last > 0 {
		unit := math.Pow(10, last-1)
		rounded := math.Round(x/unit) * unit
		return table.Readable(rounded, exactDigits) + " ± " + table.Readable(roundedUp(accuracy+math.Abs(rounded-x)), 2)
	}
	const smallestPlain = -7 // the exponent below which table.Readable writes one
	if first < smallestPlain {
		return strconv.FormatFloat(x, 'e', digits-1, 64)
	}
	return strconv.FormatFloat(x, 'f', max(digits-1-int(first), 0), 64)
}

// roundedUp raises a positive number to two digits.
func roundedUp(x float64) float64 {
	const leastUnit = 1e-300
	unit := max(math.Pow(10, math.Floor(math.Log10(x))-1), leastUnit)
	return math.Ceil(x/unit) * unit
}
