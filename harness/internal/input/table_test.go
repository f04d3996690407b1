package input

import (
	"slices"
	"strings"
	"testing"
)

const twoItems = `Model = "Static_Broken"
capacity = 1e3
ratio = nan

[[item]]
value = 2
weight = { mean = 1.5 }

[[item]]
value = "three"
[item.weight]
mean = 2.5
probs = [0.25, 1]
`

func parse(t *testing.T, text string) *Table {
	t.Helper()
	table, err := ParseTOML(File{Path: "p.toml"}, text)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func weightOf(root *Table, item int) *Table { return root.Tables("item")[item].Table("weight") }

func TestTableReadsTypedValues(t *testing.T) {
	root := parse(t, twoItems)
	model := root.Choice("model", []string{"burglar", "static-broken"})
	capacity := root.Whole("capacity", 0, 1000)
	fallback := root.NumberOr("absent", 7)
	probs := weightOf(root, 1).Numbers("probs")
	if model != "static-broken" || capacity != 1000 || fallback != 7 || !slices.Equal(probs, []float64{0.25, 1}) || root.Err() != nil {
		t.Errorf("got %q, %v, %v, %v, %v", model, capacity, fallback, probs, root.Err())
	}
}

func TestTableKeepsTheFirstFaultWithItsPlace(t *testing.T) {
	for want, read := range map[string]func(root *Table){
		`p.toml:10: item.2.value: must be a number, not the text "three"`: func(root *Table) { root.Tables("item")[1].Number("value") },
		"p.toml:7: item.1.weight.sd: is missing":                          func(root *Table) { weightOf(root, 0).Number("sd") },
		"p.toml:12: item.2.weight.mean: must be a whole number, not 2.5":  func(root *Table) { weightOf(root, 1).Whole("mean", 0, 9) },
		`p.toml:13: item.2.weight.probs: unknown key; did you mean "prob`: func(root *Table) { weightOf(root, 1).Allow("mean", "prob") },
		"p.toml:3: ratio: must be a finite number, not NaN":               func(root *Table) { root.Number("ratio") },
		"p.toml:2: capacity: 1000 is above the limit of 999":              func(root *Table) { root.Whole("capacity", 0, 999) },
		"p.toml:2: capacity: must be at least 1001":                       func(root *Table) { root.Whole("capacity", 1001, 2000) },
		"p.toml:2: capacity: must be text in quotes":                      func(root *Table) { root.Text("capacity") },
		`p.toml:1: model: "Static_Broken" is not known; the choices are`:  func(root *Table) { root.Choice("model", []string{"markov"}) },
	} {
		root := parse(t, twoItems)
		read(root)
		root.Failf("model", "a later fault")
		wantError(t, root.Err(), want)
	}
}

func TestKeyInTwoLetterCasesIsRefused(t *testing.T) {
	wantError(t, parse(t, "capacity = 1\nCapacity = 2").Err(), "capacity: is given twice")
}

func TestTOMLSyntaxErrorsGiveTheLineAndAdvice(t *testing.T) {
	for line, advice := range map[string]string{
		"limit = 5%":                     "0.05 for 5%",
		"name = “crate”":                 "straight quotes",
		"capacity = 1,5":                 "decimal point",
		`items = "C:\data\items.csv"`:    "write paths with /",
		"capacity =\u00a01":              "no-break space",
		"a = " + strings.Repeat("[", 40): "nested deeper than the limit",
	} {
		_, err := ParseTOML(File{Path: "p.toml"}, "seed = 1\n"+line+"\n")
		wantError(t, err, "p.toml:2", advice)
	}
}

func TestBracketsInStringsAndCommentsAreNotNesting(t *testing.T) {
	brackets := strings.Repeat("[", 2*maxNesting)
	root := parse(t, "# "+brackets+"\n"+`name = "\"`+brackets+`"`)
	if got := root.Text("name"); got != `"`+brackets {
		t.Errorf("got %q", got)
	}
}

func TestWithEditsACopyAndBlamesTheSourceOfTheValue(t *testing.T) {
	root := parse(t, twoItems)
	sweep := func() Place { return Place{File: "study.toml", Line: 4} }
	means := func(root *Table) [2]float64 {
		return [2]float64{weightOf(root, 0).Number("mean"), weightOf(root, 1).Number("mean")}
	}
	for path, want := range map[string][2]float64{"item.2.weight.mean": {1.5, 9}, "item.weight.mean": {9, 9}} {
		if got := means(root.With(path, 9.0, sweep)); got != want {
			t.Errorf("%s: got %v, want %v", path, got, want)
		}
	}
	if got := means(root); got != [2]float64{1.5, 2.5} {
		t.Errorf("the original now has the means %v", got)
	}
	edited := root.With("item.weight.mean", "heavy", sweep)
	means(edited)
	wantError(t, edited.Err(), "study.toml:4: must be a number")
	wantError(t, root.With("item.3.value", 1.0, sweep).Err(), "study.toml:4: there is no entry 3 among 2")
}

func TestCellCanHoldAList(t *testing.T) {
	for _, text := range []string{"1.5 2 3", "[1.5, 2, 3]", "1,5|2|3", "1,5; 2; 3"} {
		row := NewTable(File{}, map[string]any{"values": Cell{Text: text, format: &numberFormat{}}}, func(string) Place { return Place{} })
		if got := row.Numbers("values"); !slices.Equal(got, []float64{1.5, 2, 3}) {
			t.Errorf("%s: got %v, %v", text, got, row.Err())
		}
	}
}

func TestJSONSizeCountsOnlyOutsideStrings(t *testing.T) {
	lists := strings.Repeat("[]", maxJSONContainers+1)
	line, err := CheckJSONSize(`"\"` + lists + "\"\n" + lists)
	wantError(t, err, "more objects and lists than the limit")
	if line != 2 {
		t.Errorf("got line %d, want 2", line)
	}
}
