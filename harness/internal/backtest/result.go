package backtest

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/stop"
	"github.com/stochknap/skp/solvers"
)

// Result is a backtest. Its JSON is public; docs/reference/json.md describes it.
type Result struct {
	Model       string   `json:"model"`
	Rows        int      `json:"rows"`
	Window      int      `json:"window,omitempty"` // 0 for all earlier rows
	Points      int      `json:"points"`
	Finished    int      `json:"finished"` // fewer than Points after a time limit or Ctrl-C
	Limit       *float64 `json:"max_overflow_probability,omitempty"`
	PerKnapsack bool     `json:"per_knapsack,omitempty"` // each risk is a mean over several knapsacks
	Plain       Method   `json:"plain"`
	Calibrated  Method   `json:"calibrated"`
	Warnings    []string `json:"warnings,omitempty"`
}

// Method is how the plans with or without calibration did. Its figures are means over the plans
// that were tried, each counting equally. They are nil if there is no such plan.
type Method struct {
	Name     string    `json:"-"`
	Tried    int       `json:"tried"`
	OnRows   *Figures  `json:"on_rows,omitempty"`
	Forecast *Figures  `json:"forecast,omitempty"` // nil unless every plan has one
	Outcome  *Outcome  `json:"outcome,omitempty"`
	Interval []float64 `json:"interval,omitempty"` // 95%, of the outcome's overflow probability
	Plans    []Plan    `json:"plans"`
}

// Plan is what a method did at one point.
type Plan struct {
	After    int            `json:"after"` // so many rows of the log
	Error    string         `json:"error,omitempty"`
	Status   solvers.Status `json:"status,omitempty"`
	Counts   []int          `json:"counts,omitempty"`
	OnRows   *Figures       `json:"on_rows,omitempty"`
	Forecast *Figures       `json:"forecast,omitempty"`
	Outcome  *Outcome       `json:"outcome,omitempty"` // nil if the plan could not be tried
}

// Figures are a risk and a return, whether claimed or observed.
type Figures struct {
	OverflowProbability float64 `json:"overflow_probability"`
	Value               float64 `json:"value"`
}

// Outcome is what happened on later rows, on average.
type Outcome struct {
	Figures
	Weight   float64 `json:"total_weight"`
	Capacity float64 `json:"capacity"`
	Trials   int     `json:"trials"`
}

// Methods returns both methods, the plain one first.
func (r *Result) Methods() []*Method { return []*Method{&r.Plain, &r.Calibrated} }

// result tries the plans and sums them up. That goes on for a moment after ctx ends.
func (r *replay) result(ctx context.Context, points []int, plans [][methods]plan) (*Result, error) {
	finishing, cancel := stop.WithGrace(ctx)
	defer cancel()
	result := &Result{
		Model: r.problem.Model, Rows: len(r.log.Events), Points: len(points) - 1,
		Window: max(r.Window, 0),
		Plain:  Method{Name: "plain"}, Calibrated: Method{Name: "calibrated"},
	}
	result.Limit = limitOf(r.problem.Instance)
	_, result.PerKnapsack = r.problem.Instance.(model.Placer)
	unused := [methods]*unusedRows{newUnusedRows(r.log.Events), newUnusedRows(r.log.Events)}
	for i, pair := range plans {
		var tried [methods]Plan
		var err error
		for m, made := range pair {
			tried[m] = made.record(points[i])
			if made.failure == nil && err == nil {
				tried[m].Outcome, err = r.try(
					finishing, made.load, unused[m], points[i], points[i+1])
			}
		}
		if err != nil && finishing.Err() != nil && i > 0 {
			break
		}
		if err != nil {
			return nil, err
		}
		for m, method := range result.Methods() {
			method.Plans = append(method.Plans, tried[m])
		}
		result.Finished++
	}
	for _, method := range result.Methods() {
		method.summarise()
	}
	if result.Plain.Tried+result.Calibrated.Tried == 0 {
		return nil, cmp.Or(ctx.Err(), plans[0][plain].failure,
			error(Error("the log has too few later rows to try any plan on")))
	}
	result.Warnings = warnings(result, plans[:result.Finished])
	if doubt := r.problem.DoubtOfOrder(); doubt != nil {
		result.Warnings = append(result.Warnings, doubt.Error())
	}
	return result, nil
}

func (p plan) record(point int) Plan {
	if p.failure != nil {
		return Plan{After: point, Error: p.failure.Error()}
	}
	return Plan{
		After: point, Status: p.status, Counts: p.load.Counts(),
		OnRows: &p.onRows, Forecast: p.forecast,
	}
}

// limitOf returns a problem's limit on the risk, or nil if it has none.
func limitOf(in model.Instance) *float64 {
	keys, items := model.Keys{}, make([]model.Keys, in.Size())
	for i := range items {
		items[i] = model.Keys{}
	}
	in.Write(keys, items)
	if given, ok := keys["max_overflow_probability"].(float64); ok {
		return &given
	}
	return nil
}

func (m *Method) summarise() {
	var onRows, forecasts []Figures
	var outcomes []Outcome
	for _, plan := range m.Plans {
		if plan.Outcome == nil {
			continue
		}
		onRows = append(onRows, *plan.OnRows)
		outcomes = append(outcomes, *plan.Outcome)
		if plan.Forecast != nil {
			forecasts = append(forecasts, *plan.Forecast)
		}
	}
	m.Tried = len(outcomes)
	if m.Tried == 0 {
		return
	}
	m.OnRows = new(meanFigures(onRows))
	if len(forecasts) == m.Tried {
		m.Forecast = new(meanFigures(forecasts))
	}
	m.Outcome = new(meanOutcome(outcomes))
	low, high := interval(outcomes)
	m.Interval = []float64{low, high}
}

func meanFigures(all []Figures) Figures {
	var sum Figures
	for _, figures := range all {
		sum.OverflowProbability += figures.OverflowProbability
		sum.Value += figures.Value
	}
	count := float64(len(all))
	return Figures{OverflowProbability: sum.OverflowProbability / count, Value: sum.Value / count}
}

// meanOutcome gives each outcome the same weight, whatever its trials, and adds up the trials.
// Otherwise small plans, which are tried more often, would count for more.
func meanOutcome(outcomes []Outcome) Outcome {
	var mean Outcome
	var figures []Figures
	for _, outcome := range outcomes {
		figures = append(figures, outcome.Figures)
		mean.Weight += outcome.Weight
		mean.Capacity += outcome.Capacity
		mean.Trials += outcome.Trials
	}
	mean.Figures = meanFigures(figures)
	mean.Weight /= float64(len(outcomes))
	mean.Capacity /= float64(len(outcomes))
	return mean
}

// warnings says what the figures leave out or rest on.
func warnings(result *Result, plans [][methods]plan) []string {
	var all []string
	if result.Finished < result.Points {
		all = append(all, fmt.Sprintf("stopped after %d of the %d points, "+
			"so the figures cover only the earlier part of the log", result.Finished, result.Points))
	}
	pooled := 0
	for _, pair := range plans {
		if pair[plain].pooled {
			pooled++
		}
	}
	if pooled > 0 {
		all = append(all, fmt.Sprintf("at %d of the %d points, an item had no rows of its kind to "+
			"plan from, and took those of all kinds", pooled, len(plans)))
	}
	for _, method := range result.Methods() {
		all = append(all, method.warnings()...)
	}
	return all
}

func (m *Method) warnings() []string {
	var failed, untried, unproven, empty int
	var firstFailure string
	for _, plan := range m.Plans {
		switch {
		case plan.Error != "":
			failed++
			firstFailure = cmp.Or(firstFailure, plan.Error)
		case plan.Outcome == nil:
			untried++
		case slices.Max(plan.Counts) == 0:
			empty++
		case plan.Status == solvers.Limit:
			unproven++
		}
	}
	var all []string
	note := func(count int, text string) {
		if count > 0 {
			all = append(all, fmt.Sprintf("%d of the %d %s plans %s", count, len(m.Plans), m.Name, text))
		}
	}
	note(failed, "could not be made, and are left out: "+firstFailure)
	note(untried, "are left out, since too few later rows of their kinds remain")
	note(empty, "took nothing, and so could not run over")
	note(unproven, "are the best found within --node-limit, and not proven optimal")
	return all
}
