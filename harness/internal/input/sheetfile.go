package input

// SheetFile is the content of a file that holds a sheet, before its header is found.
type SheetFile struct {
	file File
	text string
}

// OpenSheet reads the file that a path written in this one refers to.
func (f File) OpenSheet(path string) (*SheetFile, error) {
	file := f.Sibling(path)
	text, err := file.Text()
	if err != nil {
		return nil, err
	}
	return &SheetFile{file: file, text: text}, nil
}

// Parse finds the sheet's header and rows.
func (f *SheetFile) Parse(spec SheetSpec) (*Sheet, error) {
	return ParseSheet(f.file, f.text, spec)
}
