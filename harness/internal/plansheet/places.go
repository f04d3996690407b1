package plansheet

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
)

// ReadPlaces returns the knapsacks that a sheet gives each of a problem's items, and the doubts
// about the sheet. The column of knapsacks decides, and a count that differs from it is a doubt.
func ReadPlaces(
	path string, p *problem.Problem, labels []string,
) (places [][]model.Place, doubts []error, err error) {
	r, err := newReader(path, p, `the column "`+model.PlanKnapsackColumn+`"`,
		func(names []string) bool { return slices.Contains(names, model.PlanKnapsackColumn) })
	if err != nil {
		return nil, nil, err
	}
	column, err := r.Column(model.PlanKnapsackColumn)
	if err != nil {
		return nil, nil, err
	}
	parsePlaces := model.PlacesParser(labels)
	places = make([][]model.Place, len(r.counts.Counts))
	for i, row := range r.Rows {
		own, err := parsePlaces(r.Cell(row, column).Text)
		copies := 0
		for _, place := range own {
			copies += place.Copies
		}
		before := len(r.counts.Order)
		if copies > 0 {
			err = r.takeCount(i, float64(copies))
		}
		if err != nil {
			return nil, nil, r.Place(row.Line, column).Errorf("%v", err)
		}
		if len(r.counts.Order) > before { // else the row is no item, or places none
			places[r.counts.Order[before]] = own
		}
		r.compareCount(row, copies)
	}
	return places, r.Doubts, nil
}

// compareCount doubts a row whose count is not the number of copies that it places.
func (r *reader) compareCount(row input.Row, copies int) {
	column := slices.Index(r.Header, input.PlanCountColumn)
	cell := r.Cell(row, column)
	if cell.Text == "" || r.counts.Named(r.name(row)) == nil && row.StartsAsSummary() {
		return
	}
	if count, err := cell.NumberOrTruth(); err != nil || count != float64(copies) {
		r.Doubts = append(r.Doubts, r.Place(row.Line, column).Errorf(
			"is not used, since %s decides, and that places %d", model.PlanKnapsackColumn, copies))
	}
}
