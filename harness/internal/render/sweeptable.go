package render

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/harness/internal/whatif"
	"github.com/stochknap/skp/solvers"
)

// SweepText writes a sweep for a person.
func SweepText(s *whatif.Sweep) string {
	t := table.Table{Header: []string{s.Key, "status", s.Goal.Label(),
		s.Goal.Word("at most", "at least"), "P(overflow)", "enters", "leaves"}}
	var reasons string
	digits := distinguishingDigits(s.Points)
	for _, point := range s.Points {
		var value, bound, risk string
		if point.HasValue() {
			value = table.Readable(point.Answer.Value, digits) +
				table.Margin(point.Answer.Value, point.Answer.Accuracy)
		}
		if point.Status() == solvers.Limit && point.Answer.Bound() != nil {
			bound = table.Readable(*point.Answer.Bound(), digits)
		}
		probability, accuracy, known := point.Risk()
		if known {
			risk = table.Short(probability) + table.Margin(probability, accuracy)
		}
		enters, leaves := entersAndLeaves(point.Changes, maxNamedInText)
		t.Add(point.Setting, string(point.Status()), value, bound, risk, enters, leaves)
		if whyNoPlan(point) != "" {
			reasons += table.OneLine(fmt.Sprintf("%s=%s: %s", s.Key, point.Setting,
				whyNoPlan(point))) + "\n"
		}
	}
	return t.Trimmed().Text() + reasons
}

// distinguishingDigits returns enough digits to show that neighbouring values differ, where they do
// so by more than their accuracy.
func distinguishingDigits(points []whatif.Point) int {
	digits := digitsWithMargin
	for i := 1; i < len(points); i++ {
		if !points[i-1].HasValue() || !points[i].HasValue() {
			continue
		}
		a, b := points[i-1].Answer, points[i].Answer
		rounding := math.Pow10(-digitsInCSV) * math.Abs(a.Value)
		differ := math.Abs(a.Value-b.Value) > a.Accuracy+b.Accuracy+rounding
		for differ && digits < digitsInCSV &&
			table.Readable(a.Value, digits) == table.Readable(b.Value, digits) {
			digits++
		}
	}
	return digits
}

// SweepCSV writes a sweep for a spreadsheet, with a row for each point.
func SweepCSV(s *whatif.Sweep) []byte {
	t := table.Table{Header: []string{
		table.Guarded(s.Key), "status", "value", "accuracy", s.Goal.Word("upper_bound", "lower_bound"),
		"overflow_probability", "overflow_accuracy", "enters", "leaves", "reason",
	}}
	for _, point := range s.Points {
		var value, valueAccuracy, bound, risk, riskAccuracy string
		if point.HasValue() {
			value = numberCell(&point.Answer.Value)
			valueAccuracy = numberCell(&point.Answer.Accuracy)
		}
		if point.Answer != nil {
			bound = numberCell(point.Answer.Bound())
		}
		probability, accuracy, known := point.Risk()
		if known {
			risk = numberCell(&probability)
			riskAccuracy = numberCell(&accuracy)
		}
		setting := point.Setting
		_, isNumber := numericSetting(point)
		if !isNumber {
			setting = table.Guarded(setting)
		}
		enters, leaves := entersAndLeaves(point.Changes, math.MaxInt)
		t.Add(setting, string(point.Status()), value, valueAccuracy, bound, risk, riskAccuracy,
			table.Guarded(enters), table.Guarded(leaves), table.Guarded(whyNoPlan(point)))
	}
	return t.CSV()
}

// whyNoPlan says why the point has no plan, or is "" if it has one.
func whyNoPlan(p whatif.Point) string {
	switch {
	case p.Answer == nil:
		return p.Failure
	case p.Status() == solvers.Infeasible:
		return "these cannot all hold: " + strings.Join(p.Answer.Conflict, "; ")
	case p.Answer.NoDecision:
		return "found no plan that meets the rules, though there may be one"
	}
	return ""
}

// numericSetting returns the point's setting, if that is a finite number.
func numericSetting(p whatif.Point) (float64, bool) {
	x, err := strconv.ParseFloat(p.Setting, 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}
