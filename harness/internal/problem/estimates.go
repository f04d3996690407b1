package problem

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
)

// This file reads the estimates of a log's rows and of the items.

// estimateOf returns a row's estimate, which is 0 if the log has none.
func (l *eventLog) estimateOf(row input.Row, weight float64) (float64, error) {
	if l.estimates < 0 {
		return 0, nil
	}
	cell := l.sheet.Cell(row, l.estimates)
	estimate, err := cell.Number()
	switch {
	case err != nil && isMissing(cell.Text):
		err = fmt.Errorf("%w; %s", err, skipAdvice)
	case err != nil:
	case estimate <= 0:
		err = fmt.Errorf("an estimate must be above 0, not %g, since the row's weight is divided "+
			`by it; correct it, or empty the cell and write missing = "skip"`, estimate)
	case math.IsInf(weight/estimate, 0):
		err = fmt.Errorf("the estimate %g is too small to divide the row's weight by", estimate)
	}
	if err != nil {
		return 0, l.sheet.Place(row.Line, l.estimates).Errorf("%v", err)
	}
	return estimate, nil
}

// itemEstimate returns an item's estimate, which is 0 if the log has none.
func (l *eventLog) itemEstimate(item *input.Table) float64 {
	if l.estimates < 0 {
		return 0
	}
	key := estimateKey
	if !item.Has(key) {
		key = estimateCellKey
	}
	if !item.Has(key) {
		item.Failf("", "has no weight and no estimate; give it the key estimate, "+
			"or a cell in the column %q of a sheet of items; if that column has another header, "+
			`write columns = { estimate = "your header" }`, l.sheet.Title(l.estimates))
		return 0
	}
	estimate := item.Number(key)
	if estimate <= 0 {
		item.Failf(key, "an estimate must be above 0, not %g; "+
			"for an item that weighs nothing, give the weight 0", estimate)
	}
	return estimate
}

// ratios returns each event's weight ÷ estimate.
func (o *observations) ratios() []float64 {
	ratios := make([]float64, len(o.events))
	for i, e := range o.events {
		ratios[i] = e.weight / e.estimate
	}
	return ratios
}

// estimateHeader matches the name of a column that may hold estimates, unless otherHeader matches
// it too, as it does "planned start".
var (
	estimateHeader = regexp.MustCompile(`estimat|planned|expected|scheduled|booked|budget|` +
		`forecast|predicted|story_?points|time_?limit|(^|[^a-z])(est|plan)([^a-z]|$)`)
	otherHeader = regexp.MustCompile(`start|finish|date|remaining|cost|price|` +
		`(^|[^a-z])(end|in|out|at|on|by|id|day|week|year)$`)
)

// warnOfUnusedEstimates names a column that looks like estimates, since plans that use them are
// far more reliable.
func (r *reading) warnOfUnusedEstimates(log *eventLog) {
	if log.estimates >= 0 {
		return
	}
	for column, name := range log.sheet.Header {
		isUsed := column == log.values || name == log.by ||
			slices.Contains([]int{log.starts, log.dates}, column)
		if isUsed || !estimateHeader.MatchString(name) || otherHeader.MatchString(name) {
			continue
		}
		hasQuantity := slices.ContainsFunc(log.all.rows, func(row input.Row) bool {
			text := log.sheet.Cell(row, column).Text
			return input.LooksNumeric(text) || input.LooksLikeDuration(text)
		})
		if hasQuantity {
			r.Warn(log.sheet.Place(0, column).Errorf("looks like an estimate and is not used; "+
				"if the items have estimates too, write estimate = %q in [history]",
				log.sheet.Title(column)))
			return
		}
	}
}
