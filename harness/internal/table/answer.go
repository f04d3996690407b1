package table

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/solvers"
)

// Answer writes an answer for a person.
func Answer(p *problem.Problem, a *solve.Answer) string {
	var b strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&b, "%-16s %s\n", label, OneLine(fmt.Sprintf(format, args...)))
	}
	if a.Instance != "" {
		line("instance", "%s", a.Instance)
	}
	line("model", "%s", a.Model)
	if a.Solver != "" {
		line("solver", "%s, %s", a.Solver, Time(results.Number(a.Elapsed.Seconds())))
		line("status", "%s", status(a))
	}
	digits := 9
	if margin(a.Value, a.Accuracy) != "" {
		digits = 7
	}
	line("expected return", "%s%s", number(a.Value, digits), margin(a.Value, a.Accuracy))
	if a.OverflowProbability != nil {
		line("P(overflow)", "%.6g%s", *a.OverflowProbability, margin(*a.OverflowProbability, *a.OverflowAccuracy))
	}
	if a.Feasible != nil && !*a.Feasible {
		line("feasible", "no: the limit is %g", p.Static.MaxOverflowProbability)
	}
	if a.FirstItem != nil {
		line("first action", "%s", insertOrStop(p, *a.FirstItem))
	}
	if s := a.Simulation; s != nil {
		line("simulated", "%s, 95%% interval %s to %s, %d runs", short(s.Mean), short(s.Low), short(s.High), s.Samples)
		line("overflowed in", "%s of the runs", Percent(results.Number(s.Overflow)))
		var quantiles []string
		for _, q := range s.Quantiles {
			quantiles = append(quantiles, fmt.Sprintf("%s: %s", Percent(results.Number(q.Level)), short(q.Value)))
		}
		if quantiles != nil {
			line("quantiles", "%s", strings.Join(quantiles, "   "))
		}
	}
	if s := a.State; s != nil && a.Markov != nil {
		line("in that state", "%s %s, worth %s", s.Action, p.Name(s.Type-1), number(s.Value, digits))
		line("after that type", "%s, worth %s", s.AfterAction, number(*s.AfterValue, digits))
	} else if s != nil {
		line("in that state", "%s, worth %s", insertOrStop(p, s.Item), number(s.Value, digits))
	}
	if t := decision(p, a); t.Header != nil {
		b.WriteString("\n" + t.Text())
	}
	return b.String()
}

func number(x float64, digits int) string { return results.Number(x).Format(digits) }

func status(a *solve.Answer) string {
	switch {
	case a.Status == solvers.Optimal:
		return "optimal"
	case a.Status == solvers.Heuristic:
		return "heuristic: not proven optimal"
	case a.UpperBound == nil:
		return "limit: stopped early, not proven optimal"
	case a.Value <= 0:
		return fmt.Sprintf("limit: the optimum is at most %s", number(*a.UpperBound, 9))
	}
	return fmt.Sprintf("limit: the optimum is at most %s, %s more", number(*a.UpperBound, 9), Percent(results.Number(*a.UpperBound/a.Value-1)))
}

// margin shows an accuracy that affects the digits printed.
func margin(value, accuracy float64) string {
	if accuracy <= 1e-7*value || accuracy == 0 {
		return ""
	}
	return fmt.Sprintf(" ± %.2g", accuracy)
}

func insertOrStop(p *problem.Problem, item int) string {
	if item == 0 {
		return "stop"
	}
	return "insert " + p.Name(item-1)
}

func decision(p *problem.Problem, a *solve.Answer) (t Table) {
	switch p.Family {
	case problem.Static:
		t.Header = []string{"item", "count"}
		for i, count := range a.Counts {
			if count > 0 || len(a.Counts) <= 20 {
				t.Add(p.Name(i), strconv.Itoa(count))
			}
		}
		if left := len(a.Counts) - len(t.Rows); left > 0 {
			t.Note = fmt.Sprintf("None of the other %d.", left)
		}
	case problem.Burglar:
		t.Header = []string{"held from", "below", "action"}
		from := 0.0
		for _, s := range a.Burglar.Stretches {
			t.Add(short(from), short(s.Below), insertOrStop(p, s.Item+1))
			from = s.Below
		}
		t.Add(short(from), "", "stop")
	case problem.Markov:
		t.Header = []string{"item", "value", "on arrival", "then continue below"}
		for i, stretches := range a.Markov.OnArrival {
			var words string
			for _, s := range stretches {
				words += fmt.Sprintf("%v below %s, ", s.Action, short(s.Below))
			}
			t.Add(p.Name(i), short(a.Values[i]), words+"else retire", short(a.ContinueBelow[i]))
		}
	}
	return t
}
