// Package input reads text, TOML, CSV files and workbooks as people save them, and says exactly where they are wrong.
package input

import (
	"fmt"
	"strings"
)

// Place is a position in a file. Any part may be missing.
type Place struct {
	File string
	Line int
	Key  string // a key's path, or a column
}

// Error is a fault in what the user gave.
type Error struct {
	Place
	Cause string
}

func (e *Error) Error() string {
	var parts []string
	if e.Line > 0 {
		parts = append(parts, fmt.Sprintf("%s:%d", e.File, e.Line))
	} else if e.File != "" {
		parts = append(parts, e.File)
	}
	if e.Key != "" {
		parts = append(parts, shorten(e.Key, maxMessageBytes))
	}
	return strings.Join(append(parts, shorten(e.Cause, maxMessageBytes)), ": ")
}

// maxMessageBytes keeps a huge key or cell from filling the screen.
const maxMessageBytes = 2000

func shorten(text string, bytes int) string {
	if len(text) <= bytes {
		return text
	}
	return strings.ToValidUTF8(text[:bytes], "") + "…"
}

// Errorf returns an error at the place.
func (p Place) Errorf(format string, args ...any) error {
	return &Error{p, fmt.Sprintf(format, args...)}
}

// Usagef returns an error in the command line.
func Usagef(format string, args ...any) error { return Place{}.Errorf(format, args...) }

// Hint returns advice on a word that is not among the choices: the nearest one, or else all of them.
func Hint(word string, choices []string) string {
	if nearest, ok := Nearest(word, choices); ok {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return "the choices are " + strings.Join(choices, ", ")
}

// Nearest returns the choice that the word is most likely a misspelling of.
func Nearest(word string, choices []string) (nearest string, ok bool) {
	least := min(1+len(word)/4, 3) + 1
	for _, choice := range choices {
		if len(word) > len(choice)+3 {
			continue
		}
		if d := editDistance(strings.ToLower(word), choice); d < least {
			least, nearest = d, choice
		}
	}
	return nearest, nearest != ""
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if d[i][j] = i + j; i == 0 || j == 0 {
				continue
			}
			d[i][j] = min(d[i-1][j], d[i][j-1], d[i-1][j-1]) + 1
			if a[i-1] == b[j-1] {
				d[i][j] = d[i-1][j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}

// Excerpt quotes the start of a text for a message.
func Excerpt(text string) string {
	return fmt.Sprintf("%q", shorten(text, 80))
}
