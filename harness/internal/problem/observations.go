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

const skipAdvice = `write missing = "skip" beside file to leave out missing values`

// eventLog is a sheet with one observation in each row.
type eventLog struct {
	logKey
	sheet *input.Sheet
	// The positions of its columns, or −1. With start and end, values is the same as ends.
	values, starts, ends, estimates, dates int

	orders   []input.DateOrder        // that its dates may have
	kinds    map[string]*observations // by model.KindName; under "" if there is no column by
	all      *observations            // the rows of all kinds
	unsorted []int                    // the lines that were skipped because they have no kind
	latest   *weighing                // nil until items take weights from it
}

// event is a row that has been read.
type event struct {
	line             int
	weight, estimate float64       // the estimate is 0 if the log has none
	date             *input.Moment // nil if the log has none
}

// observations are the rows of one kind. They are read only if an item takes them, so a fault in
// others does no harm.
type observations struct {
	log       *eventLog
	kind      string // as the sheet first writes it
	rows      []input.Row
	events    []event   // nil until they are read
	samples   []float64 // their weights
	skipped   []int     // lines
	warning   error     // a warning about the rows
	doubts    []error   // warnings about the samples
	summary   model.Kind
	mean      float64
	hasTimes  bool                     // some start or end has a time of day
	spellings map[string]*observations // the rows by the letter case of their kind; nil until needed
}

// openLog reads the sheet that a [history] or an empirical distribution names. It returns nil after
// a fault.
func (r *reading) openLog(t *input.Table) *eventLog {
	where := conditionsOf(t.Table("where"))
	key := r.logKeyOf(t, where)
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
	log, err := newEventLog(sheet, key, t, where)
	if err != nil {
		t.Fail(err)
		return nil
	}
	r.noteSheet(sheet) // again, for the doubts that reading it as a log has added
	if r.loader.logs == nil {
		r.loader.logs = map[logKey]*eventLog{}
	}
	r.loader.logs[key] = log
	return log
}

func newEventLog(
	sheet *input.Sheet, key logKey, t *input.Table, where []condition,
) (*eventLog, error) {
	log := &eventLog{
		logKey:    key,
		sheet:     sheet,
		kinds:     map[string]*observations{},
		starts:    namedColumn(sheet, key.start, t, "start"),
		ends:      namedColumn(sheet, key.end, t, "end"),
		estimates: namedColumn(sheet, key.estimate, t, "estimate"),
		dates:     namedColumn(sheet, key.date, t, "date"),
	}
	switch {
	case key.column != "":
		log.values = namedColumn(sheet, key.column, t, "column")
	case key.end != "":
		log.values = log.ends
	case len(sheet.Header) > 1:
		return nil, sheet.File.Place().Errorf(
			"has the columns %s; say which with column", strings.Join(sheet.Header, ", "))
	}
	rows := log.rowsWhere(where, t.Table("where"))
	if t.Err() != nil {
		return nil, t.Err()
	}
	var err error
	log.orders, err = log.findDateOrders()
	if err != nil {
		return nil, err
	}
	log.all = &observations{log: log}
	if past := sheet.FilledPastHeader(); past != nil {
		sheet.Doubts = append(sheet.Doubts, sheet.File.Place().Errorf(
			"column %s has no header and is ignored; check that the rows match the header",
			sheet.Position(past[0])))
	}
	if key.by != "" {
		return log, log.sortByKind(rows)
	}
	// The column may end before others that have nothing to do with it.
	for where == nil && len(rows) > 0 && log.isBlank(rows[len(rows)-1]) {
		rows = rows[:len(rows)-1]
	}
	log.all.rows = rows
	log.kinds[""] = log.all
	// Without a name to look for, a faulty first observation passes for the header.
	if key.isOnlyColumn() && sheet.HeaderLine > 0 && (sheet.TitleRows > 0 || isMissing(sheet.Header[0]) || input.LooksLikeDuration(sheet.Header[0])) {
		log.kinds[""].warning = sheet.Place(sheet.HeaderLine, 0).Errorf("is taken for the header, and the observations start below it; name the header with column to be sure")
	}
	return log, nil
}

// isBlank reports whether a row has no part of an event.
func (l *eventLog) isBlank(row input.Row) bool {
	return !slices.ContainsFunc([]int{l.values, l.starts, l.estimates, l.dates}, func(column int) bool {
		return l.sheet.Cell(row, column).Text != ""
	})
}

// isSkipped reports whether a row is left out because it lacks a part of an event.
func (l *eventLog) isSkipped(row input.Row) bool {
	return l.skipMissing && l.missingParts(row) != nil
}

// missingParts returns the columns in which a row lacks a part of an event.
func (l *eventLog) missingParts(row input.Row) (columns []int) {
	check := func(column int, missing func(string) bool) {
		if column >= 0 && missing(l.sheet.Cell(row, column).Text) {
			columns = append(columns, column)
		}
	}
	check(l.values, isMissing)
	check(l.estimates, isMissing)
	check(l.starts, isMissingDate)
	check(l.ends, isMissingDate)
	check(l.dates, isMissingDate)
	return columns
}

func (l *eventLog) sortByKind(rows []input.Row) error {
	column, err := l.sheet.Column(l.by)
	if err != nil {
		return err
	}
	for _, row := range rows {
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
			l.all.rows = append(l.all.rows, row)
		}
	}
	return nil
}

// read fills in the events, of which there is then at least one.
func (o *observations) read() error {
	if o.events != nil {
		return nil
	}
	log := o.log
	var events []event
	var samples []float64
	var rows []input.Row
	var skipped []int
	for _, row := range o.rows {
		if log.isSkipped(row) {
			skipped = append(skipped, row.Line)
			continue
		}
		e, err := o.event(row)
		if err != nil {
			return err
		}
		events = append(events, e)
		samples = append(samples, e.weight)
		rows = append(rows, row)
	}
	if samples == nil && o.kind != "" {
		return log.sheet.Place(o.rows[0].Line, log.values).Errorf("has no observations of %q, since all are missing", o.kind)
	}
	if samples == nil {
		return log.sheet.Place(log.sheet.HeaderLine, log.values).Errorf("has no observations")
	}
	var total input.Total
	if log.starts < 0 { // a total has no start and end
		total = log.sheet.FindTotal(rows, [][]float64{samples})
	}
	if total.Sure {
		return total.Refusal("an observation")
	}
	o.events, o.samples, o.skipped = events, samples, skipped
	o.summarise()
	o.doubts = []error{total.Warning("an observation"), o.outlier(), o.manyZeros(), o.wholeDays()}
	return nil
}

func (o *observations) event(row input.Row) (e event, err error) {
	log := o.log
	e.line = row.Line
	if log.starts >= 0 {
		var hasTime bool
		e.weight, hasTime, err = log.duration(row)
		o.hasTimes = o.hasTimes || hasTime
	} else if e.weight, err = o.sample(row, log.sheet.Cell(row, log.values)); err != nil {
		err = log.sheet.Place(row.Line, log.values).Errorf("%v", err)
	}
	if err == nil {
		e.estimate, err = log.estimateOf(row, e.weight)
	}
	if err == nil {
		e.date, err = log.dateOf(row)
	}
	return e, err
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
		return 0, fmt.Errorf("%w; %s", err, skipAdvice)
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
