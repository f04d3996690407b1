package results

import (
	"math"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/table"
)

// Number is a number in a row, or Unknown.
type Number float64

// Unknown is written as an empty cell. Every comparison with it is false.
var Unknown = Number(math.NaN())

// digits is the most that a cell shows of a fraction, so that the last bits, which vary by processor, do not.
const digits = 12

// Known reports whether there is a number.
func (n Number) Known() bool { return !math.IsNaN(float64(n)) }

// Whole reports whether the number is whole and below 2⁵³, where a float64 holds every digit.
func (n Number) Whole() bool { return table.Whole(float64(n)) }

// Format returns a whole number in full, any other to so many significant digits, and "" for Unknown.
func (n Number) Format(significant int) string { return table.Number(float64(n), significant) }

func (n Number) String() string { return n.Format(digits) }

func (n Number) rounded(significant int) Number {
	if !n.Known() {
		return n
	}
	x, _ := strconv.ParseFloat(strconv.FormatFloat(float64(n), 'g', significant, 64), 64)
	return Number(x)
}

// toAccuracy keeps two digits more than the accuracy vouches for, and at least eight.
func (n Number) toAccuracy(accuracy float64) Number {
	if good := math.Log10(math.Abs(float64(n)) / accuracy); good < digits-3 {
		return n.rounded(int(max(good+3, 8)))
	}
	return n
}

// Text is a user's text.
type Text string

func (t Text) guarded() string { return table.Guarded(string(t)) }

// MarshalCSV implements gocsv.TypeMarshaller.
func (t Text) MarshalCSV() (string, error) { return t.guarded(), nil }

// MarshalCSV implements gocsv.TypeMarshaller.
func (n Number) MarshalCSV() (string, error) { return n.String(), nil }

// key is the form in which a baseline's text is matched. A spreadsheet may or may not have kept the apostrophe.
func (t Text) key() string {
	return lineBreaks.Replace(strings.TrimSpace(strings.TrimLeft(string(t), "' ")))
}

// lineBreaks does to a text what reading it back from a file does.
var lineBreaks = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
