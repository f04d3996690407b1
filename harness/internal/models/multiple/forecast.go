package multiple

import (
	"context"
	"fmt"
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/newevents"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/forecast"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

// limitDigits is the number of significant digits of a tightened limit.
const limitDigits = 2

func (in *instance) sampled() bool {
	return len(in.problem.Knapsacks) > 0 && forecast.Sampled(in.problem.Static(0))
}

func (in *instance) readCalibrate(r *model.Reading) {
	in.calibrate = newevents.ReadCalibrate(r, in.sampled(), in.problem.Guarantee)
}

func (in *instance) fitted() (*forecast.Several, error) {
	return in.fit.Get(func() (*forecast.Several, error) {
		return forecast.FitSeveral(in.problem, in.log)
	})
}

// posed returns the instance that solvers get: the calibrated one, if that is asked for.
func (in *instance) posed() (*instance, error) {
	if !in.calibrate {
		return in, nil
	}
	return in.calibrated.Get(func() (*instance, error) {
		fit, err := in.fitted()
		if err != nil {
			return nil, err
		}
		// The work is bounded and serves every job, so no job's deadline may cut it short.
		p, err := fit.Calibrated(context.Background())
		if err != nil {
			return nil, err
		}
		return in.withProblem(p), nil
	})
}

// withProblem returns an instance whose problem differs in its weights and limits. It has no log.
func (in *instance) withProblem(p multiple.Problem) *instance {
	other := &instance{
		problem: p, unit: in.unit,
		names: in.names, knapsackNames: in.knapsackNames, constraintNames: in.constraintNames,
	}
	if in.packing != nil {
		other.packing = new(*in.packing)
		other.packing.MaxOverflowProbability = p.Knapsacks[0].MaxOverflowProbability
		other.packing.Items = slices.Clone(in.packing.Items)
		for i, item := range p.Items {
			other.packing.Items[i].Weight = item.Weight
		}
	}
	return other
}

// withForecast completes an answer of the posed instance. Its value and risks become those on the
// rows, while its status, bound and feasibility stay those in the posed problem.
func (in *instance) withForecast(ctx context.Context, a *model.Answer) (*model.Answer, error) {
	d, hasPlan := a.Details.(*details)
	if !hasPlan || !in.sampled() {
		return a, nil
	}
	if in.calibrate {
		onRows, err := multiple.Evaluate(ctx, in.problem, d.solution.Plan)
		if err != nil {
			return nil, err
		}
		posed := *d
		onRows.Feasible, onRows.Violations = posed.solution.Feasible, posed.solution.Violations
		d.instance, d.solution.Evaluation, d.calibration = in, onRows, &posed
		if d.packed != nil {
			d.packed = new(*d.packed)
			d.packed.Solution = d.solution
		}
		if in.problem.Model != static.Chance {
			a.Posed = &model.Score{Value: a.Value, Accuracy: a.Accuracy}
			scored := in.answer(d.solution)
			a.Value, a.Accuracy, a.Warnings = scored.Value, scored.Accuracy, scored.Warnings
		}
		if a.Infeasible != nil {
			a.Infeasible = fmt.Errorf("in the calibrated problem, %w", a.Infeasible)
		}
	}
	d.addForecast(ctx, a)
	return a, nil
}

// addForecast adds the forecast, or a warning that says why there is none.
func (d *details) addForecast(ctx context.Context, a *model.Answer) {
	var f forecast.PlanForecast
	fit, err := d.fitted()
	if err == nil {
		// It is brief, and an answer that was found in time should not lack it.
		f, err = fit.Forecast(context.WithoutCancel(ctx), d.solution.Plan)
	}
	if err != nil {
		a.Warnings = append(a.Warnings, newevents.NoForecast(err))
		return
	}
	d.forecast = &f
	a.Forecast = &model.Forecast{OverflowProbability: f.OverflowProbability, Value: f.Value}
	if d.problem.Model == static.Chance {
		a.Forecast.Value = a.Value // which is certain, and has the sign of a packing
		a.Warnings = append(a.Warnings, d.forecastWarnings()...)
	}
}

func (d *details) limitOf(load int) float64 {
	return d.problem.Knapsacks[d.solution.Plan[load].Knapsack].MaxOverflowProbability
}

// forecastWarnings counts the knapsacks whose forecast is above their limit, and names the worst.
func (d *details) forecastWarnings() []string {
	excess := func(n int) float64 { return d.forecast.Loads[n].OverflowProbability - d.limitOf(n) }
	above, worst := 0, 0
	for _, n := range d.used() {
		if newevents.Exceeds(d.forecast.Loads[n], d.limitOf(n)) {
			if above++; above == 1 || excess(n) > excess(worst) {
				worst = n
			}
		}
	}
	if above == 0 {
		return nil
	}
	warning := fmt.Sprintf("on new events the forecast risk is above the limit in %d of %s; "+
		"in %s it is %s, against %g", above, table.Counted(len(d.used()), "knapsack"),
		d.loadNames()[worst], newevents.RiskText(d.forecast.Loads[worst].OverflowProbability),
		d.limitOf(worst))
	return []string{warning + newevents.Advice(d.calibrate, d.problem.Guarantee)}
}

func (d *details) forecastLines() []model.Line {
	var lines []model.Line
	if f := d.forecast; f != nil {
		_, each := d.RiskOfEach()
		text := fmt.Sprintf("P(any overflow) %s, mean P(overflow) %s",
			newevents.RiskText(f.OverflowProbability), newevents.RiskText(each))
		if d.problem.Model != static.Chance {
			text += ", expected return " + table.Short(f.Value)
		}
		lines = append(lines, model.Linef("forecast", "%s on new events", text))
	}
	if d.calibration != nil {
		lines = append(lines, newevents.CalibrationLines(d.calibration.calibrationText())...)
	}
	return lines
}

// calibrationText is for the details of a calibrated problem.
func (d *details) calibrationText() string {
	if d.problem.Model != static.Chance {
		return "where this plan returns " + table.Short(d.solution.Value)
	}
	least, most := 1.0, 0.0
	for _, k := range d.problem.Knapsacks {
		least, most = min(least, k.MaxOverflowProbability), max(most, k.MaxOverflowProbability)
	}
	from, to := table.Number(least, limitDigits), table.Number(most, limitDigits)
	if from == to {
		return "with the limit tightened to " + from
	}
	return fmt.Sprintf("with the limits tightened to between %s and %s", from, to)
}

// addForecastColumn puts each knapsack's forecast before the last column, which lists the items.
func (d *details) addForecastColumn(t *table.Table) {
	if d.forecast == nil {
		return
	}
	at, loads := len(t.Header)-1, d.used()
	t.Header = slices.Insert(t.Header, at, "forecast")
	for r, row := range t.Rows {
		text := ""
		if row[0] != "" { // else the row goes on with the items of the one above
			text, loads = newevents.RiskText(d.forecast.Loads[loads[0]].OverflowProbability), loads[1:]
		}
		t.Rows[r] = slices.Insert(row, at, text)
	}
}

// calibratedFields is the score of a plan, or of one load, in the calibrated problem.
type calibratedFields struct {
	Limit               *float64 `json:"max_overflow_probability,omitempty"` // of a load
	OverflowProbability float64  `json:"overflow_probability"`
	Value               float64  `json:"value"`
}

// addForecastFields completes the JSON of the plan and of its loads.
func (d *details) addForecastFields(f *fields) {
	sign := 1.0
	if d.packing != nil {
		sign = -1
	}
	posed := d.calibration
	if posed != nil {
		s := posed.solution
		f.Calibrated = &calibratedFields{nil, s.OverflowProbability, sign*s.Value + 0}
	}
	for position, n := range d.used() {
		load := &f.Loads[position]
		if d.forecast != nil {
			own := d.forecast.Loads[n]
			load.Forecast = &model.Forecast{
				OverflowProbability: own.OverflowProbability, Value: sign * own.Value,
			}
		}
		if posed != nil {
			score := posed.solution.Loads[n]
			load.Calibrated = &calibratedFields{nil, score.OverflowProbability, sign * score.Value}
			if d.problem.Model == static.Chance {
				load.Calibrated.Limit = new(posed.limitOf(n))
			}
		}
	}
}
