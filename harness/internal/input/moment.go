package input

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// DateOrder says which of day and month comes first in a date such as 01/02/2026.
type DateOrder string

// The orders, as a problem file names them.
const (
	DayFirst   DateOrder = "day-first"
	MonthFirst DateOrder = "month-first"
)

// Moment is a date, a time of day, or both, as a cell writes it.
type Moment struct {
	HasDate, HasTime, HasZone bool

	year, month, day int           // as for DayFirst
	swappable        bool          // the form does not say which of day and month comes first
	clock            time.Duration // from midnight, less the zone's offset
}

const (
	monthName = `(?P<month>[a-z]{3,9})\.?`
	shortYear = `(?P<year>\d{4}|\d\d)`
	// afterDate is what stands between a date and its time.
	afterDate = `(?:(?:t|,? (?:at )?)(?P<time>.+))?$`
)

// dateForms match text in lower case with single spaces.
var dateForms = []struct {
	*regexp.Regexp
	swappable bool
}{
	{dateForm(`(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)`), false},
	{dateForm(`(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)`), false},
	{dateForm(`(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?` + shortYear), false},
	{dateForm(`(?P<day>\d\d?)/(?P<month>\d\d?)/` + shortYear), true},
	{dateForm(`(?P<day>\d\d?)-(?P<month>\d\d?)-(?P<year>\d{4})`), true},
	{dateForm(`(?P<day>\d\d?)[-/ ]` + monthName + `[-/ ]` + shortYear), false},
	{dateForm(monthName + ` (?P<day>\d\d?),? (?P<year>\d{4})`), false},
}

func dateForm(date string) *regexp.Regexp { return regexp.MustCompile(`^` + date + afterDate) }

// timeForm captures hours, minutes, seconds, a or p, the zone, and its sign, hours and minutes.
var timeForm = regexp.MustCompile(`^(\d\d?)(?::([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?)?` +
	`(?: ?([ap])\.? ?m\.?)?( ?(?:z|utc|gmt|(?:utc|gmt)?([+-])([01]\d)(?::?([0-5]\d))?))?$`)

// basicTime is ISO 8601 without colons, which only a date before it tells from a number.
var basicTime = regexp.MustCompile(`^(\d\d)(\d\d)(\d\d)?`)

// Moment returns the cell's date or time of day.
func (c Cell) Moment() (Moment, error) {
	if err := c.Fault(); err != nil {
		return Moment{}, err
	}
	m, ok := parseMoment(c.Text)
	switch {
	case c.Text == "":
		return Moment{}, errors.New("the cell is empty")
	case !ok:
		return Moment{}, fmt.Errorf("%v is not a date or a time of day; "+
			"write it as 2026-01-13 23:10 or as 23:10", c)
	case !m.Allows(DayFirst) && !m.Allows(MonthFirst):
		return Moment{}, fmt.Errorf("%v is not a day of the calendar", c)
	}
	return m, nil
}

func parseMoment(text string) (m Moment, ok bool) {
	const longest = 100
	if len(text) > longest {
		return m, false
	}
	text = strings.Join(strings.Fields(strings.ToLower(text)), " ")
	for _, form := range dateForms {
		fields := form.FindStringSubmatch(text)
		if fields == nil {
			continue
		}
		field := func(name string) string { return fields[form.SubexpIndex(name)] }
		m = Moment{HasDate: true, swappable: form.swappable}
		m.year, m.month, m.day = fullYear(field("year")), monthOf(field("month")), whole(field("day"))
		clock := field("time")
		if clock == "" {
			return m, true
		}
		if parts := basicTime.FindStringSubmatch(clock); parts != nil {
			clock = strings.TrimSuffix(strings.Join(parts[1:], ":"), ":") + clock[len(parts[0]):]
		}
		ok = m.setTime(clock)
		return m, ok
	}
	ok = m.setTime(text)
	return m, ok
}

func (m *Moment) setTime(text string) (ok bool) {
	fields := timeForm.FindStringSubmatch(text)
	if fields == nil {
		return false
	}
	hours, minutes, half := whole(fields[1]), fields[2], fields[4]
	if half == "" && minutes == "" || half != "" && hours > 12 {
		return false
	}
	if half != "" {
		hours %= 12
	}
	if half == "p" {
		hours += 12
	}
	seconds, _ := time.ParseDuration(strings.Replace(fields[3], ",", ".", 1) + "s") // 0 if absent
	m.clock = time.Duration(60*hours+whole(minutes))*time.Minute + seconds

	// A timetable without dates may count on past midnight, as in 25:10.
	if m.HasDate && m.clock > 24*time.Hour || hours >= 48 {
		return false
	}
	offset := time.Duration(60*whole(fields[7])+whole(fields[8])) * time.Minute
	if fields[6] == "-" {
		offset = -offset
	}
	m.clock -= offset
	m.HasTime, m.HasZone = true, fields[5] != ""
	return true
}

// whole returns the number that some digits write, and 0 for any other text.
func whole(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// fullYear reads two digits as POSIX does: 69 is 1969, and 68 is 2068.
func fullYear(digits string) int {
	year := whole(digits)
	switch {
	case len(digits) > 2:
		return year
	case year >= 69:
		return 1900 + year
	}
	return 2000 + year
}

// monthOf reads a number or the start of an English name. It returns 0 for any other word.
func monthOf(text string) int {
	for month := time.January; month <= time.December; month++ {
		if strings.HasPrefix(strings.ToLower(month.String()), text) {
			return int(month)
		}
	}
	return whole(text)
}

func (m Moment) monthAndDay(order DateOrder) (time.Month, int) {
	if m.swappable && order == MonthFirst {
		return time.Month(m.day), m.month
	}
	return time.Month(m.month), m.day
}

// Allows reports whether the date, if there is one, exists when it is read in an order.
func (m Moment) Allows(order DateOrder) bool {
	month, day := m.monthAndDay(order)
	date := time.Date(m.year, month, day, 0, 0, 0, 0, time.UTC)
	return !m.HasDate || date.Month() == month && date.Day() == day
}

// Time returns the moment in an order that it allows. Without a zone it is taken as UTC, and
// without a date it counts from the zero time.
func (m Moment) Time(order DateOrder) time.Time {
	if !m.HasDate {
		return time.Time{}.Add(m.clock)
	}
	month, day := m.monthAndDay(order)
	return time.Date(m.year, month, day, 0, 0, 0, 0, time.UTC).Add(m.clock)
}

// InUnit returns the time from one moment to another as a number of one of the Units.
func InUnit(from, to time.Time, unit string) float64 {
	// A time.Duration ends at 292 years, so the seconds are subtracted as they are.
	seconds := float64(to.Unix()-from.Unix()) + float64(to.Nanosecond()-from.Nanosecond())/1e9
	return seconds / secondsIn[unit]
}
