package problem

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// mostListed is how many names or rows a warning gives.
const mostListed = 5

func listSome(words []string) string {
	if len(words) <= mostListed {
		return strings.Join(words, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(words[:mostListed], ", "), len(words)-mostListed)
}

// weighEvidence warns where the observations say less than they seem to. It returns how many stand
// behind each item's weight, or nil if no weight comes from a sheet of observations. The items have
// been read without a fault.
func (r *reading) weighEvidence(items []*input.Table, names model.Names) []int {
	r.warnOfSuspectRows()
	r.warnOfSkippedRows()
	counts := make([]int, len(items))
	observed := make([]*observations, len(items))
	for i, item := range items {
		observed[i] = r.observationsOf(item)
		if observed[i] == nil {
			continue
		}
		counts[i] = len(observed[i].samples)
	}
	r.warnOfSharedObservations(items, observed, names)
	if !slices.ContainsFunc(counts, func(count int) bool { return count > 0 }) {
		return nil
	}
	return counts
}

// observationsOf returns the rows from which an item's weight comes, or nil.
func (r *reading) observationsOf(item *input.Table) *observations {
	logged, fromHistory := item.Raw("weight").(*loggedWeight)
	if fromHistory {
		return logged.observed
	}
	if item.IsTable("weight") && item.Table("weight").Has("file") {
		return r.column(item.Table("weight"))
	}
	return nil
}

// outlier returns a warning about one observation far above all others, as when minutes are typed
// among hours, or nil.
func (o *observations) outlier() error {
	const (
		farAbove = 10 // less than the ratio of any two units of time
		fewest   = 5  // with fewer, the others say little about what is usual
	)
	l, samples := o.log, o.samples
	if l.estimates >= 0 { // a large event is no surprise if it was expected
		samples = o.ratios()
	}
	if len(samples) < fewest {
		return nil
	}
	top := slices.Index(samples, slices.Max(samples))
	next := slices.Max(slices.Concat(samples[:top], samples[top+1:]))
	if next == 0 || samples[top] <= farAbove*next {
		return nil
	}
	place := l.sheet.Place(o.events[top].line, l.values)
	if l.estimates >= 0 {
		return place.Errorf("%g is %.3g times its estimate, which is more than %d times the next "+
			"greatest ratio; it is used, so check its unit", o.samples[top], samples[top], farAbove)
	}
	return place.Errorf("%g is more than %d times the next greatest observation; "+
		"it is used, so check its unit", samples[top], farAbove)
}

func (r *reading) warnOfSuspectRows() {
	for _, observed := range r.taken {
		for _, warning := range append([]error{observed.warning}, observed.doubts...) {
			if warning != nil {
				r.Warn(warning)
			}
		}
	}
}

// warnOfSkippedRows gives one warning for each log.
func (r *reading) warnOfSkippedRows() {
	var logs []*eventLog
	skipped := map[*eventLog][]int{}
	for _, observed := range r.taken {
		log := observed.log
		_, listed := skipped[log]
		if !listed {
			logs = append(logs, log)
			skipped[log] = slices.Clone(log.unsorted)
		}
		skipped[log] = append(skipped[log], observed.skipped...)
	}
	for _, log := range logs {
		var lines []string
		for _, line := range slices.Compact(slices.Sorted(slices.Values(skipped[log]))) {
			lines = append(lines, strconv.Itoa(line))
		}
		if lines == nil {
			continue
		}
		place, columns := log.sheet.File.Place(), log.columnsLacking(skipped[log])
		if len(lines) == 1 {
			r.Warn(place.Errorf("skipped 1 row with a missing value: row %s (in %s)", lines[0], columns))
		} else {
			r.Warn(place.Errorf("skipped %d rows with missing values: rows %s (in %s)",
				len(lines), listSome(lines), columns))
		}
	}
}

// columnsLacking names the columns whose missing values are the reason to skip these lines.
func (l *eventLog) columnsLacking(lines []int) string {
	lines = slices.Sorted(slices.Values(lines))
	var columns []int
	for _, row := range l.sheet.Rows {
		if _, isSkipped := slices.BinarySearch(lines, row.Line); isSkipped {
			columns = append(columns, l.missingParts(row)...)
		}
	}
	if l.unsorted != nil {
		columns = append(columns, slices.Index(l.sheet.Header, l.by))
	}
	var titles []string
	for _, column := range slices.Compact(slices.Sorted(slices.Values(columns))) {
		if title := l.sheet.Title(column); title != "" {
			titles = append(titles, strconv.Quote(title))
		} else {
			titles = append(titles, "column "+l.sheet.Position(column))
		}
	}
	return strings.Join(titles, " or ")
}

// isSharedOnPurpose reports whether the problem tells its items apart, by kinds or by estimates.
func (o *observations) isSharedOnPurpose() bool { return o.log.by != "" || o.log.estimates >= 0 }

// warnOfSharedObservations finds items of different names whose weights are the same whole column
// or list, which usually means that a log of several kinds was pooled. Items that ask for the same
// kind share its rows on purpose.
func (r *reading) warnOfSharedObservations(items []*input.Table, observed []*observations, names model.Names) {
	type source struct {
		column *observations
		list   string
	}
	var sources []source
	sharing := map[source][]int{}
	for i, item := range items {
		from := source{column: observed[i]}
		if item.IsTable("weight") && item.Table("weight").Has("samples") {
			from.list = fmt.Sprint(item.Table("weight").Numbers("samples"))
		}
		if names[i] == "" || from == (source{}) || from.column != nil && from.column.isSharedOnPurpose() {
			continue
		}
		if sharing[from] == nil {
			sources = append(sources, from)
		}
		sharing[from] = append(sharing[from], i)
	}
	for _, from := range sources {
		var distinct []string
		seen := map[string]bool{}
		for _, i := range sharing[from] {
			if !seen[model.KindName(names[i])] {
				seen[model.KindName(names[i])] = true
				distinct = append(distinct, names[i])
			}
		}
		if len(distinct) > 1 {
			r.Warn(r.File.Place().Errorf("the items %s get the same observations; if a log mixes several kinds, read it as [history] and name their column with by", listSome(distinct)))
		}
	}
}
