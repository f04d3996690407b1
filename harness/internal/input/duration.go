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

// duration matches h:mm and h:mm:ss, perhaps with a fraction of a second.
var duration = regexp.MustCompile(`^(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?$`)

// LooksLikeDuration reports whether a text is h:mm or h:mm:ss.
func LooksLikeDuration(text string) bool {
	return strings.Contains(text, ":") && duration.MatchString(text)
}

// inUnit returns a cell that looks like a duration as a number of the problem's units.
func (c Cell) inUnit() (float64, error) {
	parts := duration.FindStringSubmatch(c.Text)
	switch {
	case c.format.unit == "":
		return 0, fmt.Errorf(`%v is a duration; give the unit of the capacity at the top of the problem file, as unit = "minutes" (or seconds, hours, days)`, c)
	case c.format.unit == "seconds" && parts[3] == "":
		return 0, fmt.Errorf("%v is ambiguous: it could be hours and minutes, or minutes and seconds; write it as h:mm:ss", c)
	}
	seconds := 0.0
	for _, part := range parts[1:] {
		x, _ := strconv.ParseFloat(strings.Replace(part, ",", ".", 1), 64) // 0 for absent seconds
		seconds = 60*seconds + x
	}
	return seconds / secondsIn[c.format.unit], nil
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
