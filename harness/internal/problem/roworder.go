package problem

import (
	"slices"
	"time"

	"github.com/stochknap/skp/harness/internal/input"
)

// This file finds logs whose rows are not in the order of time, as when an export has the newest
// first. Only a backtest depends on the order.

// DoubtOfOrder returns a warning if the history names no date, and the log has columns of dates of
// which none rises down the file. Otherwise it returns nil.
func (p *Problem) DoubtOfOrder() error {
	log := p.history
	if log == nil || log.dates >= 0 {
		return nil
	}
	const mostCompared = 200 // since every pair is
	var rows []input.Row
	for i := 0; i < len(log.all.rows); i += 1 + len(log.all.rows)/mostCompared {
		rows = append(rows, log.all.rows[i])
	}
	suspect := -1
	for column := range log.sheet.Header {
		dates := log.datesIn(rows, column)
		if 2*len(dates) <= len(rows) {
			continue
		}
		if slices.ContainsFunc(dateOrders, func(o input.DateOrder) bool { return rise(dates, o) }) {
			return nil
		}
		if suspect < 0 || column == log.ends {
			suspect = column
		}
	}
	if suspect < 0 {
		return nil
	}
	return log.sheet.Place(0, suspect).Errorf("the rows are not in the order of these dates, "+
		"so plans may be tried on events before their own; write date = %q in [history]",
		log.sheet.Title(suspect))
}

// datesIn returns the cells of a column that are dates.
func (l *eventLog) datesIn(rows []input.Row, column int) []input.Moment {
	var dates []input.Moment
	for _, row := range rows {
		if date, err := l.sheet.Cell(row, column).Moment(); err == nil && date.HasDate {
			dates = append(dates, date)
		}
	}
	return dates
}

// rise reports whether the dates can be read in that order of day and month, and at most a tenth
// of all pairs then have the later one first. That allows for tasks that overtake each other.
func rise(dates []input.Moment, order input.DateOrder) bool {
	var times []time.Time
	pairs, reversed := 0, 0
	for _, date := range dates {
		if !date.Allows(order) {
			return false
		}
		next := date.Time(order)
		for _, above := range times {
			if above.After(next) {
				reversed++
			}
		}
		pairs += len(times)
		times = append(times, next)
	}
	return 10*reversed <= pairs
}
