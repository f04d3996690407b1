package input

import (
	"slices"
	"testing"
)

// valueSpec looks for a column of numbers named "value".
func valueSpec() SheetSpec {
	return SheetSpec{
		IsHeader: func(names []string) bool { return slices.Contains(names, "value") },
		Wanted:   "a column value",
		Numeric:  func(name string) bool { return name == "value" },
		MaxRows:  3,
		RowsAre:  "items",
	}
}

// readValues returns the numbers in the column "value" of a text.
func readValues(text string, spec SheetSpec) ([]float64, error) {
	sheet, err := ParseSheet(File{Path: "items.csv"}, text, spec)
	if err != nil {
		return nil, err
	}
	column, err := sheet.Column("value")
	if err != nil {
		return nil, err
	}
	var values []float64
	for _, row := range sheet.Rows {
		value, err := sheet.Cell(row, column).Number()
		if err != nil {
			return nil, sheet.Place(row.Line, column).Errorf("%v", err)
		}
		values = append(values, value)
	}
	return values, nil
}

func TestLayoutMakesNoDifference(t *testing.T) {
	for name, text := range map[string]string{
		"commas":               "name,value\na,1.5\nb,2\n",
		"semicolons":           "name;value\na, b;1,5\nc;2\n",
		"tabs":                 "name\tvalue\n\t1.5\nb\t2",
		"bars":                 "name|value\na|1.5\nb|2\n",
		"one column":           "value\n1,5\n2\n",
		"title and empty rows": "Plan for May\n\nname,value\n,\na,1.5\n\nb,2\n",
		"title like a header":  "Value\nname,value\na,1.5\nb,2\n",
		"spaces and case":      " Name , VALUE ,,\na ,\u00a01.5 \n\"b\" , 2\n",
		"quoted cells":         "name,value\n\"a,\n\"\"b\"\"\",\"1,5\"\nc,2\n",
		"inch sign":            "name,value\n5\" bolt,1.5\nb,2\n",
	} {
		got, err := readValues(text, valueSpec())
		if !slices.Equal(got, []float64{1.5, 2}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestSheetErrorsGiveThePlace(t *testing.T) {
	for text, want := range map[string]string{
		"name,worth\na,1\n":              "items.csv: has no header row with a column value",
		"title\n\nname,value\na,1\nb,x":  `items.csv:5: column 2 (value): "x" is not a number`,
		"name,value\n\"a\nb\",1\nc\n":    "items.csv:4: column 2 (value): the cell is empty",
		"name,value\na,1,5\n":            `items.csv:2: column 3: the number "5" has no header`,
		"name,value\na,1\n\"b,2\nc,3\n":  "items.csv:3: a quoted cell is not closed",
		"value,Value\n1,2\n":             "items.csv:1: column 1 (value): two columns have this name",
		"name,value\na,1\nb,2\nc,3\nd,4": "items.csv: has too many rows: the limit on items is 3",
	} {
		_, err := readValues(text, valueSpec())
		wantError(t, err, want)
	}
}

func TestColumnNameIgnoresCaseAndSeparators(t *testing.T) {
	for _, header := range []string{"max_count", "Max Count", " MAX-count ", "\ufeffmax  count"} {
		if ColumnName(header) != "max_count" {
			t.Errorf("%q becomes %q", header, ColumnName(header))
		}
	}
}

func TestSummaryRowIsKnownByItsWholeLabel(t *testing.T) {
	for label, want := range map[string]bool{"Total:": true, "grand total": true, "total hip": false, "summer": false} {
		if newRow(1, []string{label, "12"}).IsSummary() != want {
			t.Errorf("%q: want %v", label, want)
		}
	}
}
