package input

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xuri/excelize/v2"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workbookWith returns a workbook whose sheet Log has the header "minutes" in B2, and some XML as the row below it.
// Style 1 has the number format.
func workbookWith(t *testing.T, format excelize.Style, cells string) []byte {
	t.Helper()
	book := excelize.NewFile()
	_, err := book.NewSheet("Log")
	must(t, err)
	_, err = book.NewStyle(&format)
	must(t, err)
	must(t, book.SetCellStr("Sheet1", "A1", "notes"))
	must(t, book.SetCellStr("Log", "B2", "minutes"))
	saved, err := book.WriteToBuffer()
	must(t, err)
	archive, err := zip.NewReader(bytes.NewReader(saved.Bytes()), int64(saved.Len()))
	must(t, err)
	var edited bytes.Buffer
	writer := zip.NewWriter(&edited)
	for _, part := range archive.File {
		text, err := File{FS: archive, Path: part.Name}.Text()
		must(t, err)
		if part.Name == "xl/worksheets/sheet2.xml" {
			text = strings.Replace(text, "</sheetData>", `<row r="5">`+cells+"</row></sheetData>", 1)
		}
		to, err := writer.Create(part.Name)
		must(t, err)
		_, err = to.Write([]byte(text))
		must(t, err)
	}
	must(t, writer.Close())
	return edited.Bytes()
}

// firstNumber returns the first number below one of the headers, or the error.
func firstNumber(data []byte, path string, headers ...string) string {
	folder := File{FS: fstest.MapFS{"plan #2.xlsx": {Data: data}}, Path: "p.toml"}
	file, err := folder.OpenSheet("plan #2.xlsx" + path)
	if err != nil {
		return err.Error()
	}
	sheet, err := file.Parse(SheetSpec{
		IsHeader: func(names []string) bool { return slices.Contains(headers, names[0]) },
		Numeric:  func(string) bool { return true },
		Wanted:   "minutes", MaxRows: 10, Decimal: ",", Unit: "minutes",
	})
	if err != nil {
		return err.Error()
	}
	if len(sheet.Rows) == 0 {
		return "no rows"
	}
	x, err := sheet.Cell(sheet.Rows[0], 0).Number()
	if err != nil {
		return sheet.Place(sheet.Rows[0].Line, 0).Errorf("%v", err).Error()
	}
	return fmt.Sprintf("<%v>", x)
}

func TestAWorkbookGivesStoredValues(t *testing.T) {
	custom := func(code string) excelize.Style { return excelize.Style{CustomNumFmt: &code} }
	whole := excelize.Style{NumFmt: 1}
	for _, c := range []struct {
		format     excelize.Style
		cell, want string
	}{
		{whole, `><v>1.234</v>`, "<1.234>"},
		{whole, ` t="inlineStr"><is><t>1.234</t></is>`, "<1234>"},
		{excelize.Style{NumFmt: 9}, `><v>0.5</v>`, "<0.5>"},
		{custom(`[Red]0.0 "days"\h`), `><v>2.5</v>`, "<2.5>"},
		{excelize.Style{NumFmt: 20}, `><v>6.2500000000000056E-2</v>`, "<90>"},
		{excelize.Style{NumFmt: 45}, `><v>1.0416666666666667E-3</v>`, "<1.5>"},
		{custom("[h]:mm"), `><v>1.5</v>`, "<2160>"},
		{custom("[mm]"), `><v>0.0625</v>`, "<90>"},
		{custom("[h]:mm"), `><v>-0.0625</v>`, `"-1:30:00" is not a number`},
		{excelize.Style{NumFmt: 14}, `><v>46023</v>`, `"2026-01-01" is a date`},
		{custom("d-mmm"), `><v>46023</v>`, "is a date"},
		{whole, `><f>1+1</f><v>7</v>`, "<7>"},
		{whole, ` t="str"><f>""</f><v></v>`, "no rows"},
		{whole, `><f>1+1</f><v/>`, `plan #2.xlsx#Log:5: cell B5 (minutes): the formula "=1+1" has no stored result`},
		{whole, ` t="str"><f>1+1</f>`, "has no stored result"},
		{whole, ` t="e"><f>1/0</f><v>#DIV/0!</v>`, "holds the error #DIV/0!"},
		{whole, ` t="b"><v>1</v>`, `"TRUE" is not a number`},
		{whole, `><v>1</w>`, "is damaged"},
	} {
		got := firstNumber(workbookWith(t, c.format, `<c r="B5" s="1"`+c.cell+"</c>"), "#Log", "minutes")
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.cell, got, c.want)
		}
	}
}

func TestChoosingASheet(t *testing.T) {
	data := workbookWith(t, excelize.Style{}, `<c r="B5"><v>3</v></c>`)
	for _, c := range []struct{ got, want string }{
		{firstNumber(data, "", "minutes"), "<3>"},
		{firstNumber(data, "#log", "minutes", "notes"), "<3>"},
		{firstNumber(data, "", "minutes", "notes"), "the sheets Sheet1, Log all fit"},
		{firstNumber(data, "", "hours"), "none of the sheets Sheet1, Log"},
		{firstNumber(data, "#Sheet1", "minutes"), "plan #2.xlsx#Sheet1: has no header row"},
		{firstNumber(data, "#Cases", "minutes"), `has no sheet "Cases"; its sheets are Sheet1, Log`},
		{firstNumber(data[:len(data)/2], "#Log", "minutes"), "is damaged"},
		{firstNumber([]byte("minutes\n3\n"), "#Log", "minutes"), "is not a workbook"},
	} {
		if !strings.Contains(c.got, c.want) {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}

func TestASheetOfNotesIsNoColumnOfNumbers(t *testing.T) {
	data := workbookWith(t, excelize.Style{}, `<c r="B5"><v>3</v></c>`)
	file, err := File{FS: fstest.MapFS{"log.xlsx": {Data: data}}, Path: "p.toml"}.OpenSheet("log.xlsx")
	must(t, err)
	sheet, err := file.Parse(SheetSpec{IsHeader: func([]string) bool { return true }, Numeric: func(string) bool { return true }, Headless: true, MaxRows: 1})
	must(t, err)
	if sheet.File.Path != "log.xlsx#Log" {
		t.Errorf("chose %s", sheet.File.Path)
	}
}

func TestAWorkbookThatUnpacksToTooMuchIsRefused(t *testing.T) {
	var data bytes.Buffer
	writer := zip.NewWriter(&data)
	for _, name := range []string{"a.xml", "b.xml"} {
		_, err := writer.CreateRaw(&zip.FileHeader{Name: name, UncompressedSize64: maxUnpackedBytes/2 + 1})
		must(t, err)
	}
	must(t, writer.Close())
	got := firstNumber(data.Bytes(), "", "minutes")
	if !strings.Contains(got, "unpacks to more than the limit of 256 MiB") {
		t.Error(got)
	}
}
