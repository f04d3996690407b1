package problem

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/dist"
)

// maxObservations is the most rows in a column.
const maxObservations = 1_000_000

// missingPolicies are the values of the key "missing", and missingWords the cells that it is about,
// in lower case.
var (
	missingPolicies = []string{"refuse", "skip"}
	missingWords    = []string{"", "na", "n/a", "#n/a", "nan", "null"}
)

func isMissing(text string) bool { return slices.Contains(missingWords, strings.ToLower(text)) }

// logKey is all that decides how a sheet of observations is read.
type logKey struct {
	path        string
	column      string // "" for the only one
	by          string // "" if the rows are all of one kind
	skipMissing bool
	notation    notation
}

// eventLog is a sheet with one observation in each row.
type eventLog struct {
	logKey
	sheet    *input.Sheet
	values   int                      // the position of the column
	kinds    map[string]*observations // by model.KindName; under "" if there is no column by
	unsorted []int                    // the lines that were skipped because they have no kind
}

// observations are the rows of one kind. They are read only if an item takes them, so a fault in
// others does no harm.
type observations struct {
	log       *eventLog
	kind      string // as the sheet first writes it
	rows      []input.Row
	samples   []float64 // nil until they are read
	skipped   []int     // lines
	warning   error     // a warning about the rows
	doubts    []error   // warnings about the samples
	summary   model.Kind
	mean      float64
	spellings map[string]*observations // the rows by the letter case of their kind; nil until needed
}

// openLog reads the sheet that a table names with the keys file, column, by and missing. It returns
// nil after a fault.
func (r *reading) openLog(t *input.Table) *eventLog {
	key := logKey{
		path:        sheetPath(t, "file"),
		column:      input.ColumnName(t.TextOr("column", "")),
		by:          input.ColumnName(t.TextOr("by", "")),
		skipMissing: t.ChoiceOr("missing", "refuse", missingPolicies) == "skip",
		notation:    notationOf(r.Table),
	}
	if key.by != "" && (key.column == "" || key.column == key.by) {
		t.Failf("column", "must name the column of observations, which is not the one in by")
	}
	if t.Err() != nil {
		return nil
	}
	if r.loader.logs[key] != nil {
		r.noteSheet(r.loader.logs[key].sheet)
		return r.loader.logs[key]
	}
	sheet := r.sheet(t, "file", key.spec())
	if sheet == nil {
		return nil
	}
	log, err := newEventLog(sheet, key)
	if err != nil {
		t.Fail(err)
		return nil
	}
	if r.loader.logs == nil {
		r.loader.logs = map[logKey]*eventLog{}
	}
	r.loader.logs[key] = log
	return log
}

func (key logKey) spec() input.SheetSpec {
	spec := input.SheetSpec{
		Wanted:  fmt.Sprintf("the column %q", key.column),
		MaxRows: maxObservations,
		RowsAre: "observations",
		Numeric: func(column string) bool { return column == key.column || key.column == "" },
		IsHeader: func(names []string) bool {
			return slices.Contains(names, key.column) && (key.by == "" || slices.Contains(names, key.by))
		},
	}
	if key.by != "" {
		spec.Wanted = fmt.Sprintf("the columns %q and %q", key.column, key.by)
	}
	if key.column == "" {
		spec.Wanted = "a column of numbers"
		spec.Headless = true
		spec.IsHeader = func(names []string) bool {
			skipped := key.skipMissing && len(names) == 1 && isMissing(names[0])
			return !skipped && !slices.ContainsFunc(names, input.LooksNumeric)
		}
	}
	return spec
}

func newEventLog(sheet *input.Sheet, key logKey) (*eventLog, error) {
	log := &eventLog{logKey: key, sheet: sheet, kinds: map[string]*observations{}}
	var err error
	if key.column != "" {
		log.values, err = sheet.Column(key.column)
	} else if len(sheet.Header) > 1 {
		err = sheet.File.Place().Errorf("has the columns %s; say which with column", strings.Join(sheet.Header, ", "))
	}
	if err != nil {
		return nil, err
	}
	if past := sheet.FilledPastHeader(); past != nil {
		sheet.Doubts = append(sheet.Doubts, sheet.File.Place().Errorf(
			"column %s has no header and is ignored; check that the rows match the header",
			sheet.Position(past[0])))
	}
	if key.by != "" {
		return log, log.sortByKind()
	}
	rows := sheet.Rows // the column may end before the others
	for len(rows) > 0 && sheet.Cell(rows[len(rows)-1], log.values).Text == "" {
		rows = rows[:len(rows)-1]
	}
	log.kinds[""] = &observations{log: log, rows: rows}
	// Without a name to look for, a faulty first observation passes for the header.
	if key.column == "" && sheet.HeaderLine > 0 && (sheet.TitleRows > 0 || isMissing(sheet.Header[0]) || input.LooksLikeDuration(sheet.Header[0])) {
		log.kinds[""].warning = sheet.Place(sheet.HeaderLine, 0).Errorf("is taken for the header, and the observations start below it; name the header with column to be sure")
	}
	return log, nil
}

func (l *eventLog) sortByKind() error {
	column, err := l.sheet.Column(l.by)
	if err != nil {
		return err
	}
	for _, row := range l.sheet.Rows {
		cell := l.sheet.Cell(row, column)
		place := func() input.Place { return l.sheet.Place(row.Line, column) }
		missing := isMissing(cell.Text)
		switch {
		case missing && (row.IsSummary() || l.sheet.Cell(row, l.values).Text == ""):
			// A total or a note is no event.
		case missing && l.skipMissing:
			l.unsorted = append(l.unsorted, row.Line)
		case missing:
			return place().Errorf(`the %s is missing; fill it in, or write missing = "skip" to leave such rows out`, l.by)
		case cell.Fault() != nil:
			return place().Errorf("%v", cell.Fault())
		default:
			kind := model.KindName(cell.Text)
			if l.kinds[kind] == nil {
				l.kinds[kind] = &observations{log: l, kind: cell.Text}
			}
			l.kinds[kind].rows = append(l.kinds[kind].rows, row)
		}
	}
	return nil
}

// read fills in the samples, of which there is then at least one.
func (o *observations) read() error {
	if o.samples != nil {
		return nil
	}
	log := o.log
	var samples []float64
	var rows []input.Row
	var skipped []int
	for _, row := range o.rows {
		cell := log.sheet.Cell(row, log.values)
		if log.skipMissing && isMissing(cell.Text) {
			skipped = append(skipped, row.Line)
			continue
		}
		x, err := o.sample(row, cell)
		if err != nil {
			return log.sheet.Place(row.Line, log.values).Errorf("%v", err)
		}
		samples = append(samples, x)
		rows = append(rows, row)
	}
	if samples == nil && o.kind != "" {
		return log.sheet.Place(o.rows[0].Line, log.values).Errorf("has no observations of %q, since all are missing", o.kind)
	}
	if samples == nil {
		return log.sheet.Place(log.sheet.HeaderLine, log.values).Errorf("has no observations")
	}
	total := log.sheet.FindTotal(rows, [][]float64{samples})
	if total.Sure {
		return total.Refusal("an observation")
	}
	o.samples = samples
	o.skipped = skipped
	o.summarise()
	o.doubts = []error{total.Warning("an observation"), log.outlier(samples, rows), o.manyZeros()}
	return nil
}

func (o *observations) sample(row input.Row, cell input.Cell) (float64, error) {
	x, err := cell.Number()
	labelled := row.IsSummary() && !input.IsSummaryLabel(o.kind) // an item may be called "sum"
	switch {
	case x < 0:
		return 0, fmt.Errorf("must not be negative, not %g", x)
	case labelled && (o.kind == "" || row.StartsAsSummary()):
		return 0, errors.New("the row is a total or an average, not an observation; remove it")
	case err != nil && isMissing(cell.Text):
		return 0, fmt.Errorf(`%w; write missing = "skip" beside file to leave out missing values`, err)
	case labelled && o.warning == nil: // "total" may also describe an event, as in a total knee replacement
		o.warning = o.log.sheet.Place(row.Line, o.log.values).Errorf("the row counts as an observation, but one of its cells suggests a total or an average")
	}
	return x, err
}

// take reads some observations for the problem. It returns nil after a fault.
func (r *reading) take(o *observations) *observations {
	err := o.read()
	if err != nil {
		r.Fail(err)
		return nil
	}
	if !r.isTaken[o] {
		r.isTaken[o] = true
		r.taken = append(r.taken, o)
	}
	return o
}

// column reads all the observations that a table names with file and column. It returns nil after a
// fault.
func (r *reading) column(t *input.Table) *observations {
	log := r.openLog(t)
	if log == nil {
		return nil
	}
	return r.take(log.kinds[""])
}

// empirical reads the distribution of that name.
func (r *reading) empirical(t *input.Table) dist.Dist {
	if exactlyOne(t, "samples", "file") {
		for _, key := range []string{"column", "missing"} {
			if t.Has(key) {
				t.Failf(key, "goes with file, not with samples")
			}
		}
		return dist.Empirical{Samples: t.Numbers("samples")}
	}
	observed := r.column(t)
	if observed == nil {
		return dist.Constant(0)
	}
	return dist.Empirical{Samples: observed.samples}
}
