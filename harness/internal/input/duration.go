package input

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Units are the units in which durations can be read.
var Units = []string{"seconds", "minutes", "hours", "days"}

var secondsIn = map[string]float64{"seconds": 1, "minutes": 60, "hours": 60 * 60, "days": 24 * 60 * 60}

// clockForm matches h:mm, h:mm:ss and m:ss.fff, perhaps after days as Slurm (1-), .NET (1.) and
// Python (1 day,) write them.
var clockForm = regexp.MustCompile(
	`^(?:(\d{1,4})(-|\.|,? +days?,? +))?(\d{1,9}):([0-5]\d)(?::([0-5]\d))?([.,]\d{1,9})?$`)

const amount = `(\d{1,12}(?:[.,]\d{1,9})?)`

// isoForm (PT1H30M) and wordForm (1h 30m, 1 hour and 5 minutes) capture an amount for each of
// partSeconds. Months and years have no fixed length, so they are no part.
var (
	partSeconds = []float64{24 * 60 * 60, 60 * 60, 60, 1, 0.001}

	isoForm = regexp.MustCompile(
		`^P(?:` + amount + `D)?(?:T(?:` + amount + `H)?(?:` + amount + `M)?(?:` + amount + `S)?)?$`)
	wordForm = regexp.MustCompile(`(?i)^` + wordPart("d|days?") + wordPart("h|hrs?|hours?") +
		wordPart("m|mins?|minutes?") + wordPart("s|secs?|seconds?") +
		wordPart("ms|milliseconds?") + `$`)
	millions = regexp.MustCompile(`^` + amount + ` *M$`)
)

func wordPart(names string) string {
	return `(?:` + amount + ` *(?:` + names + `)\.?,? *(?:and +)?)?`
}

// clock is a duration that is written with colons.
type clock struct {
	seconds   float64
	twoFields bool // read as h:mm, though nothing in the text rules out m:ss
}

func parseClock(text string) (c clock, ok bool) {
	if !strings.Contains(text, ":") {
		return c, false
	}
	parts := clockForm.FindStringSubmatch(text)
	if parts == nil {
		return c, false
	}
	days, afterDays, fraction := parts[1], parts[2], parts[6]
	hours, minutes, seconds := parts[3], parts[4], parts[5]
	switch {
	case seconds != "":
	case afterDays == "." || days != "" && fraction != "":
		return c, false
	case fraction != "":
		hours, minutes, seconds = "", hours, minutes
	default:
		c.twoFields = days == ""
	}
	for i, part := range []string{days, hours, minutes, seconds + fraction} {
		x, _ := strconv.ParseFloat(strings.Replace(part, ",", ".", 1), 64) // 0 for an absent part
		c.seconds += x * partSeconds[i]
	}
	return c, true
}

// namedParts returns the amounts of a duration that names its units, by partSeconds, or nil.
func namedParts(text string) []string {
	const longest = 200
	if text == "" || len(text) > longest || simple(text) || millions.MatchString(text) {
		return nil
	}
	form := wordForm
	if text[0] == 'P' {
		form = isoForm
	}
	parts := form.FindStringSubmatch(strings.ReplaceAll(text, "\u00a0", " "))
	if parts == nil || strings.Join(parts[1:], "") == "" {
		return nil
	}
	return parts[1:]
}

// LooksLikeDuration reports whether a text is a duration in one of the accepted forms.
func LooksLikeDuration(text string) bool {
	_, isClock := parseClock(text)
	return isClock || namedParts(text) != nil
}

// inUnit returns a cell that looks like a duration as a number of the problem's units.
func (c Cell) inUnit() (float64, error) {
	written, _ := parseClock(c.Text)
	switch {
	case c.format.unit == "":
		return 0, fmt.Errorf(`%v is a duration; give the unit of the capacity at the top of the `+
			`problem file, as unit = "minutes" (or seconds, hours, days)`, c)
	case c.format.unit == "seconds" && written.twoFields:
		return 0, fmt.Errorf("%v is ambiguous: it could be hours and minutes, "+
			"or minutes and seconds; write it as h:mm:ss", c)
	}
	seconds := written.seconds
	for i, part := range namedParts(c.Text) {
		if part == "" {
			continue
		}
		x, err := Cell{Text: part, format: c.format}.Number() // 1,500 s is as doubtful as 1,500
		if err != nil {
			return 0, err
		}
		seconds += x * partSeconds[i]
	}
	return seconds / secondsIn[c.format.unit], nil
}

// doubtOfHours returns a warning if a column suggests that its cells with two fields are minutes
// and seconds, or nil. It does if other cells have seconds, as when a stopwatch drops the hours
// below one, or if the first field passes 24 but never 60.
func (s *Sheet) doubtOfHours(column int) error {
	var first Row
	hours, othersHaveSeconds := 0.0, false
	for _, row := range s.Rows {
		written, ok := parseClock(row.cell(column))
		if ok && !written.twoFields {
			othersHaveSeconds = true
		} else if ok {
			if hours == 0 {
				first = row
			}
			hours = max(hours, written.seconds/secondsIn["hours"])
		}
	}
	if hours == 0 || !othersHaveSeconds && (hours <= 24 || hours >= 60) {
		return nil
	}
	return s.Place(first.Line, column).Errorf("%v is read as hours and minutes, but the column "+
		"suggests minutes and seconds; write h:mm:ss to be sure", s.Cell(first, column))
}

// doubtOfDays returns a warning if a column may count working days, as trackers do in "1d 2h", or
// nil. More hours beside a day than a working day has show that it does not.
func (s *Sheet) doubtOfDays(column int) error {
	const workingHours = 8
	var first *Row
	onlyDays := true
	for i, row := range s.Rows {
		text := row.cell(column)
		parts := namedParts(text)
		if parts == nil || text[0] == 'P' {
			continue
		}
		onlyDays = onlyDays && strings.Join(parts[1:], "") == ""
		if days, _ := strconv.ParseFloat(strings.Replace(parts[0], ",", ".", 1), 64); days == 0 {
			continue
		}
		if hours, _ := strconv.ParseFloat(parts[1], 64); hours >= workingHours {
			return nil
		}
		if first == nil {
			first = &s.Rows[i]
		}
	}
	if first == nil || onlyDays && s.format.unit == "days" {
		return nil
	}
	return s.Place(first.Line, column).Errorf("%v is read with days of 24 hours; "+
		"if they are working days, export the column in hours", s.Cell(*first, column))
}

// formatDays writes a workbook's duration, which is a number of days, as h:mm:ss. It rounds to the millisecond,
// the finest that spreadsheets show, so that the difference of two times of day comes out as whole minutes.
func formatDays(days float64) string {
	milliseconds := math.Round(math.Abs(days) * secondsIn["days"] * 1000)
	minutes := math.Floor(milliseconds / 60_000)
	text := fmt.Sprintf("%.0f:%02.0f:%06.3f", math.Floor(minutes/60), math.Mod(minutes, 60), math.Mod(milliseconds, 60_000)/1000)
	if days < 0 && milliseconds > 0 {
		text = "-" + text
	}
	return strings.TrimSuffix(text, ".000")
}
