package table

import (
	"fmt"
	"math"
	"strconv"
)

// Whole reports whether a number is whole and below 2⁵³, where a float64 holds every digit.
func Whole(x float64) bool { return x == math.Floor(x) && math.Abs(x) < 1<<53 }

// Number writes a whole number in full, any other to so many significant digits, and NaN as "".
func Number(x float64, digits int) string {
	switch {
	case math.IsNaN(x):
		return ""
	case Whole(x):
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', digits, 64)
}

// Percent writes a fraction, and NaN as "".
func Percent[T ~float64](fraction T) string {
	if math.IsNaN(float64(fraction)) {
		return ""
	}
	return Number(100*float64(fraction), 3) + "%"
}

// roundsUp is the least fraction of a unit that three digits would write as 1000 of the next
// smaller one.
const roundsUp = 0.9995

// Time writes seconds in a unit that suits them, and NaN as "".
func Time[T ~float64](seconds T) string {
	s := float64(seconds)
	switch {
	case math.IsNaN(s):
		return ""
	case s < roundsUp*1e-3:
		return Number(s*1e6, 3) + " µs"
	case s < roundsUp:
		return Number(s*1e3, 3) + " ms"
	}
	return fmt.Sprintf("%.1f s", s)
}

// hiddenAccuracy is the relative accuracy that leaves seven printed digits as they are.
const hiddenAccuracy = 1e-7

// Margin writes an accuracy to follow its value, or "" if it is too small to matter.
func Margin(value, accuracy float64) string {
	if accuracy <= hiddenAccuracy*math.Abs(value) || accuracy == 0 {
		return ""
	}
	return " ± " + Readable(Rounded(accuracy, 2), 2)
}

// Counted writes a number with a noun whose plural ends in s, as in "1 row" and "2 rows".
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
