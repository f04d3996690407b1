package input

import (
	"errors"
	"path"
	"slices"
	"strings"
)

// The first bytes of an .xlsx workbook, and of an .xls or encrypted one.
const (
	zipSignature      = "PK\x03\x04"
	compoundSignature = "\xd0\xcf\x11\xe0"
)

// workbook holds the sheets of an .xlsx file that may be meant: the one that was named, or else all.
type workbook struct {
	file   File
	sheets []worksheet
	named  bool
}

// workbookMarkup is the main part of a workbook.
type workbookMarkup struct {
	Settings struct {
		Date1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calculation struct {
		OnLoad bool `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
	Sheets []sheetEntry `xml:"sheets>sheet"`
}

type sheetEntry struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	Link  string `xml:"id,attr"`
}

// workbookReader holds what the sheets of a workbook share.
type workbookReader struct {
	cellContext
	archive *archive
	names   []string // of the sheets, in order
	entries map[string]sheetEntry
	parts   map[string]string // by the id of their link
	cells   int               // so far, towards maxWorkbookCells
}

func openWorkbook(file File, data []byte, sheetName string) (*workbook, error) {
	reader, err := newWorkbookReader(data)
	if err != nil {
		return nil, damaged(file, err)
	}
	names, err := chooseSheets(file, reader.names, sheetName)
	if err != nil {
		return nil, err
	}
	book := &workbook{file: file, named: sheetName != ""}
	for _, name := range names {
		sheet, err := reader.read(reader.entries[name])
		if err != nil {
			return nil, damaged(book.fileOf(name), err)
		}
		book.sheets = append(book.sheets, sheet)
	}
	return book, nil
}

// newWorkbookReader follows the relationships to the list of sheets, the texts and the styles.
func newWorkbookReader(data []byte) (*workbookReader, error) {
	archive, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	links, err := archive.relationships("/")
	if err != nil {
		return nil, err
	}
	mainPart := targetOf(links, "officeDocument", "/xl/workbook.xml")
	var markup workbookMarkup
	err = archive.unmarshal(mainPart, &markup)
	if err != nil {
		return nil, err
	}
	links, err = archive.relationships(mainPart)
	if err != nil {
		return nil, err
	}

	r := &workbookReader{archive: archive, entries: map[string]sheetEntry{}, parts: map[string]string{}}
	r.calendar = calendar{from1904: markup.Settings.Date1904}
	r.recalculates = markup.Calculation.OnLoad
	for _, link := range links {
		r.parts[link.ID] = link.Target
	}
	for _, entry := range markup.Sheets {
		entry.Name = unescapeText(entry.Name)
		if _, twice := r.entries[entry.Name]; twice {
			return nil, errors.New("two sheets have the name " + Excerpt(entry.Name))
		}
		r.names = append(r.names, entry.Name)
		r.entries[entry.Name] = entry
	}
	return r, r.readTextsAndStyles(links, path.Dir(mainPart))
}

// readTextsAndStyles allows either part to be absent. A cell that needs it then fails.
func (r *workbookReader) readTextsAndStyles(links []relationship, folder string) error {
	var texts struct {
		Items []textMarkup `xml:"si"`
	}
	var styles styleMarkup
	read := func(kind string, markup any) error {
		part := targetOf(links, kind, path.Join(folder, kind+".xml"))
		if !r.archive.has(part) {
			return nil
		}
		return r.archive.unmarshal(part, markup)
	}
	err := errors.Join(read("sharedStrings", &texts), read("styles", &styles))
	for _, item := range texts.Items {
		r.texts = append(r.texts, item.text())
	}
	r.formats = styles.formats()
	return err
}

// damaged explains why a workbook cannot be read. One that is only too large is not called damaged.
func damaged(file File, cause error) error {
	if errors.Is(cause, errUnpacksToTooMuch) || errors.Is(cause, errTooManyCells) {
		return file.Place().Errorf("%v", cause)
	}
	return file.Place().Errorf("is damaged, or is not an .xlsx workbook (%v); save it again as .xlsx or CSV", cause)
}

// chooseSheets returns the sheet of a name, in any letter case, or all sheets for "".
func chooseSheets(file File, names []string, wanted string) ([]string, error) {
	switch {
	case len(names) == 0:
		return nil, damaged(file, errors.New("it has no sheets"))
	case wanted == "":
		return names, nil
	case slices.Contains(names, wanted):
		return []string{wanted}, nil
	}
	for _, name := range names {
		if strings.EqualFold(trim(name), trim(wanted)) {
			return []string{name}, nil
		}
	}
	return nil, file.Place().Errorf("has no sheet %s; its sheets are %s", Excerpt(wanted), strings.Join(names, ", "))
}

// fileOf returns a sheet as messages name it. Without a slash, its siblings are the workbook's.
func (w *workbook) fileOf(sheet string) File {
	return File{FS: w.file.FS, Path: w.file.Path + "#" + strings.ReplaceAll(sheet, "/", "_")}
}

func (w *workbook) parse(spec SheetSpec) (*Sheet, error) {
	var found *Sheet
	var chosen worksheet
	var all, fitting []string
	for _, candidate := range w.sheets {
		file := w.fileOf(candidate.name)
		sheet := &Sheet{File: file, Tab: candidate.name, format: numberFormat{file: file}, inWorkbook: true, firstColumn: candidate.firstColumn}
		sheet.findHeader(candidate.rows[:min(len(candidate.rows), headerSearch)], spec)
		all = append(all, candidate.name)
		// Where any text may be the header, a sheet of notes has one too.
		onlyNotes := spec.Headless && len(w.sheets) > 1 && !slices.ContainsFunc(candidate.rows, Row.hasQuantity)
		if sheet.Header != nil && !onlyNotes {
			found = sheet
			chosen = candidate
			fitting = append(fitting, candidate.name)
		}
	}
	switch {
	case len(fitting) > 1:
		return nil, w.file.Place().Errorf("the sheets %s all fit; name one, by adding #%s to the file's name", strings.Join(fitting, ", "), fitting[0])
	case found == nil && len(all) == 1:
		return nil, w.fileOf(all[0]).Place().Errorf("has no header row with %s; it starts with %s", spec.Wanted, Excerpt(w.sheets[0].start()))
	case found == nil:
		return nil, w.file.Place().Errorf("none of the sheets %s has a header row with %s", strings.Join(all, ", "), spec.Wanted)
	}
	err := found.fill(chosen.rows, spec)
	if err != nil {
		return nil, err
	}
	if chosen.hidden && !w.named {
		found.Doubts = append(found.Doubts, found.File.Place().Errorf(
			"this sheet is hidden, but is read since no other has %s; if you mean it, add #%s to the file's name",
			spec.Wanted, chosen.name))
	}
	found.Doubts = append(found.Doubts, chosen.hiddenRowWarnings(found)...)
	return found, nil
}

// start returns the first rows as text, for a message.
func (s worksheet) start() string {
	const shownRows = 3
	var lines []string
	for _, row := range s.rows[:min(len(s.rows), shownRows)] {
		lines = append(lines, strings.Join(row.cells(), ","))
	}
	return strings.Join(lines, "\n")
}
