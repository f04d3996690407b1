// Package table lays out results as tables, and writes those as text, Markdown and LaTeX.
package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Table is a titled grid of text.
type Table struct {
	Title  string
	Header []string
	Rows   [][]string
	Note   string // how to read the table; LaTeX has it in the caption
	// Footnote stands under the table in every format. It may be a user's text.
	Footnote string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Trimmed returns the table without its empty columns.
func (t Table) Trimmed() Table {
	for c := len(t.Header) - 1; c >= 0; c-- {
		if !slices.ContainsFunc(t.Rows, func(row []string) bool { return row[c] != "" }) {
			t.Header = slices.Delete(t.Header, c, c+1)
			for r, row := range t.Rows {
				t.Rows[r] = slices.Delete(row, c, c+1)
			}
		}
	}
	return t
}

// Numeric reports whether a column is mostly numbers, and so is aligned to the right.
func (t Table) Numeric(column int) bool {
	balance := 0
	for _, row := range t.Rows {
		if cell := strings.TrimLeft(row[column], "-<≥"); cell != "" && cell[0] >= '0' && cell[0] <= '9' {
			balance++
		} else if cell != "" {
			balance--
		}
	}
	return balance > 0
}

// OneLine replaces line breaks and other control characters, which could move a terminal's cursor or break a row.
func OneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text)
}

func displayWidth(text string) (cells int) {
	for _, r := range text {
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			cells += 2
		} else if !unicode.Is(unicode.Mn, r) {
			cells++
		}
	}
	return cells
}

// lines returns the header and the rows, escaped and padded to their columns, joined by a separator.
func (t Table) lines(escape func(string) string, separator string) []string {
	grid, widths := make([][]string, 1+len(t.Rows)), make([]int, len(t.Header))
	for r, row := range append([][]string{t.Header}, t.Rows...) {
		for c, cell := range row {
			grid[r] = append(grid[r], escape(OneLine(cell)))
			widths[c] = min(max(widths[c], displayWidth(grid[r][c])), 80)
		}
	}
	for c, columnWidth := range widths {
		right := t.Numeric(c)
		for _, row := range grid {
			if padding := strings.Repeat(" ", max(columnWidth-displayWidth(row[c]), 0)); right {
				row[c] = padding + row[c]
			} else {
				row[c] += padding
			}
		}
	}
	lines := make([]string, len(grid))
	for r, row := range grid {
		lines[r] = strings.Join(row, separator)
	}
	return lines
}

// alignment returns one of two marks for each column.
func (t Table) alignment(left, right string) (marks string) {
	for c := range t.Header {
		if t.Numeric(c) {
			marks += right
		} else {
			marks += left
		}
	}
	return marks
}

// Text returns the table for a terminal.
func (t Table) Text() string {
	var b strings.Builder
	notes := []string{t.Note, OneLine(t.Footnote)}
	for _, line := range slices.Concat([]string{OneLine(t.Title)}, t.lines(strings.Clone, "  "), notes) {
		if line = strings.TrimRight(line, " "); line != "" {
			b.WriteString(line + "\n")
		}
	}
	return b.String()
}

var markdownEscaper = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "`", "\\`", "[", `\[`, "]", `\]`, "<", "&lt;", ">", "&gt;", "&", "&amp;", "$", `\$`, "~", `\~`, "#", `\#`)

// Markdown returns the table in GitHub's Markdown.
func (t Table) Markdown() string {
	lines := t.lines(markdownEscaper.Replace, " | ")
	var b strings.Builder
	fmt.Fprintf(&b, "## %s\n\n| %s |\n|%s\n", markdownEscaper.Replace(OneLine(t.Title)), lines[0], t.alignment("---|", "--:|"))
	for _, line := range lines[1:] {
		fmt.Fprintf(&b, "| %s |\n", line)
	}
	for _, note := range []string{t.Note, strings.TrimSpace(OneLine(t.Footnote))} {
		if note != "" {
			fmt.Fprintf(&b, "\n%s\n", markdownEscaper.Replace(note))
		}
	}
	return b.String()
}

var latexEscaper = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	`"`, `\texttt{\char34}`, "`", `\textasciigrave{}`, "[", "{[}", "]", "{]}", "*", "{*}", "--", "-{}-{}",
	"±", `$\pm$`, "µ", `$\mu$`, "λ", `$\lambda$`, "⅓", `$\frac13$`, "…", `\ldots{}`, "§", `\S{}`,
	"†", `\dag{}`, "≥", `$\geq$`)

// floatRows is how many rows fit on a page under a long caption. A float cannot break, so further rows would be lost.
const floatRows = 40

// LaTeX returns the table as a float that needs no package, or as several if it is long.
// One wider than the text is shrunk if graphicx is loaded.
func (t Table) LaTeX() string {
	if len(t.Rows) <= floatRows {
		return t.latexFloat()
	}
	var parts []Table
	part := t
	part.Footnote = ""
	for rows := range slices.Chunk(t.Rows, floatRows) {
		part.Rows = rows
		parts = append(parts, part)
		part.Title = t.Title + " (continued)"
		part.Note = ""
	}
	parts[len(parts)-1].Footnote = t.Footnote
	return Join(parts, Table.latexFloat)
}

func (t Table) latexFloat() string {
	lines := t.lines(latexEscaper.Replace, " & ")
	var b strings.Builder
	fmt.Fprintf(&b, "\\begin{table}[htbp]\n\\centering\\small\n\\caption{%s}\n", latexEscaper.Replace(OneLine(strings.TrimSpace(t.Title+". "+t.Note))))
	fmt.Fprintf(&b, "\\sbox0{\\begin{tabular}{%s}\n\\hline\n%s \\\\\n\\hline\n", t.alignment("l", "r"), lines[0])
	for _, line := range lines[1:] {
		fmt.Fprintf(&b, "%s \\\\\n", line)
	}
	b.WriteString("\\hline\n\\end{tabular}}\n")
	b.WriteString("\\ifdefined\\resizebox\\ifdim\\wd0>\\linewidth\\sbox0{\\resizebox{\\linewidth}{!}{\\usebox0}}\\fi\\fi\n\\usebox0\n")
	if t.Footnote != "" {
		footnote := latexEscaper.Replace(OneLine(t.Footnote))
		fmt.Fprintf(&b, "\\par\\smallskip\\parbox{\\linewidth}{\\footnotesize %s}\n", footnote)
	}
	b.WriteString("\\end{table}\n")
	return b.String()
}

// Join writes tables one after another in a format, which is one of the three methods.
func Join(tables []Table, format func(Table) string) string {
	parts := make([]string, len(tables))
	for i, t := range tables {
		parts[i] = format(t)
	}
	return strings.Join(parts, "\n")
}
