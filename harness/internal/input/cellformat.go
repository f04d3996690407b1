package input

import (
	"fmt"
	"regexp"
	"strings"
)

// cellFormat is what a workbook's number format makes of a stored number.
type cellFormat uint8

const (
	plainFormat   cellFormat = iota
	elapsedFormat            // such as [h]:mm, which is always a duration
	clockFormat              // such as h:mm, which shows a duration or the time of a date
	dateFormat
)

// styleMarkup is the part of a workbook that gives each style its number format.
type styleMarkup struct {
	Codes []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Styles []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

// firstCustomFormat is the least number that no standard format has.
const firstCustomFormat = 164

// cellFormats has the format of each style whose format is known.
type cellFormats map[int]cellFormat

// formats prefers the workbook's own code for a format to the standard one of the same number.
func (m styleMarkup) formats() cellFormats {
	own := map[int]cellFormat{}
	for _, format := range m.Codes {
		own[format.ID] = formatOfCode(format.Code)
	}
	if len(m.Styles) == 0 { // a workbook need not have styles
		return cellFormats{0: plainFormat}
	}
	formats := cellFormats{}
	for i, style := range m.Styles {
		if format, found := own[style.Format]; found {
			formats[i] = format
		} else if style.Format < firstCustomFormat {
			formats[i] = standardFormat(style.Format)
		}
	}
	return formats
}

// of fails for a lost format, without which a time would pass for a fraction.
func (f cellFormats) of(style int) (cellFormat, error) {
	format, found := f[style]
	if !found {
		return 0, fmt.Errorf("its number format (style %d) is missing", style)
	}
	return format, nil
}

// standardFormat goes by the numbers that the file format gives its standard formats.
func standardFormat(id int) cellFormat {
	within := func(first, last int) bool { return first <= id && id <= last }
	switch {
	case id == 46 || id == 79:
		return elapsedFormat
	case within(18, 21) || within(32, 33) || within(45, 47) || within(75, 76) || id == 78 || id == 80:
		return clockFormat
	case within(14, 22) || within(27, 36) || within(50, 58) || within(71, 81):
		return dateFormat
	}
	return plainFormat
}

var (
	// formatLiterals are the parts of a format whose letters stand for no part of a date, as in
	// 0 "days" or [Red], and the brackets of elapsed time.
	formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|standard|am/pm`)
	elapsedTime    = regexp.MustCompile(`^\[(h+|m+|s+)\]$`)
	partOfSecond   = regexp.MustCompile(`(s\]?)[.,]?0+`)
	// minutesField is an m after hours or before seconds. Any other m is a month.
	minutesField = regexp.MustCompile(`h[^a-z]*mm?|mm?[^a-z]*s`)
)

// formatOfCode goes by the first of a code's sections that shows a time or a date.
func formatOfCode(code string) cellFormat {
	code = formatLiterals.ReplaceAllStringFunc(strings.ToLower(code), func(literal string) string {
		if elapsedTime.MatchString(literal) {
			return literal
		}
		return ""
	})
	for section := range strings.SplitSeq(partOfSecond.ReplaceAllString(code, "$1"), ";") {
		section = minutesField.ReplaceAllString(section, "h")
		switch {
		case strings.Contains(section, "["):
			return elapsedFormat
		case strings.ContainsAny(section, "0#?"): // a number, perhaps with a unit that lacks its quotes
		case strings.ContainsAny(section, "ym") || strings.Contains(section, "ddd"):
			return dateFormat
		case strings.ContainsAny(section, "hs"): // days beside hours, without a month, are counted
			return clockFormat
		case strings.Contains(section, "d"):
			return dateFormat
		}
	}
	return plainFormat
}
