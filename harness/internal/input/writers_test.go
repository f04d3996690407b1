package input

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/encoding/unicode"
)

// parts is a workbook written by hand, with none of the usual names.
type parts map[string]string

func links(typesAndTargets ...string) string {
	list := `<p:Relationships xmlns:p="urn:p">`
	for i := 0; i < len(typesAndTargets); i += 2 {
		list += fmt.Sprintf(`<p:Relationship Id="%[1]s" Type="urn:x/%[1]s" Target="%s"/>`,
			typesAndTargets[i], typesAndTargets[i+1])
	}
	return list + "</p:Relationships>"
}

// handWritten has the headers a and b above some rows. Style 1 has the format [h]:mm.
func handWritten(rows, afterRows string) parts {
	return parts{
		"_rels/.rels":         links("officeDocument", "book.xml"),
		"_rels/book.xml.rels": links("worksheet", "/my%20tabs/one.xml", "styles", "looks.xml", "sharedStrings", "words.xml"),
		"book.xml":            `<workbook><sheets><sheet name="Log" r:id="worksheet"/></sheets></workbook>`,
		"words.xml":           `<sst><si><t>a</t><rPh><t>ei</t></rPh></si><si><r><t/></r><r><t>b</t></r></si></sst>`,
		"looks.xml": `<styleSheet><numFmts><numFmt numFmtId="60" formatCode="[h]:mm"/></numFmts>` +
			`<cellXfs><xf/><xf numFmtId="60"/></cellXfs></styleSheet>`,
		"my tabs/one.xml": `<worksheet><sheetData><row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>` +
			rows + "</sheetData>" + afterRows + "</worksheet>",
		"my tabs/_rels/one.xml.rels": links("table", "../table.xml"),
		"table.xml":                  `<table ref="A1:A3" totalsRowCount="1"/>`,
	}
}

func (p parts) with(name, old, replacement string) parts {
	p[name] = strings.Replace(p[name], old, replacement, 1)
	return p
}

func (p parts) mapped(change func(name, text string) (string, string)) parts {
	changed := parts{}
	for name, text := range p {
		name, text = change(name, text)
		changed[name] = text
	}
	return changed
}

func (p parts) parse(t *testing.T, suffix string) (*Sheet, error) {
	var data bytes.Buffer
	writer := zip.NewWriter(&data)
	for name, text := range p {
		part, err := writer.CreateHeader(&zip.FileHeader{Name: name})
		must(t, err)
		_, err = part.Write([]byte(text))
		must(t, err)
	}
	must(t, writer.Close())
	folder := File{FS: fstest.MapFS{"b.xlsx": {Data: data.Bytes()}}, Path: "p.toml"}
	file, err := folder.OpenSheet("b.xlsx" + suffix)
	if err != nil {
		return nil, err
	}
	return file.Parse(SheetSpec{
		IsHeader: func(names []string) bool { return names[0] == "a" },
		Numeric:  func(string) bool { return true },
		MaxRows:  100, Unit: "minutes",
	})
}

// shown returns the header and the rows, and then any warnings; or else the error.
func (p parts) shown(t *testing.T, suffix string) string {
	sheet, err := p.parse(t, suffix)
	if err != nil {
		return err.Error()
	}
	lines := []string{strings.Join(sheet.Header, ",")}
	for _, row := range sheet.Rows {
		lines = append(lines, strings.Join(row.cells(), ","))
	}
	for _, warning := range sheet.Doubts {
		lines = append(lines, warning.Error())
	}
	return strings.Join(lines, "|")
}

const twoRows = `<row><c><v>1</v></c><c s="1"><v>0.0625</v></c></row><row><c><v>2</v></c></row>`

func TestWorkbooksOfOtherWriters(t *testing.T) {
	const sheet, plain = "my tabs/one.xml", "a,b|1,1:30:00|2"
	book := func() parts { return handWritten(twoRows, "") }
	merged := func(area string) parts {
		return handWritten(twoRows, `<mergeCells><mergeCell ref="`+area+`"/></mergeCells>`)
	}
	for name, c := range map[string]struct {
		book parts
		want string
	}{
		"other names": {book(), plain},
		"backslashes and capitals": {book().mapped(func(name, text string) (string, string) {
			return strings.ToUpper(strings.ReplaceAll(name, "/", `\`)), text
		}), plain},
		"UTF-16": {book().mapped(func(name, text string) (string, string) {
			encoder := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder()
			text, err := encoder.String(`<?xml version="1.0" encoding="UTF-16"?>` + text)
			must(t, err)
			return name, text
		}), plain},
		"long name": {book().with("book.xml", "Log", strings.Repeat("Log/", 10)), plain},
		"a row element for each cell": {handWritten(
			`<row r="2"><c r="B2"><v>4</v></c></row><row r="2"><c r="A2"><v>3</v></c></row>`, ""), "a,b|3,4"},
		"escapes": {handWritten(
			`<row><c><v>1</v></c><c t="str"><f>x</f><v>y_x000D__x000A_z_x005F_x0041_</v></c></row>`, ""),
			"a,b|1,y\r\nz_x0041_"},
		"table totals":  {handWritten(twoRows, `<tableParts><tablePart r:id="table"/></tableParts>`), "a,b|1,1:30:00"},
		"merged down":   {merged("B2:B9"), "a,b|1,1:30:00|2,1:30:00"},
		"merged across": {merged("A3:B3"), "a,b|1,1:30:00|2,2"},
		"merged header": {merged("B1:C1"), plain},
		"computed zero": {book().with(sheet, "<v>2", "<f>1-1</f><v>0"), "a,b|1,1:30:00|0"},
		"uncomputed zero": {book().with(sheet, "<v>2", "<f>5*60</f><v>0").
			with("book.xml", "</sheets>", `</sheets><calcPr fullCalcOnLoad="1"/>`), "a,b|1,1:30:00|=5*60"},
	} {
		if got := c.book.shown(t, ""); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestWhatIsLostOrHiddenInAWorkbookIsReported(t *testing.T) {
	const sheet = "my tabs/one.xml"
	book := func() parts { return handWritten(twoRows, "") }
	hidden := book().with("book.xml", "<sheet ", `<sheet state="hidden" `)
	for want, book := range map[string]parts{
		"cell B1: its text is missing":                    book().with(sheet, `"s"><v>1`, `"s"><v>9`),
		"cell B2: its number format (style 1) is missing": book().with("_rels/book.xml.rels", "looks", "lost"),
		"cell A2: it has two values":                      book().with(sheet, "<c><v>2", `<c r="A2"><v>2`),
		"filtered out are read like the others (3)":       book().with(sheet, "<row><c><v>2", `<row hidden="true"><c><v>2`),
		"this sheet is hidden":                            hidden,
	} {
		if got := book.shown(t, ""); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := hidden.shown(t, "#Log"); strings.Contains(got, "hidden") {
		t.Errorf("a sheet that was asked for: %s", got)
	}
}

func TestDatesAndTimesInAWorkbook(t *testing.T) {
	for _, c := range []struct {
		code, cellType, stored string
		from1904               bool
		want                   storedCell
	}{
		{`d"d" h"h" mm"m"`, "n", "1.0625", false, storedCell{"25:30:00", durationCell}},
		{`mm:ss.0`, "n", "0.0625", false, storedCell{"1:30:00", durationCell}},
		{`[=0]0;[h]:mm`, "n", "400", false, storedCell{"9600:00:00", durationCell}},
		{`0.0 hrs`, "n", "1.5", false, storedCell{"1.5", numberCell}},
		{`h:mm`, "n", "46023.5", false, storedCell{"2026-01-01 12:00:00", dateCell}},
		{`yyyy-mm-dd`, "n", "46023.0625", false, storedCell{"2026-01-01 01:30:00", dateCell}},
		{`m/d h:mm`, "n", "44561.5", true, storedCell{"2026-01-01 12:00:00", dateCell}},
		{`m/d h:mm`, "n", "1.5", false, storedCell{"1900-01-01 12:00:00", dateCell}},
		{`[h]:mm`, "d", "PT0H30M0.000S", false, storedCell{"0:30:00", durationCell}},
		{`General`, "d", "01:30:00.500", false, storedCell{"1:30:00.500", durationCell}},
		{`h:mm`, "d", "1899-12-30T01:30:00", false, storedCell{"1:30:00", durationCell}},
		{`h:mm`, "d", "1899-12-31T01:30:00Z", false, storedCell{"1:30:00", durationCell}},
		{`[h]:mm`, "d", "1900-01-01T12:00:00", false, storedCell{"36:00:00", durationCell}},
		{`[h]:mm`, "d", "1904-01-02T12:00:00", true, storedCell{"36:00:00", durationCell}},
		{`h:mm`, "d", "2026-01-13T23:10:05.25", false, storedCell{"2026-01-13 23:10:05.25", dateCell}},
		{`General`, "d", "2026-01-13T23:10:00+01:00", false, storedCell{"2026-01-13 23:10:00+01:00", dateCell}},
	} {
		context := cellContext{formats: cellFormats{0: formatOfCode(c.code)}, calendar: calendar{c.from1904}}
		got, err := context.interpret(cellMarkup{Type: c.cellType, Value: &c.stored})
		if err != nil || got != c.want {
			t.Errorf("%s as %s: got %v (%v), want %v", c.stored, c.code, got, err, c.want)
		}
	}
}

func TestTrueAndFalseAreOneAndZero(t *testing.T) {
	for text, want := range map[string]float64{"TRUE": 1, "False": 0, "2": 2} {
		got, err := Cell{Text: text, format: &numberFormat{}}.NumberOrTruth()
		if err != nil || got != want {
			t.Errorf("%s: got %v (%v)", text, got, err)
		}
	}
}

func requireFiniteOrRefused(t *testing.T, cell Cell) {
	x, err := cell.Number()
	if err == nil && (math.IsNaN(x) || math.IsInf(x, 0)) {
		t.Fatalf("%v is read as %v", cell, x)
	}
}

// FuzzWorkbook changes one part at a time, since a change to the archive only breaks its checksum.
func FuzzWorkbook(f *testing.F) {
	book := func() parts {
		return handWritten(twoRows+`<row hidden="1"><c t="d"><v>PT1H</v></c><c><f>1</f></c></row>`,
			`<mergeCells><mergeCell ref="B2:B3"/></mergeCells><tableParts><tablePart r:id="table"/></tableParts>`)
	}
	for name, text := range book() {
		f.Add(name, text)
	}
	f.Fuzz(func(t *testing.T, name, text string) {
		changed := book()
		if changed[name] == "" {
			t.Skip()
		}
		changed[name] = text
		sheet, err := changed.parse(t, "")
		if err != nil {
			if !strings.HasPrefix(err.Error(), "b.xlsx") {
				t.Fatalf("the error does not name the file: %v", err)
			}
			return
		}
		for _, row := range sheet.Rows {
			for column := range sheet.Header {
				requireFiniteOrRefused(t, sheet.Cell(row, column))
			}
		}
	})
}

// FuzzDuration checks that a duration is the same length of time in every unit.
func FuzzDuration(f *testing.F) {
	for _, text := range []string{"1:30", "0:01:30.5", "1-02:00:00", "1 day, 2:00:00", "PT1H30M", "1h 30m", "12:30.000"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		in := func(unit string) Cell { return Cell{Text: text, format: &numberFormat{unit: unit}} }
		requireFiniteOrRefused(t, in("seconds"))
		minutes, err := in("minutes").Number()
		if err != nil || !LooksLikeDuration(text) {
			return
		}
		hours, err := in("hours").Number()
		if err != nil || math.Abs(60*hours-minutes) > 1e-12*math.Abs(minutes) {
			t.Fatalf("%q is %v minutes, but %v hours (%v)", text, minutes, hours, err)
		}
	})
}
