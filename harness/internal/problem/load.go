package problem

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models"
)

// Loader reads problems, and each sheet only once. The zero value is ready.
type Loader struct {
	logs   map[logKey]*eventLog
	sheets map[sheetKey]*itemSheet

	listSheets map[string]*input.Sheet // by path
}

// Source is a problem that has yet to be expanded and parsed.
type Source struct {
	Name string
	*input.Table
}

// Open returns the problems in a file of any supported format.
func Open(file input.File) ([]Source, error) {
	if file.Extension() == ".xlsx" {
		return nil, file.Place().Errorf("a workbook holds only items and observations; name it in a problem file, as items = %q", filepath.Base(file.Path))
	}
	text, err := file.Text()
	if err != nil {
		return nil, err
	}
	tables, err := parseFile(file, text)
	if err != nil {
		return nil, err
	}
	sources := make([]Source, len(tables))
	for i, t := range tables {
		if sources[i] = (Source{file.Name(), t}); len(tables) > 1 {
			sources[i].Name = fmt.Sprintf("%s/%d", file.Name(), i+1)
		}
	}
	return sources, nil
}

// parseFile returns a table for each problem in a file. A text of no other format is read as TOML.
func parseFile(file input.File, text string) ([]*input.Table, error) {
	extension := file.Extension()
	if extension == ".json" {
		return parseJSON(file, text)
	}
	for _, family := range models.Families {
		if family.ReadForeign == nil || extension == ".toml" {
			continue
		}
		tables, err := family.ReadForeign(file, text)
		if tables != nil || err != nil {
			return tables, err
		}
	}
	if extension == ".csv" || extension == ".tsv" {
		return nil, file.Place().Errorf(
			"a CSV file holds only items; name it in a problem file, as items = %q",
			filepath.Base(file.Path))
	}
	if strings.Count(text, "\n[[item]]") > model.MaxItems { // far quicker than parsing them
		return nil, file.Place().Errorf("has more items than the limit on types, %d", model.MaxItems)
	}
	t, err := input.ParseTOML(file, text)
	if err != nil {
		return nil, err
	}
	return []*input.Table{t}, nil
}

// Expand returns the table with its items in it, if they come from a sheet or from a generator with
// this seed. It does the same for the sheet of a model.List.
func (l *Loader) Expand(t *input.Table, seed uint64) *input.Table {
	t = l.expandList(t)
	given := 0
	for _, key := range []string{"item", "items", "generate"} {
		if t.Has(key) {
			if given++; given > 1 {
				t.Failf(key, "only one of item, items and generate may be given")
				return t
			}
		}
	}
	if _, isList := input.AsList(t.Raw("items")); isList {
		t.Failf("items", "names a CSV file or a workbook; write [[item]] for a table")
	} else if t.Has("items") {
		return l.expandSheet(t)
	} else if t.Has("generate") {
		return generate(t, seed)
	}
	return t
}
