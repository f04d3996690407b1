package table

import (
	"math"
	"strconv"
	"strings"
)

// The range in which a person's numbers have no exponent.
const (
	leastPlain = 1e-7
	million    = 1e6
	mostPlain  = 1e15
)

// shortDigits is the most digits that read well before a word such as "million".
const shortDigits = 6

// Readable is Number for a person, and shows no fewer digits. From a million on, a few digits are
// written as "22.6 million", and many as "22,612,847.3". Files for programs use Number.
func Readable(x float64, digits int) string {
	switch {
	case digits <= shortDigits:
		return InWords(x, digits)
	case !(million <= math.Abs(x) && math.Abs(x) < mostPlain):
		return plain(x, digits)
	}
	beforePoint := len(strconv.FormatFloat(math.Trunc(math.Abs(x)), 'f', 0, 64))
	text := plain(x, max(digits, beforePoint))
	for end := len(text) - len(fraction(text)) - 3; end > 0 && text[end-1] != '-'; end -= 3 {
		text = text[:end] + "," + text[end:]
	}
	return text
}

// Short is Readable to six digits.
func Short(x float64) string { return Readable(x, shortDigits) }

// InWords is Number with "million", "billion" or "trillion" in place of an exponent.
func InWords(x float64, digits int) string {
	rounded := Rounded(x, digits)
	if Whole(x) {
		rounded = x
	}
	size, word := Magnitude(rounded)
	if word == "" {
		return plain(x, digits)
	}
	const allDigits = 15 // drops only the rounding of the division
	return plain(rounded/size, allDigits) + word
}

// Magnitude returns the power of a thousand that a person would count x in, and its word after a
// space. Where there is no such word, they are 1 and "".
func Magnitude(x float64) (size float64, word string) {
	size = million
	for _, word := range []string{" million", " billion", " trillion"} {
		if size <= math.Abs(x) && math.Abs(x) < 1000*size {
			return size, word
		}
		size *= 1000
	}
	return 1, ""
}

// Rounded returns x to so many significant digits, even if it is whole.
func Rounded(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return rounded
}

// plain is Number without an exponent, unless that would take too many zeros.
func plain(x float64, digits int) string {
	rounded := Rounded(x, digits)
	if Whole(x) || !(leastPlain <= math.Abs(rounded) && math.Abs(rounded) < mostPlain) {
		return Number(x, digits)
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// fraction returns the point of a written number and what follows it, or "".
func fraction(number string) string {
	if point := strings.IndexByte(number, '.'); point >= 0 {
		return number[point:]
	}
	return ""
}
