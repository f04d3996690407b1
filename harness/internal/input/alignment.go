package input

import "slices"

// This file finds rows whose cells do not stand under their headers.

func isQuantity(text string) bool { return LooksNumeric(text) || LooksLikeDuration(text) }

// dropRepeatedHeaders handles exports that were joined. The same header again is left out. Another
// is refused, since the rows below it would be read from the wrong columns.
func (s *Sheet) dropRepeatedHeaders(spec SheetSpec) error {
	inHeader := map[string]bool{}
	for _, name := range s.Header {
		if name != "" {
			inHeader[name] = true
		}
	}
	if len(inHeader) == 0 {
		return nil
	}
	kept := make([]Row, 0, len(s.Rows)) // a workbook's rows are shared, so they stay as they are
	for _, row := range s.Rows {
		if row.hasCell(simple) {
			kept = append(kept, row)
			continue
		}
		names := row.cells()
		shared := 0
		for i := range names {
			if names[i] = ColumnName(names[i]); inHeader[names[i]] {
				shared++
			}
		}
		switch {
		case shared < min(2, len(inHeader)) || row.hasQuantity() || !spec.IsHeader(names):
			kept = append(kept, row)
		case len(names) < len(s.Header) || !slices.Equal(names[:len(s.Header)], s.Header):
			return Place{File: s.File.Path, Line: row.Line}.Errorf("the row is a second header, "+
				"with other columns than line %d; give all rows the same columns", s.HeaderLine)
		}
	}
	s.Rows = kept
	return nil
}

// checkWidths refuses a row of a CSV file that has more cells than the header, if the extra ones
// may have pushed its numbers to the right. A note at the end of a row does no harm.
func (s *Sheet) checkWidths(numeric []int) error {
	if s.inWorkbook {
		return nil
	}
	width := max(len(s.Header), len(s.titles.ends))
	// An empty extra cell is a stray separator, unless the last column can be empty.
	mayEndEmpty := slices.ContainsFunc(s.Rows, func(row Row) bool {
		return len(row.ends) == width && row.cell(width-1) == ""
	})
	for _, row := range s.Rows {
		if extra := row.cell(len(s.Header)); extra != "" && LooksNumeric(extra) {
			return Place{s.File.Path, row.Line, columnLabel(len(s.Header), "")}.Errorf(
				"the number %s has no header; %s", Excerpt(extra), s.widthAdvice(width))
		}
		surplus := len(row.ends) - width
		if surplus <= 0 || len(numeric) == 0 {
			continue
		}
		filled := int(row.ends[width-1]) < len(row.text)
		if !filled && !mayEndEmpty {
			continue
		}
		last := numeric[len(numeric)-1]
		for shift := 1; shift <= surplus; shift++ {
			if isQuantity(row.cell(last + shift)) {
				return Place{File: s.File.Path, Line: row.Line}.Errorf(
					"the row has %d cells and the header has %d; %s",
					len(row.ends), width, s.widthAdvice(width))
			}
		}
	}
	return nil
}

func (s *Sheet) widthAdvice(width int) string {
	advice := "if the row has a comma or another separator inside a number or a name, " +
		"put that cell in quotes"
	if !slices.ContainsFunc(s.Rows, func(row Row) bool { return len(row.ends) != width+1 }) {
		advice += "; if the rows start with row names, as R writes them, give that column a header"
	}
	return advice
}
