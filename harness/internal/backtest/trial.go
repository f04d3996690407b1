package backtest

import (
	"context"
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/forecast"
)

// copies returns the item of each copy in a plan that takes its weight from the log. Pooled items
// come last, so that they do not take a row that an item of its kind needs. The list is cut off
// once it is longer than the log, since such a plan cannot be tried anyway.
func (r *replay) copies(counts []int) []int {
	var ofKinds, pooled []int
	for item, count := range counts {
		room := len(r.log.Events) + 1 - len(ofKinds) - len(pooled)
		own := slices.Repeat([]int{item}, min(count, room))
		switch r.log.Items[item].Kind {
		case forecast.NotLogged:
		case forecast.Pooled:
			pooled = append(pooled, own...)
		default:
			ofKinds = append(ofKinds, own...)
		}
	}
	return append(ofKinds, pooled...)
}

// unusedRows hands out each row of a log at most once. It looks at kinds and positions, never at
// weights, so the rows of a trial are a fair sample.
type unusedRows struct {
	byKind map[int][]int // in order; those at the front may be used or past
	used   []bool
}

func newUnusedRows(events []forecast.Event) *unusedRows {
	u := &unusedRows{byKind: map[int][]int{}, used: make([]bool, len(events))}
	for row, event := range events {
		u.byKind[event.Kind] = append(u.byKind[event.Kind], row)
		u.byKind[forecast.Pooled] = append(u.byKind[forecast.Pooled], row)
	}
	return u
}

// take returns the earliest unused row of each of the kinds, from start up to but not including
// end. If there are too few, it takes none. The start must not fall from one call to the next.
func (u *unusedRows) take(kinds []int, start, end int) (rows []int, ok bool) {
	passed := map[int]int{}
	for _, kind := range kinds {
		queue, i := u.byKind[kind], passed[kind]
		for i < len(queue) && (queue[i] < start || u.used[queue[i]]) {
			i++
		}
		if i == len(queue) || queue[i] >= end {
			for _, row := range rows {
				u.used[row] = false
			}
			return nil, false
		}
		u.used[queue[i]] = true
		rows = append(rows, queue[i])
		passed[kind] = i + 1
	}
	for kind, count := range passed {
		u.byKind[kind] = u.byKind[kind][count:]
	}
	return rows, true
}

// try carries out a plan as often as the rows from its point to the next one allow, and returns the
// means over these trials. The first trial may reach further, so that a plan with a rare kind is
// tried too. The outcome is nil if the rest of the log does not suffice for that.
func (r *replay) try(
	ctx context.Context, load model.Triable, unused *unusedRows, point, next int,
) (*Outcome, error) {
	items := r.copies(load.Counts())
	kinds := make([]int, len(items))
	for i, item := range items {
		kinds[i] = r.log.Items[item].Kind
	}
	var trials []Outcome
	for end := len(r.log.Events); ; end = next {
		rows, ok := unused.take(kinds, point, end)
		if !ok {
			break
		}
		trial, err := load.Try(ctx, r.weights(items, rows))
		if err != nil {
			return nil, err
		}
		trials = append(trials, Outcome{
			Figures: Figures{OverflowProbability: trial.Overflow, Value: trial.Value},
			Weight:  trial.Weight, Capacity: trial.Capacity, Trials: 1,
		})
		if len(items) == 0 {
			break // the plan takes no rows, so all trials would be the same
		}
	}
	if trials == nil {
		return nil, nil
	}
	return new(meanOutcome(trials)), nil
}

// weights returns, by item, what each copy weighed, given the item and the row of each.
func (r *replay) weights(items, rows []int) [][]float64 {
	weights := make([][]float64, len(r.log.Items))
	for i, item := range items {
		event, estimate := r.log.Events[rows[i]], r.log.Items[item].Estimate
		weight := event.Weight
		if estimate != 0 && event.Estimate != 0 {
			weight *= estimate / event.Estimate
		}
		weights[item] = append(weights[item], weight+r.log.Shift)
	}
	return weights
}
