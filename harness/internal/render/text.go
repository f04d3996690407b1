// Package render turns answers, explanations and sweeps into text, CSV and figures. It solves
// nothing. The tables and figures of a whole study are in package report.
package render

import (
	"fmt"
	"math"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers"
)

// The significant digits of a value, alone and when its accuracy follows it.
const (
	fullDigits       = 9
	digitsWithMargin = 7
)

// Text writes an answer for a person.
func Text(p *problem.Problem, a *model.Answer) string {
	var lines []model.Line
	if a.Instance != "" {
		lines = append(lines, model.Line{Label: "instance", Text: a.Instance})
	}
	lines = append(lines, model.Line{Label: "model", Text: a.Model})
	if a.Solver != "" {
		lines = append(lines, model.Linef("solver", "%s, %s", a.Solver,
			table.Time(a.Elapsed.Seconds())))
		lines = append(lines, model.Line{Label: "status", Text: statusText(a)})
	}
	digits := fullDigits
	margin := table.Margin(a.Value, a.Accuracy)
	if margin != "" {
		digits = digitsWithMargin
	}
	if !a.NoDecision {
		lines = append(lines, model.Line{Label: a.Goal.Label(),
			Text: table.Readable(a.Value, digits) + margin})
	}
	lines = append(lines, listLines("conflict", a.Conflict)...)
	familyLines, decision := a.Details.Describe(p.Names)
	lines = append(lines, familyLines...)
	lines = append(lines, listLines("breaks", a.Violations)...)
	lines = append(lines, sourceLines(a.Sources)...)
	if a.Simulation != nil {
		lines = append(lines, simulationLines(a.Simulation)...)
	}
	if a.State != nil {
		lines = append(lines, a.State.Lines(p.Names, digits)...)
	}

	var b strings.Builder
	for _, line := range lines {
		fmt.Fprintf(&b, "%-16s %s\n", line.Label, table.OneLine(line.Text))
	}
	if decision.Header != nil {
		b.WriteString("\n" + decision.Text())
	}
	b.WriteString(explanationText(p.Names, a.Explanation))
	return b.String()
}

// listLines returns a line for each text, with the label on the first.
func listLines(label string, texts []string) []model.Line {
	var lines []model.Line
	for _, text := range texts {
		lines = append(lines, model.Line{Label: label, Text: text})
		label = ""
	}
	return lines
}

func statusText(a *model.Answer) string {
	switch {
	case a.Status == solvers.Infeasible:
		return "infeasible: the rules cannot all hold"
	case a.NoDecision:
		return string(a.Status) + ": found no decision that meets the rules, " +
			"though there may be one"
	case a.Status == solvers.Optimal:
		return "optimal"
	case a.Status == solvers.Heuristic:
		return "heuristic: not proven optimal"
	case a.Bound() == nil:
		return "limit: stopped early, not proven optimal"
	}
	bound := *a.Bound()
	text := "limit: the optimum is " + a.Goal.Word("at most ", "at least ") +
		table.Readable(bound, fullDigits)
	if a.Value != 0 {
		text += ", " + table.Percent(a.Goal.Merit(bound-a.Value)/math.Abs(a.Value)) +
			a.Goal.Word(" more", " less")
	}
	return text
}

// sourceLines shows what was read, so that a wrong sheet, column or unit stands out.
func sourceLines(sources model.Sources) []model.Line {
	const mostShown = 8
	var sheets, kinds []string
	for _, sheet := range sources.Sheets {
		sheets = append(sheets, fmt.Sprintf("%q of %s", sheet.Sheet, sheet.File))
	}
	for _, kind := range sources.Kinds {
		kinds = append(kinds, kindText(kind, sources.Unit))
	}
	shortened := func(texts []string) []string {
		if len(texts) <= mostShown+1 {
			return texts
		}
		rest := fmt.Sprintf("and %d more, which --format json lists", len(texts)-mostShown)
		return append(texts[:mostShown], rest)
	}
	return append(listLines("sheet", shortened(sheets)),
		listLines("observations", shortened(kinds))...)
}

func kindText(kind model.Kind, unit string) string {
	name := kind.Kind
	if name == "" {
		name = strings.TrimSpace(kind.File + " " + kind.Column)
	}
	rows := "rows"
	if kind.Rows == 1 {
		rows = "row"
	}
	text := strings.TrimSpace(fmt.Sprintf("%s: %d %s, least %s, median %s, greatest %s %s",
		name, kind.Rows, rows,
		table.Short(kind.Least), table.Short(kind.Median), table.Short(kind.Greatest), unit))
	if r := kind.Ratio; r != nil {
		text += fmt.Sprintf("; %s to %s times %q, median %s",
			table.Short(r.Least), table.Short(r.Greatest), kind.Estimate, table.Short(r.Median))
	}
	if kind.Shift != 0 {
		text += "; then shifted by " + table.Short(kind.Shift)
	}
	return text
}

func simulationLines(s *model.Simulation) []model.Line {
	lines := []model.Line{
		model.Linef("simulated", "%s, 95%% interval %s to %s, %d runs", table.Short(s.Mean),
			table.Short(s.Low), table.Short(s.High), s.Samples),
		model.Linef("overflowed in", "%s of the runs", table.Percent(s.Overflow)),
	}
	var quantiles []string
	for _, q := range s.Quantiles {
		quantiles = append(quantiles, table.Percent(q.Level)+": "+table.Short(q.Value))
	}
	// A return that never varies has no quantiles worth reading.
	if quantiles != nil && s.Low < s.High {
		lines = append(lines, model.Line{Label: "return quantiles",
			Text: strings.Join(quantiles, "   ")})
	}
	return lines
}
