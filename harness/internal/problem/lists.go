package problem

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// modelLists are the lists of named tables that models have besides the items.
var modelLists = union(func(m listedModel) []*model.List {
	if m.List == nil {
		return nil
	}
	return []*model.List{m.List}
})

// expandList puts the rows of a sheet in place of its name, so that an edit can reach them.
func (l *Loader) expandList(t *input.Table) *input.Table {
	written, _ := t.Raw("model").(string)
	name, err := input.Choose(written, modelNames)
	if err != nil {
		return t // a sweep may supply the model
	}
	list := listedModels[slices.Index(modelNames, name)].List
	if list == nil || !t.Has(list.SheetKey) {
		return t
	}
	exactlyOne(t, list.Key, list.SheetKey)
	if _, isList := input.AsList(t.Raw(list.SheetKey)); isList {
		t.Failf(list.SheetKey, "names a CSV file or a workbook; write [[%s]] for a table", list.Key)
	}
	r := &reading{Table: t, loader: l, isNoted: map[*input.Sheet]bool{}}
	rows, locate := list.ReadSheet(&model.Reading{Table: t, Sheet: r.sheet})
	if t.Err() != nil {
		return t
	}
	if l.listSheets == nil {
		l.listSheets = map[string]*input.Sheet{}
	}
	for _, sheet := range r.sheets {
		l.listSheets[sheet.File.Path] = sheet
	}
	return t.Replacing(list.SheetKey, list.Key, rows, locate)
}

// noteListSheet records the sheet from which Expand took a list, if it did.
func (r *reading) noteListSheet(list *model.List) {
	if list == nil {
		return
	}
	if sheet := r.loader.listSheets[r.Place(list.Key).File]; sheet != nil {
		r.noteSheet(sheet)
	}
}
