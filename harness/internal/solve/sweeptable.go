package solve

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers"
)

// Text writes a sweep for a person.
func (s *Sweep) Text() string {
	t := table.Table{Header: []string{s.Key, "status", "expected return", "at most", "P(overflow)", "enters", "leaves"}}
	var reasons string
	for _, point := range s.Points {
		var value, bound, risk string
		if point.HasValue() {
			value = table.Number(point.Answer.Value, digitsWithMargin) + table.Margin(point.Answer.Value, point.Answer.Accuracy)
		}
		if point.Status() == solvers.Limit && point.Answer.UpperBound != nil {
			bound = table.Number(*point.Answer.UpperBound, digitsWithMargin)
		}
		probability, accuracy, known := point.Risk()
		if known {
			risk = table.Short(probability) + table.Margin(probability, accuracy)
		}
		enters, leaves := entersAndLeaves(point.Changes, maxNamedInText)
		t.Add(point.Setting, string(point.Status()), value, bound, risk, enters, leaves)
		if point.reason() != "" {
			reasons += table.OneLine(fmt.Sprintf("%s=%s: %s", s.Key, point.Setting, point.reason())) + "\n"
		}
	}
	return t.Trimmed().Text() + reasons
}

// CSV writes a sweep for a spreadsheet, with a row for each point.
func (s *Sweep) CSV() []byte {
	t := table.Table{Header: []string{
		table.Guarded(s.Key), "status", "value", "accuracy", "upper_bound", "overflow_probability", "overflow_accuracy", "enters", "leaves", "reason",
	}}
	for _, point := range s.Points {
		var value, valueAccuracy, bound, risk, riskAccuracy string
		if point.HasValue() {
			value = numberCell(&point.Answer.Value)
			valueAccuracy = numberCell(&point.Answer.Accuracy)
		}
		if point.Answer != nil {
			bound = numberCell(point.Answer.UpperBound)
		}
		probability, accuracy, known := point.Risk()
		if known {
			risk = numberCell(&probability)
			riskAccuracy = numberCell(&accuracy)
		}
		setting := point.Setting
		_, isNumber := point.number()
		if !isNumber {
			setting = table.Guarded(setting)
		}
		enters, leaves := entersAndLeaves(point.Changes, math.MaxInt)
		t.Add(setting, string(point.Status()), value, valueAccuracy, bound, risk, riskAccuracy,
			table.Guarded(enters), table.Guarded(leaves), table.Guarded(point.reason()))
	}
	return t.CSV()
}

// reason says why the point has no plan, or is "" if it has one.
func (p Point) reason() string {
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

// number returns the point's setting, if that is a finite number.
func (p Point) number() (float64, bool) {
	x, err := strconv.ParseFloat(p.Setting, 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}
