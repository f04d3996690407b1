package input

import (
	"strings"
	"testing"
	"time"
)

// moments gives each text as it is read with the day first, in UTC, or a part of its refusal.
var moments = map[string]string{
	"2026-01-13":                     "2026-01-13 00:00:00",
	"2026-01-13 23:10":               "2026-01-13 23:10:00",
	"2026-01-13T23:10:05.25Z":        "2026-01-13 23:10:05.25",
	"2026-01-13T23:10:05,5+01:00":    "2026-01-13 22:10:05.5",
	"2026-01-13 23:10:00.000 -0530":  "2026-01-14 04:40:00",
	"2026-01-13 23:10:00+02":         "2026-01-13 21:10:00",
	"2026-01-13 23:10:00 UTC":        "2026-01-13 23:10:00",
	"2026-01-13 24:00":               "2026-01-14 00:00:00",
	"20260113T231005Z":               "2026-01-13 23:10:05",
	"20260113T2310+0100":             "2026-01-13 22:10:00",
	"2026/1/2 3:04":                  "2026-01-02 03:04:00",
	"13.01.2026 23:10":               "2026-01-13 23:10:00",
	"1.2.26":                         "2026-02-01 00:00:00",
	"01/02/99 12:05 AM":              "1999-02-01 00:05:00",
	"1/2/2026, 12:05:09\u202fp.m.":   "2026-02-01 12:05:09",
	"01-02-2026 3pm":                 "2026-02-01 15:00:00",
	"13/Jan/26 11:10 PM":             "2026-01-13 23:10:00",
	"13 September 2026":              "2026-09-13 00:00:00",
	"Jan 13, 2026 at 11:10 PM":       "2026-01-13 23:10:00",
	"29.02.2024":                     "2024-02-29 00:00:00",
	"11:10 PM":                       "0001-01-01 23:10:00",
	"25:10":                          "0001-01-02 01:10:00",
	"29.02.2026":                     "not a day of the calendar",
	"01.13.2026":                     "not a day of the calendar",
	"13/13/2026":                     "not a day of the calendar",
	"13 Foo 2026":                    "not a day of the calendar",
	"2026-01-13 25:10":               "not a date",
	"2026-01-13 13:10 PM":            "not a date",
	"2026-01-13 23:10 EST":           "not a date",
	"2026-01-13 23:10 and then some": "not a date",
	"26-01-13":                       "not a date",
	"23:60":                          "not a date",
	"2310":                           "not a date",
	"46035.5":                        "not a date",
	"":                               "empty",
}

func TestMoments(t *testing.T) {
	for text, want := range moments {
		moment, err := Cell{Text: text}.Moment()
		got := moment.Time(DayFirst).Format("2006-01-02 15:04:05.999")
		if err != nil && !strings.Contains(err.Error(), want) || err == nil && got != want {
			t.Errorf("%q is %s (%v), want %s", text, got, err, want)
		}
	}
}

func FuzzMoment(f *testing.F) {
	for text := range moments {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		moment, err := Cell{Text: text}.Moment()
		for _, order := range []DateOrder{DayFirst, MonthFirst} {
			want := moment.Time(order)
			if err != nil || !moment.Allows(order) || want.Year() < 0 || want.Year() > 9999 {
				continue
			}
			written := want.Format(time.RFC3339Nano)
			again, err := Cell{Text: written}.Moment()
			if err != nil || !again.Time(order).Equal(want) {
				t.Fatalf("%q is %s, which is read as %v (%v)", text, written, again.Time(order), err)
			}
		}
	})
}
