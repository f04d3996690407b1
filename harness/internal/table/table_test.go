package table

import (
	"reflect"
	"strings"
	"testing"
)

func cargoTable() Table {
	return Table{
		Title:  "Cargo",
		Header: []string{"item", "count"},
		Rows:   [][]string{{"crate", "-1.5"}, {"pallet", "26"}},
		Note:   "Proven.",
	}
}

// saying returns a table that has a text in every place where a user's text can stand.
func saying(text string) Table {
	return Table{Title: text, Header: []string{text}, Rows: [][]string{{text}}}
}

func wantOutput(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTextAlignsWordsLeftAndNumbersRight(t *testing.T) {
	wantOutput(t, cargoTable().Text(), `Cargo
item    count
crate    -1.5
pallet     26
Proven.
`)
}

func TestTextAlignsByWidthOnTheScreen(t *testing.T) {
	table := Table{Header: []string{"item", "n"}}
	table.Add("木箱", "1")         // two letters of two cells each
	table.Add("cafe\u0301", "2") // the accent takes no cell
	wantOutput(t, table.Text(), "item  n\n木箱  1\ncafe\u0301  2\n")
}

func TestMarkdownLayout(t *testing.T) {
	wantOutput(t, cargoTable().Markdown(), `## Cargo

| item   | count |
|---|--:|
| crate  |  -1.5 |
| pallet |    26 |

Proven.
`)
}

func TestLaTeXLayout(t *testing.T) {
	const want = `\caption{Cargo. Proven.}
\sbox0{\begin{tabular}{lr}
\hline
item   & count \\
\hline
crate  &  -1.5 \\
pallet &    26 \\
\hline
\end{tabular}}`
	if got := cargoTable().LaTeX(); !strings.Contains(got, want) {
		t.Errorf("got\n%s\nwant within it\n%s", got, want)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	cases := []struct{ text, markdown, latex string }{
		{`a|b`, `a\|b`, `a\textbar{}b`},
		{`\input{x}`, `\\input{x}`, `\textbackslash{}input\{x\}`},
		{`R&D 5% #1 $2`, `R&amp;D 5% \#1 \$2`, `R\&D 5\% \#1 \$2`},
		{`<b>x</b>`, `&lt;b&gt;x&lt;/b&gt;`, `\textless{}b\textgreater{}x\textless{}/b\textgreater{}`},
		{`[a](b)`, `\[a\](b)`, `{[}a{]}(b)`},
		{`*a_b*`, `\*a\_b\*`, `{*}a\_b{*}`},
		{"`a~b^c", "\\`a\\~b^c", `\textasciigrave{}a\textasciitilde{}b\textasciicircum{}c`},
		{"a--b ± µ", "a--b ± µ", `a-{}-{}b $\pm$ $\mu$`},
		{"a\nb\x1bc", "a b c", "a b c"},
	}
	for _, c := range cases {
		table := saying(c.text)
		for _, format := range []struct{ output, escaped string }{
			{table.Markdown(), c.markdown},
			{table.LaTeX(), c.latex},
		} {
			if strings.Count(format.output, format.escaped) != 3 {
				t.Errorf("%q should be %q in the title, the header and the cell of\n%s", c.text, format.escaped, format.output)
			}
		}
	}
}

func TestControlCharactersDoNotReachTheTerminal(t *testing.T) {
	wantOutput(t, saying("a\r\n\x1b[2Jb").Text(), strings.Repeat("a   [2Jb\n", 3))
}

func TestColumnIsNumericByTheMajorityOfItsFilledCells(t *testing.T) {
	table := Table{Header: []string{"value", "name"}, Rows: [][]string{{"1", "7up"}, {"-2", "cola"}, {"failed", "tea"}, {"", ""}, {"", ""}}}
	if !table.Numeric(0) || table.Numeric(1) {
		t.Errorf("got %v and %v, want only the first column numeric", table.Numeric(0), table.Numeric(1))
	}
}

func TestTrimmedDropsOnlyEmptyColumns(t *testing.T) {
	got := Table{Header: []string{"a", "b", "c", "d"}, Rows: [][]string{{"", "1", "", ""}, {"", "", "", "2"}}}.Trimmed()
	want := Table{Header: []string{"b", "d"}, Rows: [][]string{{"1", ""}, {"", "2"}}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestLongTableIsSplitIntoFloats(t *testing.T) {
	long := Table{Title: "Long", Header: []string{"name"}}
	for range 2*floatRows + 1 {
		long.Add("cell")
	}
	text := long.LaTeX()
	if strings.Count(text, `\begin{table}`) != 3 || strings.Count(text, "(continued)") != 2 || strings.Count(text, "cell") != len(long.Rows) {
		t.Errorf("got %s", text)
	}
}

func TestAMarginDoesNotDependOnTheSign(t *testing.T) {
	for _, value := range []float64{100, -100} {
		if Margin(value, 1e-9) != "" || Margin(value, 0.5) != " ± 0.5" {
			t.Errorf("%g has the margins %q and %q", value, Margin(value, 1e-9), Margin(value, 0.5))
		}
	}
}
