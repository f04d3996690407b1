package results

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/model"
)

// rowOf returns a sound row that was simulated 10,000 times, after a change.
func rowOf(change func(*Row)) []Row {
	job := &manifest.Job{Instance: &manifest.Instance{}, Entry: &manifest.Entry{Settings: model.Settings{Samples: 10_000}}}
	row := Row{
		Instance: "a", Solver: "b", Status: "limit", Job: job, Repeat: 1,
		Value: 100, Optimum: Unknown, UpperBound: 104, OwnBound: 104, Estimate: 100.2, Low: 99.9, High: 100.5,
	}
	change(&row)
	return []Row{row}
}

// No correct solver or simulator makes these rows, so they cannot be staged through the command.
func TestTheGateFailsOnWhatCannotBeRight(t *testing.T) {
	same := func(*Row) {}
	simulated := func(mean, half Number) func(*Row) {
		return func(r *Row) {
			r.Estimate = mean
			r.Low = mean - half
			r.High = mean + half
		}
	}
	for name, c := range map[string]struct {
		stored, fresh func(*Row)
		want          string
	}{
		"nothing wrong":                   {same, same, ""},
		"halved returns":                  {same, simulated(50, 0.15), "implausibly far"},
		"a dropped penalty":               {same, simulated(101.5, 0.3), "implausibly far"},
		"four standard errors":            {same, simulated(100.6, 0.3), ""},
		"a rare loss that never happened": {same, simulated(100.1, 0), ""},
		"as implausible as when stored":   {simulated(110, 0), simulated(110, 0), ""},
		"a bound below a stored value":    {func(r *Row) { r.Value = 100.01 }, func(r *Row) { r.OwnBound = 100.005 }, "upper bound 100.005 is below 100.01"},
		"a false proof beside a true one": {same, func(r *Row) { r.Status, r.Optimum, r.Gap = "optimal", 101, 0.0099 }, "is called optimal"},
	} {
		found := strings.Trim(fmt.Sprint(Compare(rowOf(c.stored), rowOf(c.fresh), Limits{Tolerance: 0.01}).Regressions), "[]")
		if !strings.Contains(found, c.want) || c.want == "" && found != "" {
			t.Errorf("%s: the gate says %q, want %q", name, found, c.want)
		}
	}
}
