package problem

import (
	"fmt"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// This file serves the tables of a problem that refer to a column of its sheet of items.

// referredColumns returns the names of those columns, one a line.
func referredColumns(t *input.Table) string {
	var names string
	for _, reference := range columnReferences {
		for _, referrer := range t.Tables(reference.List) {
			names += input.ColumnName(referrer.TextOr(reference.Key, "")) + "\n"
		}
	}
	return names
}

// fillReferences returns the problem with a model.Column in place of each such name.
func (s *itemSheet) fillReferences(t *input.Table) *input.Table {
	filled := t
	for _, reference := range columnReferences {
		for i, referrer := range t.Tables(reference.List) {
			if !referrer.Has(reference.Key) {
				continue
			}
			column := s.readColumn(referrer, reference.Key)
			if t.Err() != nil {
				return t
			}
			path := fmt.Sprintf("%s.%d.%s", reference.List, i+1, reference.Key)
			if t.IsTable(reference.List) { // a lone table stands for a list of one
				path = reference.List + "." + reference.Key
			}
			place := func() input.Place { return referrer.Place(reference.Key) }
			filled = filled.With(path, column, place)
		}
	}
	return filled
}

func (s *itemSheet) readColumn(referrer *input.Table, key string) model.Column {
	name := referrer.Text(key)
	column, err := s.Column(input.ColumnName(name))
	if err != nil {
		referrer.Fail(err)
		return model.Column{}
	}
	if column < 0 || s.Header[column] == "" {
		referrer.Failf(key, "%s has no column %s; %s", s.File.Path, input.Excerpt(name), input.Hint(input.ColumnName(name), s.Header))
		return model.Column{}
	}
	numbers := make([]float64, len(s.Rows))
	for i, row := range s.Rows {
		cell := s.Cell(row, column)
		if cell.Text == "" {
			continue
		}
		numbers[i], err = cell.NumberOrTruth()
		if err != nil {
			referrer.Fail(s.Place(row.Line, column).Errorf("%v", err))
			return model.Column{}
		}
	}
	return model.Column{Name: name, Numbers: numbers}
}
