package results

import (
	"math"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
)

// The columns that the gate reads. A baseline may lack the optional ones.
var (
	requiredColumns = []string{"instance", "solver", "status", "value", "gap", "optimum"}
	optionalColumns = []string{"accuracy", "estimate", "ci_low", "ci_high", "work", "repeat", "upper_bound", "lower_bound"}
)

// maxBaselineBytes is far above what the most jobs of a manifest take.
const maxBaselineBytes = 1 << 30

// ReadBaseline reads the columns that the gate compares, from a results.csv that may have been through a spreadsheet.
func ReadBaseline(path string) ([]Row, error) {
	file := input.File{Path: path}
	text, err := file.TextUpTo(maxBaselineBytes)
	if err != nil {
		return nil, err
	}
	telling := requiredColumns[:5]
	sheet, err := input.ParseSheet(file, text, input.SheetSpec{
		Wanted: "the columns " + strings.Join(telling, ", "),
		IsHeader: func(header []string) bool {
			return !slices.ContainsFunc(telling, func(name string) bool { return !slices.Contains(header, name) })
		},
		Numeric: func(name string) bool {
			return slices.Contains(requiredColumns[3:], name) || slices.Contains(optionalColumns, name)
		},
		NoGrouping: true,
		MaxRows:    manifest.MaxJobs,
		RowsAre:    "jobs",
	})
	if err != nil {
		return nil, err
	}
	columns := map[string]int{}
	for _, name := range slices.Concat(requiredColumns, optionalColumns) {
		column, err := sheet.Column(name)
		if err == nil {
			columns[name] = column
		} else if slices.Contains(requiredColumns, name) {
			return nil, err
		}
	}
	rows := make([]Row, len(sheet.Rows))
	lines := map[rowKey]int{}
	for i, line := range sheet.Rows {
		rows[i], err = readRow(sheet, columns, line)
		if err != nil {
			return nil, err
		}
		if first := lines[rows[i].key()]; first > 0 {
			return nil, input.Place{File: path, Line: line.Line}.Errorf("repeats the row of line %d (%v)", first, &rows[i])
		}
		lines[rows[i].key()] = line.Line
	}
	return rows, nil
}

func readRow(sheet *input.Sheet, columns map[string]int, line input.Row) (Row, error) {
	text := func(name string) string { return sheet.Cell(line, columns[name]).Text }
	row := Row{Instance: Text(text("instance")), Solver: Text(text("solver")), Status: strings.ToLower(text("status")), OwnBound: Unknown}
	var fault error
	number := func(name string, needed bool, absent Number) Number {
		column, present := columns[name]
		if fault != nil || !present || text(name) == "" && !needed {
			return absent
		}
		x, err := sheet.Cell(line, column).Number()
		if err != nil {
			fault = sheet.Place(line.Line, column).Errorf("%v", err)
		}
		return Number(x)
	}
	row.Value = number("value", !row.Failed() && !row.SaysInfeasible(), Unknown)
	row.Gap = number("gap", false, Unknown)
	row.Optimum = number("optimum", false, Unknown)
	row.UpperBound = number("upper_bound", false, Unknown)
	row.LowerBound = number("lower_bound", false, Unknown)
	row.Accuracy = number("accuracy", false, 0)
	row.Estimate = number("estimate", false, Unknown)
	row.Low = number("ci_low", false, Unknown)
	row.High = number("ci_high", false, Unknown)
	row.Work = number("work", false, Unknown)
	row.Repeat = int(number("repeat", false, 1))
	return row, fault
}

type rowKey struct {
	instance, solver string
	repeat           int
}

func (r *Row) key() rowKey { return rowKey{r.Instance.key(), r.Solver.key(), r.Repeat} }

// HasInstance returns a function that reports whether some row is of the instance with an ID.
func HasInstance(rows []Row) func(id string) bool {
	instances := map[string]bool{}
	for i := range rows {
		instances[rows[i].Instance.key()] = true
	}
	return func(id string) bool { return instances[Text(id).key()] }
}

// match returns the stored row of each fresh one, or nil, and the stored rows that are left over.
func match(baseline, fresh []Row) (stored, missing []*Row) {
	byKey := make(map[rowKey]*Row, len(baseline))
	for i := range baseline {
		byKey[baseline[i].key()] = &baseline[i]
	}
	stored = make([]*Row, len(fresh))
	heirs := map[rowKey][]int{} // by a name with fewer folders: the unmatched fresh rows that may have had it
	for i := range fresh {
		key := fresh[i].key()
		stored[i] = byKey[key]
		delete(byKey, key)
		if stored[i] != nil || fresh[i].Job == nil {
			continue
		}
		for _, id := range fresh[i].Job.ShorterIDs() {
			key.instance = Text(id).key()
			heirs[key] = append(heirs[key], i)
		}
	}
	for i := range baseline {
		was := &baseline[i]
		if byKey[was.key()] == nil {
			continue
		}
		candidates := slices.DeleteFunc(heirs[was.key()], func(heir int) bool { return stored[heir] != nil })
		if len(candidates) == 0 {
			missing = append(missing, was)
			continue
		}
		stored[nearest(was, fresh, candidates)] = was
	}
	return stored, missing
}

// nearest returns the candidate whose value and optimum are closest to a stored row's.
func nearest(was *Row, fresh []Row, candidates []int) int {
	distance := func(i int) float64 {
		sum := math.Abs(float64(fresh[i].Value - was.Value))
		if apart := fresh[i].Optimum - was.Optimum; apart.Known() {
			sum += math.Abs(float64(apart))
		}
		return sum
	}
	best := candidates[0]
	for _, i := range candidates[1:] {
		if distance(i) < distance(best) {
			best = i
		}
	}
	return best
}
