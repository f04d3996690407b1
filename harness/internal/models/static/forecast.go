package static

import (
	"context"
	"fmt"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/newevents"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/forecast"
	"github.com/stochknap/skp/solvers/static"
)

// newEvents keeps what an instance has worked out about new events, for all its answers.
type newEvents struct {
	model      newevents.Once[*forecast.Model]
	calibrated newevents.Once[static.Problem]
}

func readCalibrate(r *model.Reading, p static.Problem) bool {
	return newevents.ReadCalibrate(r, forecast.Sampled(p), p.Guarantee)
}

func (in *instance) fitted() (*forecast.Model, error) {
	return in.newEvents.model.Get(func() (*forecast.Model, error) {
		return forecast.Fit(in.problem, in.log)
	})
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
	return in.newEvents.calibrated.Get(func() (static.Problem, error) {
		return fit.Calibrated(context.Background())
	})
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
		a.Warnings = append(a.Warnings, newevents.NoForecast(err))
		return
	}
	a.Forecast = &model.Forecast{OverflowProbability: f.OverflowProbability, Value: f.Value}
	a.Details.(*details).forecast = a.Forecast

	limit := in.problem.MaxOverflowProbability
	if in.problem.Model != static.Chance || !newevents.Exceeds(f, limit) {
		return
	}
	warning := fmt.Sprintf("on new events the forecast risk is %s, above the limit of %g",
		newevents.RiskText(f.OverflowProbability), limit)
	a.Warnings = append(a.Warnings, warning+newevents.Advice(in.calibrate, in.problem.Guarantee))
}

func (d *details) forecastLines() []model.Line {
	var lines []model.Line
	if f := d.forecast; f != nil {
		text := "P(overflow) " + newevents.RiskText(f.OverflowProbability)
		if d.problem.Model != static.Chance {
			text += ", expected return " + table.Short(f.Value)
		}
		lines = append(lines, model.Linef("forecast", "%s on new events", text))
	}
	if c := d.calibration; c != nil {
		text := "where this plan returns " + table.Short(c.Value)
		if c.Limit != nil {
			text = "with the limit tightened to " + table.Number(*c.Limit, 2)
		}
		lines = append(lines, newevents.CalibrationLines(text)...)
	}
	return lines
}
