// Package plansheet writes a plan as the user's own sheet of items with the answer added, and reads
// the counts of such a sheet back.
package plansheet

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/render"
	"github.com/stochknap/skp/harness/internal/table"
)

// Extensions are those of the files that a plan can be written as.
var Extensions = []string{".csv", ".xlsx"}

// Encode returns the file of a plan, for one of Extensions. The answer must have counts.
func Encode(items problem.ItemColumns, answer *model.Answer, extension string) ([]byte, error) {
	columns := slices.Concat(items.Columns, answer.PlanColumns(),
		render.ExplanationColumns(answer.Explanation))
	rows := make([][]table.Cell, 1+len(answer.Counts()))
	for _, column := range columns {
		rows[0] = append(rows[0], table.Cell{Text: column.Header})
		for i, cell := range column.Cells {
			rows[i+1] = append(rows[i+1], cell)
		}
	}
	delimiter, decimal, tab := ',', ".", ""
	if items.Sheet != nil {
		delimiter, decimal = items.Sheet.Notation()
		tab = items.Sheet.Tab
	}
	if extension == ".xlsx" {
		// The sheet keeps its name, so that items = "plan.xlsx#NAME" finds it.
		return encodeWorkbook(cmp.Or(tab, "plan"), rows)
	}
	return encodeCSV(rows, delimiter, decimal)
}

func encodeCSV(rows [][]table.Cell, delimiter rune, decimal string) ([]byte, error) {
	records := make([][]string, len(rows))
	for i, row := range rows {
		for _, cell := range row {
			text := cell.Text
			switch {
			case cell.Kind == table.TextCell:
				text = table.Guarded(text)
			case cell.Kind == table.NumberCell && text == "":
				text = numberText(cell.Number, decimal)
			}
			records[i] = append(records[i], text)
		}
	}
	var text bytes.Buffer
	writer := csv.NewWriter(&text)
	writer.Comma = delimiter
	err := writer.WriteAll(records)
	return table.Marked(text.Bytes()), err
}

// numberText writes every digit. It avoids 1,234, which could also be a thousand.
func numberText(x float64, decimal string) string {
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if _, decimals, _ := strings.Cut(text, "."); decimal == "," && len(decimals) == 3 {
		text += "0"
	}
	return strings.Replace(text, ".", decimal, 1)
}
