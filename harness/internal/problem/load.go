package problem

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
)

// maxTypes is the most items in a file; the models may allow fewer.
const maxTypes = 100_000

// Loader reads problems, and each sheet only once. The zero value is ready.
type Loader struct {
	logs   map[logKey]*eventLog
	sheets map[sheetKey]*itemSheet
}

// Source is a problem that has yet to be expanded and parsed.
type Source struct {
	Name string
	*input.Table
}

// Open returns the problems in a file of any supported format.
func Open(file input.File) ([]Source, error) {
	if extensionOf(file) == ".xlsx" {
		return nil, file.Place().Errorf("a workbook holds only items and observations; name it in a problem file, as items = %q", filepath.Base(file.Path))
	}
	text, err := file.Text()
	if err != nil {
		return nil, err
	}
	var tables []*input.Table
	switch extension := extensionOf(file); {
	case extension == ".json":
		tables, err = parseJSON(file, text)
	case extension != ".toml" && extension != ".ukp" && pisingerCSVHeader.MatchString(text):
		tables, err = parsePisingerCSV(file, text)
	case extension == ".csv" || extension == ".tsv":
		err = file.Place().Errorf("a CSV file holds only items; name it in a problem file, as items = %q", filepath.Base(file.Path))
	case strings.Count(text, "\n[[item]]") > maxTypes: // far quicker than parsing them
		err = file.Place().Errorf("has more items than the limit on types, %d", maxTypes)
	default:
		tables = make([]*input.Table, 1)
		tables[0], err = parseSingle(file, text)
	}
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

func extensionOf(file input.File) string { return strings.ToLower(filepath.Ext(file.Path)) }

// parseSingle reads the formats that hold one problem.
func parseSingle(file input.File, text string) (*input.Table, error) {
	extension := extensionOf(file)
	switch {
	case extension == ".toml":
		return input.ParseTOML(file, text)
	case extension == ".ukp":
		return parseUKP(file, text)
	case pisingerHeader.MatchString(text):
		return parsePisinger(file, text)
	case loneCount.MatchString(text):
		return parseCounted(file, text)
	case (extension == ".kp" || extension == ".in") && !strings.Contains(text, "="): // a faulty first line, and not TOML
		return parseCounted(file, text)
	}
	return input.ParseTOML(file, text)
}

// Expand returns the table with its items in it, if they come from a sheet or from a generator with this seed.
func (l *Loader) Expand(t *input.Table, seed uint64) *input.Table {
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
