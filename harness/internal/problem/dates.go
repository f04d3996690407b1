package problem

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/stochknap/skp/harness/internal/input"
)

// This file reads the columns start, end and date of a log.

const settleDateOrder = `write date_order = "day-first" or "month-first" in [history]`

// isMissingDate also knows what Slurm and pandas write for a time that has not come.
func isMissingDate(text string) bool {
	return isMissing(text) || slices.Contains([]string{"unknown", "none", "nat"}, strings.ToLower(text))
}

// findDateOrders returns the orders of day and month that the log's dates leave possible. Rows that
// no item takes count too, since they were written in the same way.
func (l *eventLog) findDateOrders() ([]input.DateOrder, error) {
	if l.dateOrder != "" {
		return []input.DateOrder{l.dateOrder}, nil
	}
	possible := slices.Clone(dateOrders)
	settledBy := ""
	for _, row := range l.sheet.Rows {
		for _, column := range []int{l.starts, l.ends, l.dates} {
			if column < 0 {
				continue
			}
			cell := l.sheet.Cell(row, column)
			moment, err := cell.Moment()
			if err != nil { // reported if an item takes the row
				continue
			}
			possible = slices.DeleteFunc(possible, func(o input.DateOrder) bool { return !moment.Allows(o) })
			if len(possible) == 0 {
				return nil, l.sheet.Place(row.Line, column).Errorf("%v has day and month in "+
					"another order than %s; write all dates in the same way", cell, settledBy)
			}
			if len(possible) == 1 && settledBy == "" {
				settledBy = fmt.Sprintf("%v in row %d", cell, row.Line)
			}
		}
	}
	return possible, nil
}

// moment reads a cell, which is then valid in all of the log's orders.
func (l *eventLog) moment(row input.Row, column int) (input.Moment, error) {
	cell := l.sheet.Cell(row, column)
	moment, err := cell.Moment()
	if err != nil && isMissingDate(cell.Text) {
		err = fmt.Errorf("%w; %s", err, skipAdvice)
	} else if err == nil && !moment.Allows(l.orders[0]) {
		err = fmt.Errorf("%v is no date with date_order = %q", cell, l.orders[0])
	}
	if err != nil {
		return moment, l.sheet.Place(row.Line, column).Errorf("%v", err)
	}
	return moment, nil
}

// duration returns the time from a row's start to its end, and whether either has a time of day.
func (l *eventLog) duration(row input.Row) (length float64, hasTime bool, err error) {
	start, err := l.moment(row, l.starts)
	if err != nil {
		return 0, false, err
	}
	end, err := l.moment(row, l.ends)
	if err != nil {
		return 0, false, err
	}
	lengthIn := func(order input.DateOrder) float64 {
		from, to := start.Time(order), end.Time(order)
		if !start.HasDate && to.Before(from) {
			to = to.Add(24 * time.Hour)
		}
		return input.InUnit(from, to, l.notation.unit)
	}
	length = lengthIn(l.orders[0])
	fault := ""
	switch {
	case start.HasDate != end.HasDate:
		fault = "the end %v and the start %v must both have a date, or both be times of day"
	case start.HasZone != end.HasZone:
		fault = "the end %v and the start %v must both have a time zone, or neither"
	case length != lengthIn(l.orders[len(l.orders)-1]):
		fault = "the time until %v from %v depends on the order of day and month, " +
			"which no date of the log shows; " + settleDateOrder
	case length < 0:
		fault = "the end %v is before the start %v"
	default:
		return length, start.HasTime || end.HasTime, nil
	}
	return 0, false, l.sheet.Place(row.Line, l.ends).Errorf(
		fault, l.sheet.Cell(row, l.ends), l.sheet.Cell(row, l.starts))
}

// inOrderOfDate returns the events by date. Those of the same date keep their order.
func (l *eventLog) inOrderOfDate(events []event) ([]event, error) {
	if l.dates < 0 {
		return events, nil
	}
	var sorted []event
	for _, order := range l.orders {
		other := slices.Clone(events)
		slices.SortStableFunc(other, func(a, b event) int {
			return a.date.Time(order).Compare(b.date.Time(order))
		})
		sameRow := func(a, b event) bool { return a.line == b.line }
		if sorted != nil && !slices.EqualFunc(sorted, other, sameRow) {
			return nil, l.sheet.Place(0, l.dates).Errorf("the order of the rows depends on that "+
				"of day and month, which no date of the log shows; %s", settleDateOrder)
		}
		sorted = other
	}
	return sorted, nil
}

// dateOf reads a row's date, which is nil if the log has none.
func (l *eventLog) dateOf(row input.Row) (*input.Moment, error) {
	if l.dates < 0 {
		return nil, nil
	}
	date, err := l.moment(row, l.dates)
	if err == nil && !date.HasDate {
		cell := l.sheet.Cell(row, l.dates)
		err = l.sheet.Place(row.Line, l.dates).Errorf("%v is a time of day without a date", cell)
	}
	return &date, err
}
