package model

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// FoldName returns the form in which names are compared, where letter case and stray spaces do not matter.
func FoldName(name string) string { return strings.Join(strings.Fields(strings.ToLower(name)), " ") }

// KindName is FoldName for labels in sheets of data, where the same letters may also be encoded in several ways.
func KindName(text string) string { return FoldName(norm.NFKC.String(text)) }

// placeholders are what people write in a cell to say that it is empty.
var placeholders = map[string]bool{"": true, "-": true, "–": true, "—": true, "none": true, "no": true, "na": true, "n/a": true}

// NamesInCell returns the names that a cell lists, separated by |. A word such as "none" is no name unless an item has it.
func NamesInCell(cell string, isItem func(folded string) bool) []string {
	if isItem(FoldName(cell)) {
		return []string{cell}
	}
	var names []string
	for name := range strings.SplitSeq(cell, "|") {
		if isItem(FoldName(name)) || !placeholders[FoldName(name)] {
			names = append(names, strings.TrimSpace(name))
		}
	}
	return names
}
