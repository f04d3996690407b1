package static

import (
	"context"
	"fmt"
	"sync"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/guarantee"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/forecast"
	"github.com/stochknap/skp/solvers/static"
)

const calibrateKey = "calibrate"

// forecastDigits is few, since a forecast is no more accurate.
const forecastDigits = 3

// newEvents keeps what an instance has worked out about new events, for all its answers.
type newEvents struct {
	fitting sync.Once
	model   *forecast.Model
	fitErr  error

	calibrating  sync.Once
	calibrated   static.Problem
	calibrateErr error
}

func readCalibrate(r *model.Reading, p static.Problem) bool {
	calibrate, ok := r.Raw(calibrateKey).(bool)
	if r.Has(calibrateKey) && !ok {
		r.Failf(calibrateKey, "must be true or false")
	}
	if calibrate && !forecast.Sampled(p) {
		r.Warnf(calibrateKey, "is not used, since no weight comes from observations or scenarios")
		return false
	}
	if calibrate && p.Guarantee != static.NoGuarantee {
		r.Failf(calibrateKey, guarantee.NotCalibrated)
	}
	return calibrate
}

func (in *instance) fitted() (*forecast.Model, error) {
	e := &in.newEvents
	e.fitting.Do(func() { e.model, e.fitErr = forecast.Fit(in.problem, in.log) })
	return e.model, e.fitErr
}

// posed returns the problem that solvers get: the calibrated one, if that is asked for.
func (in *instance) posed() (static.Problem, error) {
	if !in.calibrate {
		return in.problem, nil
	}
	fit, err := in.fitted()
	if err != nil {
		return static.Problem{}, err
	}
	// The work is bounded and serves every job, so no job's deadline may cut it short.
	e := &in.newEvents
	e.calibrating.Do(func() { e.calibrated, e.calibrateErr = fit.Calibrated(context.Background()) })
	return e.calibrated, e.calibrateErr
}

// calibration is a load's score in the calibrated problem.
type calibration struct {
	Limit               *float64 `json:"max_overflow_probability,omitempty"`
	OverflowProbability float64  `json:"overflow_probability"`
	Value               float64  `json:"value"`

	solution static.Solution
}

// answerWithForecast takes a solution of the posed problem. The answer's value and risk are those
// on the rows, and its status, bound and feasibility those in the posed problem.
func (in *instance) answerWithForecast(
	ctx context.Context, posed *static.Problem, s static.Solution,
) (*model.Answer, error) {
	a := in.answer(posed, s)
	if a.NoDecision || !forecast.Sampled(in.problem) {
		return a, nil
	}
	if in.calibrate {
		onRows := s
		var err error
		if onRows.Evaluation, err = static.Evaluate(ctx, in.problem, s.Counts); err != nil {
			return nil, err
		}
		onRows.Feasible = s.Feasible
		infeasible := a.Infeasible
		a = in.answer(posed, onRows)
		if infeasible != nil {
			a.Infeasible = fmt.Errorf("in the calibrated problem, %w", infeasible)
		}
		c := &calibration{OverflowProbability: s.OverflowProbability, Value: s.Value, solution: s}
		if posed.Model == static.Chance {
			c.Limit = &posed.MaxOverflowProbability
		} else {
			a.Posed = &model.Score{Value: s.Value, Accuracy: s.Error}
		}
		a.Details.(*details).calibration = c
	}
	in.addForecast(ctx, a, s.Counts)
	return a, nil
}

// addForecast adds the forecast, or a warning that says why there is none.
func (in *instance) addForecast(ctx context.Context, a *model.Answer, counts []int) {
	var f forecast.Forecast
	fit, err := in.fitted()
	if err == nil {
		// It is brief, and an answer that was found in time should not lack it.
		f, err = fit.Forecast(context.WithoutCancel(ctx), counts)
	}
	if err != nil {
		a.Warnings = append(a.Warnings, fmt.Sprintf("there is no forecast for new events: %v", err))
		return
	}
	a.Forecast = &model.Forecast{OverflowProbability: f.OverflowProbability, Value: f.Value}
	a.Details.(*details).forecast = a.Forecast

	limit := in.problem.MaxOverflowProbability
	if in.problem.Model != static.Chance || f.OverflowProbability <= limit+2*f.SamplingError {
		return
	}
	warning := fmt.Sprintf("on new events the forecast risk is %s, above the limit of %g",
		table.Number(f.OverflowProbability, forecastDigits), limit)
	if !in.calibrate && in.problem.Guarantee == static.NoGuarantee {
		warning += "; set calibrate = true to plan for new events"
	}
	a.Warnings = append(a.Warnings, warning)
}

func (d *details) forecastLines() []model.Line {
	var lines []model.Line
	if f := d.forecast; f != nil {
		text := "P(overflow) " + table.Number(f.OverflowProbability, forecastDigits)
		if d.problem.Model != static.Chance {
			text += ", expected return " + table.Short(f.Value)
		}
		lines = append(lines, model.Linef("forecast", "%s on new events", text))
	}
	if c := d.calibration; c != nil {
		text := "for new events, where this plan returns " + table.Short(c.Value)
		if c.Limit != nil {
			text = "for new events, with the limit tightened to " + table.Number(*c.Limit, 2)
		}
		lines = append(lines,
			model.Line{Label: "calibrated", Text: text},
			model.Line{Text: "status and bound are about that problem; the other figures are on the rows"},
			model.Line{Text: "a statistical claim, not a proof: it assumes that new events are like the rows"})
	}
	return lines
}
