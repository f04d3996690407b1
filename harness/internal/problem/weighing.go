package problem

import (
	"cmp"
	"maps"
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/forecast"
)

// This file turns the rows that items take into a forecast.Log, which gives their weights.

// maxScaledRows limits memory, since each distinct estimate has its own copy of its kind's rows.
const maxScaledRows = 50_000_000

// rowUse says which rows an item takes. It is the zero value for an item with its own weight.
type rowUse struct {
	observed *observations
	estimate float64 // 0 if the log has none
}

// loggedWeight stands at an item's key "weight" if the history gives it.
type loggedWeight struct {
	observed    *observations
	weight      dist.Dist
	least, mean float64
}

// weighing is what a log gives to the items of a problem.
type weighing struct {
	uses    []rowUse
	log     *forecast.Log
	weights map[rowUse]*loggedWeight
}

// weigh returns the items' weights, or nil after a fault. The problems of a sweep share them.
func (x *kindIndex) weigh(uses []rowUse, shift float64, history *input.Table) *weighing {
	if history.Err() != nil {
		return nil
	}
	if w := x.log.latest; w != nil && w.log.Shift == shift && slices.Equal(w.uses, uses) {
		return w
	}
	w := &weighing{uses: uses, weights: map[rowUse]*loggedWeight{}}
	rows := 0
	for _, use := range uses {
		if use.observed != nil && w.weights[use] == nil {
			w.weights[use] = &loggedWeight{observed: use.observed}
			rows += len(use.observed.events)
		}
	}
	if rows > maxScaledRows {
		history.Failf("estimate", "the items' different estimates times their rows make %d weights, "+
			"and the limit is %d; round the estimates, or take fewer rows", rows, maxScaledRows)
		return nil
	}
	var err error
	if w.log, err = x.forecastLog(uses, shift); err != nil {
		history.Fail(err)
		return nil
	}
	for i, weight := range w.log.Weights() {
		logged := w.weights[uses[i]]
		if logged == nil || logged.weight != nil {
			continue
		}
		logged.weight = weight
		logged.least, _ = weight.Support()
		logged.mean = weight.Moments().Mean
		if logged.least < 0 {
			history.Failf("shift", "makes a weight negative: the least is then %g", logged.least)
			return nil
		}
	}
	x.log.latest = w
	return w
}

// forecastLog returns the rows that some item takes, in order of date.
func (x *kindIndex) forecastLog(uses []rowUse, shift float64) (*forecast.Log, error) {
	log := &forecast.Log{Items: make([]forecast.Source, len(uses)), Shift: shift}
	numbers := map[*observations]int{} // of the kinds, in the order of their first use
	var events []event
	number := func(kind *observations) int {
		if _, known := numbers[kind]; !known {
			numbers[kind] = len(numbers)
			events = append(events, kind.events...)
		}
		return numbers[kind]
	}
	for i, use := range uses {
		kind := forecast.NotLogged
		if use.observed == x.log.all && x.log.by != "" {
			kind = forecast.Pooled
		} else if use.observed != nil {
			kind = number(use.observed)
		}
		log.Items[i] = forecast.Source{Kind: kind, Estimate: use.estimate}
	}
	if x.unseen != nil {
		for _, name := range slices.Sorted(maps.Keys(x.kinds)) {
			if x.kinds[name].hasEvents() {
				number(x.kinds[name])
			}
		}
		events = slices.Clone(x.log.all.events)
	}

	kindOfLine := make([]int, x.log.sheet.Rows[len(x.log.sheet.Rows)-1].Line+1)
	for kind, number := range numbers {
		for _, row := range kind.rows {
			kindOfLine[row.Line] = number
		}
	}
	slices.SortFunc(events, func(a, b event) int { return cmp.Compare(a.line, b.line) })
	events, err := x.log.inOrderOfDate(events)
	log.Events = make([]forecast.Event, len(events))
	for i, e := range events {
		log.Events[i] = forecast.Event{Kind: kindOfLine[e.line], Weight: e.weight, Estimate: e.estimate}
	}
	return log, err
}
