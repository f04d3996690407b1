package table

import (
	"bytes"
	"encoding/csv"
	"strings"
	"unicode/utf8"
)

// Guarded returns a user's text with an apostrophe before it if a spreadsheet would take it for a formula, a number or a date.
func Guarded(text string) string {
	if text == "" {
		return text
	}
	formula := strings.ContainsRune("=+-@'\t\r\n ", rune(text[0]))
	numeric := text[0] <= '9' && strings.Trim(text, "0123456789 .,:/-+eE%$()") == ""
	if formula || numeric {
		return "'" + text
	}
	return text
}

// Marked puts a byte-order mark before text that is not all ASCII, without which Excel does not read UTF-8.
func Marked(text []byte) []byte {
	if utf8.RuneCount(text) < len(text) {
		return append([]byte("\ufeff"), text...)
	}
	return text
}

// CSV returns the header and the rows. Cells with a user's text must already be Guarded.
func (t Table) CSV() []byte {
	var text bytes.Buffer
	_ = csv.NewWriter(&text).WriteAll(append([][]string{t.Header}, t.Rows...)) // writing to memory cannot fail
	return Marked(text.Bytes())
}
