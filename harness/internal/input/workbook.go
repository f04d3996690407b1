package input

import (
	"archive/zip"
	"bytes"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// The first bytes of an .xlsx workbook, and of an .xls or encrypted one.
const (
	zipSignature      = "PK\x03\x04"
	compoundSignature = "\xd0\xcf\x11\xe0"
)

// maxUnpackedBytes limits a workbook's parts together. A small archive can unpack to a thousand times its size.
const maxUnpackedBytes = 256 << 20

// workbook holds the sheets of an .xlsx file that may be meant: the one that was named, or else all.
type workbook struct {
	file   File
	sheets []worksheet
}

// worksheet is a sheet's rows that are not empty, without the empty columns on their left.
type worksheet struct {
	name        string
	rows        []Row
	firstColumn int // from 0
}

func openWorkbook(file File, data []byte, sheetName string) (book *workbook, err error) {
	defer func() { // excelize trusts some of the indexes in a file
		cause := recover()
		if cause != nil {
			book, err = nil, damaged(file, cause)
		}
	}()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(file, err)
	}
	if !unpacksWithinLimit(archive) {
		return nil, file.Place().Errorf("unpacks to more than the limit of %d MiB for a workbook", maxUnpackedBytes>>20)
	}
	// With both limits equal, excelize writes no temporary files.
	source, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpackedBytes, UnzipXMLSizeLimit: maxUnpackedBytes})
	if err != nil {
		return nil, damaged(file, err)
	}
	defer source.Close()
	names, err := chooseSheets(file, source.GetSheetList(), sheetName)
	if err != nil {
		return nil, err
	}
	book = &workbook{file: file}
	reader := worksheetReader{source: source, archive: archive, formats: map[int]cellKind{}}
	for _, name := range names {
		sheet, err := reader.read(name)
		if err != nil {
			return nil, book.fileOf(name).Place().Errorf("%v", err)
		}
		book.sheets = append(book.sheets, sheet)
	}
	return book, nil
}

func damaged(file File, cause any) error {
	return file.Place().Errorf("is damaged, or is not an .xlsx workbook (%v); save it again as .xlsx or CSV", cause)
}

// unpacksWithinLimit can trust the stated sizes, since archive/zip refuses to read past them.
func unpacksWithinLimit(archive *zip.Reader) bool {
	left := uint64(maxUnpackedBytes)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return false
		}
		left -= part.UncompressedSize64
	}
	return true
}

// chooseSheets returns the sheet of a name, in any letter case, or all sheets for "".
func chooseSheets(file File, names []string, wanted string) ([]string, error) {
	switch {
	case len(names) == 0:
		return nil, damaged(file, "it has no sheets")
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

// fileOf returns a sheet as messages name it. No sheet's name has a slash, so its siblings are the workbook's.
func (w *workbook) fileOf(sheet string) File {
	return File{FS: w.file.FS, Path: w.file.Path + "#" + sheet}
}

func (w *workbook) parse(spec SheetSpec) (*Sheet, error) {
	var found *Sheet
	var rows []Row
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
			rows = candidate.rows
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
	return found, found.fill(rows, spec)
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
