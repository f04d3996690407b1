package input

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// calendar reads a workbook's dates and times, which are numbers of days from its first day.
type calendar struct{ from1904 bool }

const (
	millisecondsInDay = 24 * 60 * 60 * 1000
	// longestClockDuration is the number of days from which a cell that shows only a time of day
	// is taken for a date with that time.
	longestClockDuration = 366
	// lastDay is past the year 9999.
	lastDay = 3_000_000
	// falseLeapDay is 29 February 1900, which workbooks count though there was none.
	falseLeapDay = 60
)

// origin returns day 0, as the days after falseLeapDay count from it.
func (c calendar) origin() time.Time {
	if c.from1904 {
		return time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
}

func (f cellFormat) showsDuration(days float64) bool {
	return f == elapsedFormat || f == clockFormat && days < longestClockDuration
}

// cell returns a number of days as the duration or the date that its format shows.
func (c calendar) cell(days float64, format cellFormat) storedCell {
	if format.showsDuration(days) {
		return storedCell{formatDays(days), durationCell}
	}
	if days < 0 || days > lastDay {
		return storedCell{fmt.Sprintf("day %g", days), dateCell}
	}
	if !c.from1904 && days < falseLeapDay {
		days++
	}
	milliseconds := int64(math.Round(days * millisecondsInDay))
	return dateCellAt(time.UnixMilli(c.origin().UnixMilli() + milliseconds).UTC())
}

func dateCellAt(moment time.Time) storedCell {
	text := moment.Round(time.Millisecond).Format("2006-01-02 15:04:05.999")
	return storedCell{strings.TrimSuffix(text, " 00:00:00"), dateCell}
}

// storedPeriod and storedClock capture a sign, days, hours, minutes and seconds.
var (
	storedPeriod = regexp.MustCompile(`^(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$`)
	storedClock  = regexp.MustCompile(`^(-?)()T?(\d+):(\d\d)(?::(\d\d(?:\.\d+)?))?Z?$`)
)

// isoCell reads a date, a time or a duration that is stored in ISO 8601, as in a Strict workbook.
func (c calendar) isoCell(stored string, format cellFormat) storedCell {
	for _, pattern := range []*regexp.Regexp{storedPeriod, storedClock} {
		if fields := pattern.FindStringSubmatch(stored); fields != nil {
			days := 0.0
			for i, inDay := range []float64{1, 24, 24 * 60, 24 * 60 * 60} {
				x, _ := strconv.ParseFloat(fields[1]+fields[i+2], 64) // 0 for an absent field
				days += x / inDay
			}
			return c.cell(days, elapsedFormat)
		}
	}
	for _, layout := range []string{"2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		moment, err := time.Parse(layout, strings.TrimSuffix(stored, "Z"))
		if err != nil {
			continue
		}
		// A duration may be stored as the moment that long after the first day.
		days := float64(moment.Round(time.Millisecond).UnixMilli()-c.origin().UnixMilli()) / millisecondsInDay
		if !c.from1904 && days >= 1 && days <= falseLeapDay {
			days--
		}
		if days >= 0 && format.showsDuration(days) {
			return c.cell(days, format)
		}
		return dateCellAt(moment)
	}
	return storedCell{strings.Replace(stored, "T", " ", 1), dateCell} // with its zone, if it has one
}
