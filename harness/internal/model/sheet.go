package model

import "github.com/stochknap/skp/harness/internal/input"

// SheetForm is what a model reads in a sheet of items, beyond a number or a distribution for each
// of its ItemKeys. Models that read their sheets alike share one.
type SheetForm struct {
	Columns    []SheetColumn // those of the ItemKeys that need more than the default
	Hints      []ColumnHint
	References []ColumnReference

	// Warning says what the sheet and its problem leave unsaid, or returns "". It may be nil.
	Warning func(problem *input.Table, hasColumn func(key string) bool) string
	// WarningKeys are the keys of the problem whose presence Warning looks at.
	WarningKeys []string
}

// SheetColumn says how a sheet gives one key of an item.
type SheetColumn struct {
	Key     string
	Aliases []string // other headers for it
	Text    bool     // its cells are not numbers

	// RefuseMisspelt makes a header that is near Key an error, if the sheet lacks the column.
	// It is for a column whose loss nothing else would reveal.
	RefuseMisspelt bool

	// Private is for a Key that sheets for other models may use as an ordinary word. Only a problem
	// that names a model with this form reads the column.
	Private bool

	// IsMeant is for a Key that sheets also use as an ordinary word, and reports whether the cells
	// show that it is the key. If it is nil, the header alone shows that.
	// The items' names are in nameColumn, which is negative if there are none.
	IsMeant func(sheet *input.Sheet, column, nameColumn int) bool
	// The advice on a column with an IsMeant that is ignored, because of its cells or because the
	// problem's model does not have the key.
	IfNotMeant, IfOtherModel string
}

// ColumnHint is advice on an ignored column whose header looks meant for the solver.
type ColumnHint struct {
	Headers string // separated by spaces, each in lower case and without separators of its own
	Advice  string
}

// ColumnReference says that each table of a list may name a column of numbers at a key.
// Before the model reads the problem, a Column takes the place of that name.
type ColumnReference struct{ List, Key string }

// Column is a column of the sheet of items; see ColumnReference.
type Column struct {
	Name    string
	Numbers []float64 // one for each item; an empty cell is 0
}

// List is a list of named tables that a sheet may give instead, as it may the items.
type List struct {
	Key, SheetKey string
	Keys          []string // of one table

	// ReadSheet returns a table for each row, and the place of a path such as "2.capacity". The
	// place of "" is the sheet's file. Of the Reading, it may use only the Table and Sheet.
	ReadSheet func(*Reading) (rows []any, locate func(path string) input.Place)
}
