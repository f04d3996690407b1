package render

import (
	"fmt"
	"strings"

	"github.com/stochknap/skp/harness/internal/backtest"
	"github.com/stochknap/skp/harness/internal/table"
)

// BacktestText writes a backtest for a person.
func BacktestText(r *backtest.Result) string {
	seen := "all earlier rows"
	if r.Window > 0 {
		seen = "the last " + table.Counted(r.Window, "row")
	}
	var b strings.Builder
	fmt.Fprintf(&b, "%-16s %s\n", "log", table.Counted(r.Rows, "row"))
	fmt.Fprintf(&b, "%-16s at %s, each from %s\n", "planned",
		table.Counted(r.Finished, "point"), seen)
	if r.Limit != nil {
		fmt.Fprintf(&b, "%-16s %s\n", "limit", table.Percent(*r.Limit))
	}
	if r.PerKnapsack {
		fmt.Fprintf(&b, "%-16s %s\n", "risks", "of one knapsack, as a mean over those that are used")
	}

	risks := table.Table{Header: []string{
		"plans", "risk on the rows", "forecast", "ran over", "95% interval", "trials",
	}}
	values := table.Table{Header: []string{
		"plans", "return on the rows", "forecast", "reached", "mean weight", "of the capacity",
	}}
	var verdicts string
	for _, m := range r.Methods() {
		if m.Tried == 0 {
			verdicts += fmt.Sprintf("No %s plan could be tried.\n", m.Name)
			continue
		}
		var forecastRisk, forecastValue, filled string
		if m.Forecast != nil {
			forecastRisk = tenthsOfPercent(m.Forecast.OverflowProbability)
			forecastValue = roughly(m.Forecast.Value)
		}
		if m.Outcome.Capacity > 0 {
			filled = tenthsOfPercent(m.Outcome.Weight / m.Outcome.Capacity)
		}
		risks.Add(m.Name, tenthsOfPercent(m.OnRows.OverflowProbability), forecastRisk,
			tenthsOfPercent(m.Outcome.OverflowProbability),
			tenthsOfPercent(m.Interval[0])+" to "+tenthsOfPercent(m.Interval[1]),
			fmt.Sprint(m.Outcome.Trials))
		values.Add(m.Name, roughly(m.OnRows.Value), forecastValue, roughly(m.Outcome.Value),
			roughly(m.Outcome.Weight), filled)
		if r.Limit != nil {
			verdicts += fmt.Sprintf("The %s plans %s.\n", m.Name, verdict(m, *r.Limit))
		}
	}
	b.WriteString("\n" + risks.Trimmed().Text() + "\n" + values.Trimmed().Text())
	if verdicts != "" {
		b.WriteString("\n" + verdicts)
	}
	return b.String()
}

// verdict compares a method's interval with the limit.
func verdict(m *backtest.Method, limit float64) string {
	switch {
	case m.Interval[0] > limit:
		return "ran over more often than the limit allows, by more than chance explains"
	case m.Interval[1] <= limit:
		return "kept the limit"
	case m.Outcome.OverflowProbability > limit:
		return "ran over more often than the limit allows, but chance could explain that"
	}
	return "kept the limit in these trials, but the interval allows a risk above it"
}

// tenthsOfPercent writes a fraction to a tenth of a percent, unless that would hide a small one.
func tenthsOfPercent(fraction float64) string {
	if fraction > 0 && fraction < 0.001 {
		return table.Number(100*fraction, 1) + "%"
	}
	return fmt.Sprintf("%.1f%%", 100*fraction)
}

// roughly writes a mean over trials, which has few reliable digits.
func roughly(x float64) string {
	const digits = 4
	return table.Readable(table.Rounded(x, digits), digits)
}
