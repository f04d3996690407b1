package backtest

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/forecast"
)

// plan is what one method chose at one point.
type plan struct {
	failure  error // why there is no plan
	load     model.Triable
	status   solvers.Status
	onRows   Figures
	forecast *Figures // nil if the answer has none
	pooled   bool     // an item took all rows, since none of its kind was among them
}

// planAt solves the problem as it would have stood after so many rows.
func (r *replay) planAt(ctx context.Context, point int, calibrate bool) plan {
	if ctx.Err() != nil {
		return plan{failure: ctx.Err()}
	}
	past, pooled := r.before(point)
	instance, err := r.logged.WithLog(past, calibrate)
	if err != nil {
		return plan{failure: err}
	}
	then := *r.problem
	then.Instance = instance
	answer, err := r.solver.Answer(ctx, &then, r.Settings)
	if err != nil {
		return plan{failure: err}
	}
	if answer.NoDecision {
		return plan{failure: errors.New("no plan was found that meets the rules and the limit")}
	}
	load, ok := answer.Details.(model.Triable)
	if !ok {
		return plan{failure: Error(fmt.Sprintf("a plan of %s cannot be tried on a log", answer.Model))}
	}
	risk, _ := load.Risk()
	made := plan{
		load: load, status: answer.Status, onRows: Figures{risk, answer.Value}, pooled: pooled,
	}
	if answer.Forecast != nil {
		made.forecast = &Figures{answer.Forecast.OverflowProbability, answer.Forecast.Value}
	}
	if divided, ok := load.(model.Divided); ok {
		onRows, onNewEvents := divided.RiskOfEach()
		made.onRows.OverflowProbability = onRows
		if made.forecast != nil {
			made.forecast.OverflowProbability = onNewEvents
		}
	}
	return made
}

// before returns the log that a plan at the point may see. An item whose kind has no row in it
// takes all its rows, and pooled says whether there is such an item.
func (r *replay) before(point int) (past *forecast.Log, pooled bool) {
	start := 0
	if r.Window != All {
		start = point - r.Window
	}
	past = new(*r.log)
	past.Events = slices.Clip(r.log.Events[start:point])
	past.Items = slices.Clone(r.log.Items)
	seen := map[int]bool{forecast.Pooled: true, forecast.NotLogged: true}
	for _, event := range past.Events {
		seen[event.Kind] = true
	}
	for i, source := range past.Items {
		if !seen[source.Kind] {
			past.Items[i].Kind = forecast.Pooled
			pooled = true
		}
	}
	return past, pooled
}
