package input

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Table gives typed access to the keys of a TOML table, a JSON object or a CSV row. Keys ignore letter case.
// The first fault is kept for Err, shared with every table below, and later reads return zero values.
type Table struct {
	File   File // where its relative paths start
	values map[string]any
	path   string
	locate func(path string) Place
	found  *findings
}

// NewTable wraps parsed values. locate turns a path such as "item.2.value" into a place.
func NewTable(file File, values map[string]any, locate func(path string) Place) *Table {
	return (&Table{File: file, locate: locate, found: new(findings)}).child("", values)
}

func normalKey(key string) string { return strings.ToLower(strings.TrimSpace(key)) }

func join(path, key string) string {
	if path == "" || key == "" {
		return path + key
	}
	return path + "." + key
}

func (t *Table) child(key string, values map[string]any) *Table {
	child := &Table{t.File, values, join(t.path, key), t.locate, t.found}
	for key := range values {
		if key != normalKey(key) {
			child.values = make(map[string]any, len(values))
			for _, key := range slices.Sorted(maps.Keys(values)) {
				if child.Has(normalKey(key)) {
					child.Failf(normalKey(key), "is given twice, in different letter case")
				}
				child.values[normalKey(key)] = values[key]
			}
			break
		}
	}
	return child
}

// Err returns the first fault.
func (t *Table) Err() error { return t.found.err }

// Fail keeps an error, if it is the first.
func (t *Table) Fail(err error) {
	if t.found.err == nil {
		t.found.err = err
	}
}

// Failf keeps a fault at a key, if it is the first.
func (t *Table) Failf(key, format string, args ...any) {
	if t.found.err == nil {
		t.found.err = t.Place(key).Errorf(format, args...)
	}
}

// Place returns where a key is, or the table itself for "".
func (t *Table) Place(key string) Place { return t.locate(join(t.path, key)) }

// Has reports whether a key is there.
func (t *Table) Has(key string) bool {
	_, ok := t.values[key]
	return ok
}

// Raw returns a key's value as parsed.
func (t *Table) Raw(key string) any { return t.values[key] }

// Values returns all the values as parsed.
func (t *Table) Values() map[string]any { return t.values }

// Keys returns the keys in alphabetical order.
func (t *Table) Keys() []string { return slices.Sorted(maps.Keys(t.values)) }

// Allow fails on any other key. Call it first, so that a misspelt key is not reported as a missing one.
func (t *Table) Allow(keys ...string) {
	unknown, found := "", false
	for key := range t.values {
		if !slices.Contains(keys, key) && (!found || key < unknown) {
			unknown, found = key, true
		}
	}
	if _, isCell := t.values[unknown].(Cell); isCell && found {
		t.Failf(unknown, "does not apply to this row, which takes %s; empty the cell or rename the column", strings.Join(keys, ", "))
	} else if found {
		t.Failf(unknown, "unknown key; %s", Hint(unknown, keys))
	}
}

func (t *Table) need(key string) (any, bool) {
	value, ok := t.values[key]
	if !ok {
		t.Failf(key, "is missing")
	}
	return value, ok
}

func (t *Table) mismatch(key, want string, value any) {
	got := fmt.Sprint(value)
	switch value := value.(type) {
	case string:
		got = "the text " + Excerpt(value)
		if strings.HasSuffix(value, "%") {
			got += percentageHint
		}
	case map[string]any:
		got = "a table"
	case []any, []map[string]any:
		got = "a list"
	}
	t.Failf(key, "must be %s, not %s", want, got)
}

func (t *Table) number(key string, value any) (x float64) {
	switch value := value.(type) {
	case int64:
		return float64(value)
	case float64:
		if x = value; math.IsNaN(x) || math.IsInf(x, 0) {
			t.mismatch(key, "a finite number", x)
			return 0
		}
	case Cell:
		var err error
		if x, err = value.Number(); err != nil {
			t.Failf(key, "%v", err)
		}
	case map[string]any:
		if fromColumns(value) {
			t.Failf(key, "this model takes a fixed %s, not a distribution; "+
				"put the expected %[1]s in a column named %[1]q", key)
		}
		t.mismatch(key, "a number", value)
	default:
		t.mismatch(key, "a number", value)
	}
	return x + 0 // no negative zero
}

// fromColumns reports whether a table gathers cells of a sheet, such as value_dist and value_mean.
func fromColumns(table map[string]any) bool {
	for _, value := range table {
		if _, isCell := value.(Cell); isCell {
			return true
		}
	}
	return false
}

// Number returns a finite number.
func (t *Table) Number(key string) float64 {
	if value, ok := t.need(key); ok {
		return t.number(key, value)
	}
	return 0
}

// NumberOr is Number with a default.
func (t *Table) NumberOr(key string, fallback float64) float64 {
	if !t.Has(key) {
		return fallback
	}
	return t.Number(key)
}

// Whole returns a whole number from lo to hi, which may be written as 1e3.
func (t *Table) Whole(key string, lo, hi int) int {
	if exact, ok := t.values[key].(int64); ok && exact >= int64(lo) && exact <= int64(hi) {
		return int(exact)
	}
	switch x := t.Number(key); {
	case x != math.Floor(x):
		t.mismatch(key, "a whole number", x)
	case x < float64(lo):
		t.Failf(key, "must be at least %d, not %.0f", lo, x)
	case x > min(float64(hi), 1<<62):
		t.Failf(key, "%.0f is above the limit of %d", x, hi)
	default:
		return int(x)
	}
	return lo
}

// WholeOr is Whole with a default.
func (t *Table) WholeOr(key string, fallback, lo, hi int) int {
	if !t.Has(key) {
		return fallback
	}
	return t.Whole(key, lo, hi)
}

func (t *Table) text(key string, value any) string {
	if cell, ok := value.(Cell); ok {
		value = cell.Text
		if cell.Fault() != nil {
			t.Failf(key, "%v", cell.Fault())
		}
	}
	text, ok := value.(string)
	if !ok {
		t.mismatch(key, "text in quotes", value)
	} else if strings.ContainsRune(text, utf8.RuneError) {
		t.Failf(key, "has letters from a code page other than Windows-1252; save the file as UTF-8")
	}
	return text
}

// Text returns a string.
func (t *Table) Text(key string) string {
	if value, ok := t.need(key); ok {
		return t.text(key, value)
	}
	return ""
}

// TextOr is Text with a default.
func (t *Table) TextOr(key, fallback string) string {
	if !t.Has(key) {
		return fallback
	}
	return t.Text(key)
}

var separators = strings.NewReplacer("-", "", "_", "", " ", "")

// Choose returns the choice that a word means, ignoring letter case and separators.
func Choose(word string, choices []string) (string, error) {
	if slices.Contains(choices, word) {
		return word, nil
	}
	for _, choice := range choices {
		if separators.Replace(normalKey(word)) == separators.Replace(normalKey(choice)) {
			return choice, nil
		}
	}
	return "", fmt.Errorf("%s is not known; %s", Excerpt(word), Hint(word, choices))
}

// Choice returns one of the choices, or "".
func (t *Table) Choice(key string, choices []string) string {
	choice, err := Choose(t.Text(key), choices)
	if err != nil {
		t.Failf(key, "%v", err)
	}
	return choice
}

// ChoiceOr is Choice with a default.
func (t *Table) ChoiceOr(key, fallback string, choices []string) string {
	if !t.Has(key) {
		return fallback
	}
	return t.Choice(key, choices)
}

// AsList returns the entries of a parsed list.
func AsList(value any) ([]any, bool) {
	if tables, ok := value.([]map[string]any); ok {
		list := make([]any, len(tables))
		for i, table := range tables {
			list[i] = table
		}
		return list, true
	}
	list, ok := value.([]any)
	return list, ok
}

func (t *Table) list(key string, value any) []any {
	if cell, ok := value.(Cell); ok {
		list, err := cell.split()
		if err != nil {
			t.Failf(key, "%v", err)
		}
		return list
	}
	list, ok := AsList(value)
	if !ok {
		t.mismatch(key, "a list in square brackets", value)
	}
	return list
}

// List returns a list's entries as parsed.
func (t *Table) List(key string) []any {
	if value, ok := t.need(key); ok {
		return t.list(key, value)
	}
	return nil
}

func (t *Table) numbers(key string, list []any) []float64 {
	numbers := make([]float64, len(list))
	for i, value := range list {
		numbers[i] = t.number(key, value)
	}
	return numbers
}

// Numbers returns a list of finite numbers.
func (t *Table) Numbers(key string) []float64 { return t.numbers(key, t.List(key)) }

// Matrix returns a list of lists of finite numbers.
func (t *Table) Matrix(key string) (rows [][]float64) {
	for _, row := range t.List(key) {
		rows = append(rows, t.numbers(key, t.list(key, row)))
	}
	return rows
}

// Texts returns a list of strings.
func (t *Table) Texts(key string) (texts []string) {
	for _, value := range t.List(key) {
		texts = append(texts, t.text(key, value))
	}
	return texts
}

// Flag returns true or false, and false if the key is missing.
func (t *Table) Flag(key string) bool {
	flag, isBool := t.Raw(key).(bool)
	if t.Has(key) && !isBool {
		t.Failf(key, "must be true or false")
	}
	return flag
}

// IsTable reports whether a key holds a table.
func (t *Table) IsTable(key string) bool {
	_, ok := t.values[key].(map[string]any)
	return ok
}

func (t *Table) table(key string, value any) *Table {
	values, ok := value.(map[string]any)
	if !ok {
		t.mismatch(key, "a table", value)
	}
	return t.child(key, values)
}

// Table returns the table at a key; an empty one if the key is not there.
func (t *Table) Table(key string) *Table {
	if !t.Has(key) {
		return t.child(key, nil)
	}
	return t.table(key, t.values[key])
}

// Tables returns a list of tables, or a single one as a list of one; none if the key is not there.
func (t *Table) Tables(key string) (tables []*Table) {
	if t.IsTable(key) {
		return []*Table{t.Table(key)}
	} else if t.Has(key) {
		for i, value := range t.List(key) {
			tables = append(tables, t.table(join(key, strconv.Itoa(i+1)), value))
		}
	}
	return tables
}
