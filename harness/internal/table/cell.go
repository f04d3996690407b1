package table

import "strings"

// CellKind says what a spreadsheet should take a cell for.
type CellKind int

// The kinds of cell.
const (
	TextCell     CellKind = iota // stays text, whatever it looks like
	NumberCell                   // Number holds it
	DurationCell                 // Number holds it in days
	DateCell                     // Text holds it in ISO 8601, with a space before any time
	LiteralCell                  // a date or a duration as the user typed it, which needs no guard
)

// Cell is a cell of a sheet that is written. The zero value is empty.
type Cell struct {
	Kind   CellKind
	Text   string // for CSV; a NumberCell without it is written from its Number
	Number float64
	Format string // how a workbook shows a NumberCell, such as "0.00%"; "" for the general format
}

// Numeric returns the cell of a number.
func Numeric(x float64) Cell { return Cell{Kind: NumberCell, Number: x} }

// Unguarded is the inverse of Guarded. It leaves any other text as it is.
func Unguarded(text string) string {
	if rest, found := strings.CutPrefix(text, "'"); found && Guarded(rest) == text {
		return rest
	}
	return text
}
