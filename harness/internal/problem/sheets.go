package problem

import "github.com/stochknap/skp/harness/internal/input"

// notation is what a problem says about the way its sheets write numbers.
type notation struct{ decimal, unit string }

func notationOf(t *input.Table) notation {
	return notation{decimal: t.ChoiceOr("decimal", "", []string{".", ","}), unit: t.ChoiceOr("unit", "", input.Units)}
}

func (n notation) applyTo(spec input.SheetSpec) input.SheetSpec {
	spec.Decimal = n.decimal
	spec.Unit = n.unit
	return spec
}

// folderOf returns the file from whose folder the path at a key starts: the sheet of its cell, or
// else the problem file.
func folderOf(t *input.Table, key string) input.File {
	cell, ok := t.Raw(key).(input.Cell)
	if ok {
		return cell.File()
	}
	return t.File
}

// sheetPath identifies the sheet that a key names.
func sheetPath(t *input.Table, key string) string {
	return folderOf(t, key).Sibling(t.Text(key)).Path
}

// openSheet reads the file that a key names as "file" or "file#SHEET". It returns nil after a
// fault.
func openSheet(t *input.Table, key string) *input.SheetFile {
	path := t.Text(key)
	if t.Err() != nil {
		return nil
	}
	file, err := folderOf(t, key).OpenSheet(path)
	if err != nil {
		t.Failf(key, "%v", err)
		return nil
	}
	return file
}

// sheet is model.Reading.Sheet.
func (r *reading) sheet(t *input.Table, key string, spec input.SheetSpec) *input.Sheet {
	spec = notationOf(r.Table).applyTo(spec)
	file := openSheet(t, key)
	if file == nil {
		return nil
	}
	sheet, err := file.Parse(spec)
	if err != nil {
		t.Fail(err)
		return nil
	}
	r.noteSheet(sheet)
	return sheet
}
