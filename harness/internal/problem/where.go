package problem

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// condition is an entry of history.where: a row's cell in the column must be one of the values.
type condition struct {
	key    string // names the column
	values []string
}

func conditionsOf(where *input.Table) []condition {
	var conditions []condition
	for _, key := range where.Keys() {
		values, isList := input.AsList(where.Raw(key))
		if !isList {
			values = []any{where.Raw(key)}
		}
		if len(values) == 0 || input.ColumnName(key) == "" {
			where.Failf(key, "must name a column and at least one value")
		}
		c := condition{key: key}
		for _, value := range values {
			text, ok := asCellText(value)
			if !ok {
				where.Failf(key, "must be a text, a number, or a list of them")
			}
			c.values = append(c.values, text)
		}
		conditions = append(conditions, c)
	}
	return conditions
}

func asCellText(value any) (text string, ok bool) {
	switch value := value.(type) {
	case string:
		return value, true
	case input.Cell:
		return value.Text, true
	case int64:
		return strconv.FormatInt(value, 10), true
	case float64:
		return strconv.FormatFloat(value, 'f', -1, 64), true
	case bool:
		return strconv.FormatBool(value), true
	case time.Time:
		hour, minute, second := value.Clock()
		return value.Format(time.DateOnly), hour+minute+second == 0
	}
	return "", false
}

// rowsWhere returns the rows that meet all conditions. It fails if that leaves none.
func (l *eventLog) rowsWhere(conditions []condition, where *input.Table) []input.Row {
	rows := l.sheet.Rows
	for _, c := range conditions {
		column := namedColumn(l.sheet, input.ColumnName(c.key), where, c.key)
		if where.Err() != nil {
			return nil
		}
		accepted := l.acceptedTexts(c, column, where)
		var kept []input.Row
		for _, row := range rows {
			cell := l.sheet.Cell(row, column)
			if cell.Fault() != nil && !isMissing(cell.Text) {
				where.Fail(l.sheet.Place(row.Line, column).Errorf("%v", cell.Fault()))
			}
			if accepted[cell.Text] {
				kept = append(kept, row)
			}
		}
		if rows = kept; rows == nil {
			where.Failf("", "no row of %s meets all these conditions", l.sheet.File.Path)
		}
	}
	return rows
}

// acceptedTexts returns the cells of a column that match a condition. Like a kind, a value is
// matched as text first, and by its number only if no row has that text.
func (l *eventLog) acceptedTexts(c condition, column int, where *input.Table) map[string]bool {
	accepted := map[string]bool{}
	spellings := map[string][]string{} // by model.KindName
	for _, row := range l.sheet.Rows {
		text := l.sheet.Cell(row, column).Text
		if _, seen := accepted[text]; !seen {
			accepted[text] = false
			name := model.KindName(text)
			spellings[name] = append(spellings[name], text)
		}
	}
	names := slices.Sorted(maps.Keys(spellings))
	var unmatched []error
	for _, value := range c.values {
		name := model.KindName(value)
		if spellings[name] == nil {
			same := withSameNumber(name, names)
			if len(same) != 1 {
				err := where.Place(c.key).Errorf("no row of %s has the %s %s; %s", l.sheet.File.Path,
					l.sheet.Header[column], input.Excerpt(value), adviceOnKind(name, same, names))
				unmatched = append(unmatched, err)
				if len(same) > 1 {
					where.Fail(err)
				}
				continue
			}
			name = same[0]
		}
		for _, text := range spellings[name] {
			accepted[text] = true
		}
	}
	if len(unmatched) == len(c.values) {
		where.Fail(unmatched[0])
	}
	l.sheet.Doubts = append(l.sheet.Doubts, unmatched...)
	l.doubtStrayMarks(c, column, accepted)
	return accepted
}

// doubtStrayMarks warns of cells that a condition leaves out only because of their punctuation. A
// looser likeness would also take "south" for "north".
func (l *eventLog) doubtStrayMarks(c condition, column int, accepted map[string]bool) {
	bare := func(text string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsPunct(r) || unicode.IsSpace(r) {
				return -1
			}
			return r
		}, model.KindName(text))
	}
	wanted := map[string]string{}
	for _, value := range c.values {
		if bare(value) != "" && !input.LooksNumeric(value) { // 1.5 is not like 15
			wanted[bare(value)] = value
		}
	}
	for _, text := range slices.Sorted(maps.Keys(accepted)) {
		if value := wanted[bare(text)]; value != "" && !accepted[text] {
			l.sheet.Doubts = append(l.sheet.Doubts, l.sheet.Place(0, column).Errorf(
				"the rows with %q are left out, though it is like %q; check the spelling", text, value))
		}
	}
}

func withSameNumber(name string, names []string) []string {
	number := kindNumber(name)
	return slices.DeleteFunc(slices.Clone(names), func(other string) bool {
		return number == "" || kindNumber(other) != number
	})
}
