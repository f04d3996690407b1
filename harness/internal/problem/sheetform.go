package problem

import (
	"maps"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// This file gathers what the models declare about their sheets of items.

// sheetForms are those of all models, each once.
var sheetForms = union(func(m listedModel) []*model.SheetForm {
	if m.Sheet == nil {
		return nil
	}
	return []*model.SheetForm{m.Sheet}
})

// columnReferences are those of all models, since a sweep may change the model.
var columnReferences = union(func(m listedModel) []model.ColumnReference {
	if m.Sheet == nil {
		return nil
	}
	return m.Sheet.References
})

// declaredColumn returns what the first of the forms that has a key says of it, or the zero value.
func declaredColumn(forms []*model.SheetForm, key string) model.SheetColumn {
	for _, form := range forms {
		for _, column := range form.Columns {
			if column.Key == key {
				return column
			}
		}
	}
	return model.SheetColumn{}
}

// modelLink is what reading a sheet of items needs to know about the problem's model.
type modelLink struct {
	known    bool             // false if a sweep is to supply the model
	form     *model.SheetForm // of a known model; may be nil
	referred string           // the columns that the problem refers to, one a line
}

func modelLinkOf(t *input.Table) modelLink {
	link := modelLink{referred: referredColumns(t)}
	written, _ := t.Raw("model").(string)
	name, err := input.Choose(written, modelNames)
	if err == nil {
		link.known = true
		link.form = listedModels[slices.Index(modelNames, name)].Sheet
	}
	return link
}

// forms returns those that may apply to the problem.
func (l modelLink) forms() []*model.SheetForm {
	switch {
	case !l.known:
		return sheetForms
	case l.form == nil:
		return nil
	}
	return []*model.SheetForm{l.form}
}

// columns returns itemColumns without those that are private to other models.
func (l modelLink) columns() map[string]string {
	columns := maps.Clone(itemColumns)
	maps.DeleteFunc(columns, func(_, path string) bool {
		isOwn := l.known && declaredColumn(l.forms(), path).Key != ""
		return declaredColumn(sheetForms, path).Private && !isOwn
	})
	return columns
}

// refersTo reports whether the problem takes numbers from a column.
func (l modelLink) refersTo(column string) bool {
	return column != "" && slices.Contains(strings.Split(l.referred, "\n"), column)
}

// ChangesItemSheet reports whether the key at a path decides how Expand reads a sheet of items,
// so that it must be set before that.
func ChangesItemSheet(path string) bool {
	for _, reference := range columnReferences {
		inList := strings.HasPrefix(path, reference.List+".")
		if path == reference.List || inList && strings.HasSuffix(path, "."+reference.Key) {
			return true
		}
	}
	if slices.ContainsFunc(modelLists, func(list *model.List) bool { return list.SheetKey == path }) {
		return true
	}
	keys := []string{"items", "decimal", "unit", "columns", "history", "history.by", "history.estimate"}
	return slices.Contains(keys, path) || strings.HasPrefix(path, "columns.")
}

// ChangesSheetWarnings reports whether Expand must see that the key at a path is there, though its
// value does not matter.
func ChangesSheetWarnings(path string) bool {
	return slices.ContainsFunc(sheetForms, func(form *model.SheetForm) bool {
		return slices.Contains(form.WarningKeys, path)
	})
}
