package input

import (
	"bytes"
	"strings"
)

// SheetFile is a CSV file, or a workbook with perhaps the name of one of its sheets, before the header is found.
type SheetFile struct {
	file     File
	text     string
	workbook *workbook // nil for CSV
}

// OpenSheet reads the file that a path written in this one refers to, as "file" or "file#SHEET".
func (f File) OpenSheet(path string) (*SheetFile, error) {
	file, sheet := f.splitSheetPath(path)
	data, err := file.bytesUpTo(MaxFileBytes)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(data, []byte(zipSignature)) {
		book, err := openWorkbook(file, data, sheet)
		if err != nil {
			return nil, err
		}
		return &SheetFile{file: file, workbook: book}, nil
	}
	if bytes.HasPrefix(data, []byte(compoundSignature)) {
		return nil, file.Place().Errorf("is an .xls workbook, or has a password; save it as .xlsx without one")
	}
	text, err := Decode(data)
	if err != nil {
		return nil, file.Place().Errorf("%v", err)
	}
	if sheet != "" {
		return nil, file.Place().Errorf("is not a workbook, so it has no sheet %s", Excerpt(sheet))
	}
	return &SheetFile{file: file, text: text}, nil
}

// splitSheetPath cuts a path at the # that follows a file's name. Files and sheets may have a # of their own.
func (f File) splitSheetPath(path string) (file File, sheet string) {
	exists := func(path string) bool {
		info, err := f.Sibling(path).stat()
		return err == nil && !info.IsDir()
	}
	if exists(path) {
		return f.Sibling(path), ""
	}
	for i, letter := range path {
		if letter == '#' && (exists(path[:i]) || strings.HasSuffix(strings.ToLower(path[:i]), ".xlsx")) {
			return f.Sibling(path[:i]), path[i+1:]
		}
	}
	return f.Sibling(path), ""
}

// Parse finds the sheet's header and rows. If no sheet of a workbook was named, exactly one must have the header.
func (f *SheetFile) Parse(spec SheetSpec) (*Sheet, error) {
	if f.workbook != nil {
		return f.workbook.parse(spec)
	}
	return ParseSheet(f.file, f.text, spec)
}
