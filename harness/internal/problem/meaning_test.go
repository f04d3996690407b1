package problem

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

const (
	inMinutes = head + "unit = 'minutes'\n"
	wholeLog  = "[history]\nfile = 'log.csv'\ncolumn = 'minutes'\n"
)

func itemsCalled(names ...string) string {
	var items strings.Builder
	for _, name := range names {
		fmt.Fprintf(&items, "[[item]]\nname = '%s'\nvalue = 1\nmax_count = 1\n", name)
	}
	return items.String()
}

func TestFormsOfDurations(t *testing.T) {
	for cell, want := range map[string]string{
		"1-02:00:00": "[1560]", "1-02:30": "[1590]", "1.02:00:00": "[1560]",
		"0 days 01:30:00": "[90]", "1 day, 2:00:00": "[1560]", "2 days": "[2880]",
		"PT1H30M": "[90]", "P1DT30S": "[1440.5]", "1h 30m": "[90]", "1h30m": "[90]",
		"1 hour and 5 minutes": "[65]", "1,5 h": "[90]", "30000ms": "[0.5]",
		"12:30.000": "[12.5]", "12:30": "[750]",
		"P1M": "not a number", "PT": "not a number", "5M": "not a number",
		"30m 1h": "not a number", "-1 days +23:00:00": "not a number", "1,500 s": "ambiguous",
	} {
		log := "job;minutes\na;" + cell + "\n"
		wantPart(t, cell, load(t, "p.toml", inMinutes+wholeLog+hipItem, "log.csv", log), want)
	}
}

func TestRowsAreReadAsTheirAuthorMeantOrRefused(t *testing.T) {
	const header = "procedure,minutes\n"
	pooled := wholeLog + hipItem
	for _, c := range []struct{ problem, log, want string }{
		{pooled, "minutes\ttask\n1\t110\thip\n2\t72\thip\n", "as R writes them"},
		{pooled, "a|cpus|minutes|state\nx|4|60|ok\nx|y|4|240|ok\n", "log.csv:3: the row has 5 cells"},
		{pooled, "a|cpus|minutes|state\nx|4|60|\nx|y|4|240|\n", "log.csv:3: the row has 5 cells"},
		{pooled, "minutes,cpus\n60,4,\n70,4,\n", "[60,70]"},
		{pooled, "minutes,note\n60,late, rain\n70,\n", "[60,70]"},
		{pooled, "setup,minutes\n6,12\nminutes,setup\n24,6\n", "log.csv:3: the row is a second header"},
		{pooled, "setup,minutes\n6,12\nSetup,Minutes\n6,24\n", "[12,24]"},
		{pooled, "a,b,minutes\n\"x\" ,\"\" ,6\n\"\"\"y\"\" ,z\" ,\"w\" ,4\n", "[6,4]"},
		{pooled, header + "a 1,58\na 2,67\na 3,57\nSumme,182\n", "log.csv:5: the row is the sum"},
		{pooled, header + "合計,182\na,58\na,67\na,57\n", "log.csv:2: the row is the sum"},
		{pooled, header + "a,5\na,6\na,7\nSomme,18\nMoyenne,6\n", "log.csv:5: the row is the sum"},
		{pooled, header + "a,10\na,20\na,30\na,60\n", "[10,20,30,60]"},
		{history + itemsCalled("sum"), header + "sum,1\nsum,2\n", "[1,2]"},
		{history + itemsCalled("p[m]", "p[M]"), header + "p[m],6\np[M],40\n", `"samples":[40]`},
		{history + itemsCalled("p[m]"), header + "p[m],6\np[M],40\n", "[6,40]"},
		{history + itemsCalled("7.0"), header + "7,6\n70,40\n", "[6]"},
		{history + itemsCalled("1.1"), header + "1.1,6\n1.10,40\n", "[6]"},
		{history + itemsCalled("1.100"), header + "1.1,6\n1.10,40\n", "one of 1.1, 1.10"},
		{"scenarios = 'log.csv'\n" + itemsCalled("a", "b"), "day,a,b\nd1,2,3\nd2,4,5\nAll,6,8\n",
			"a total and not a scenario"},
		{"items = 'log.csv'\n", "name,value_dist,value_mean,weight\na,poisson,2,3\n",
			"column 2 (value_dist): this model takes a fixed value"},
	} {
		wantPart(t, c.log, load(t, "p.toml", inMinutes+c.problem, "log.csv", c.log), c.want)
	}
}

func TestWarningsOfWhatMakesNoSense(t *testing.T) {
	pooled := wholeLog + hipItem
	for _, c := range []struct{ problem, log, want string }{
		{pooled, "minutes\n45:30\n1:02:00\n", `"45:30" is read as hours and minutes`},
		{pooled, "minutes\n9:30\n9:31\n", "no item fits, since the least weight is 570"},
		{pooled, "minutes\n0.01\n0.02\n", "check the unit of the weights"},
		{pooled, "minutes\n0\n5\n0\n6\n", "2 of the 4 observations are zero"},
		{pooled, "minutes\n1\n6\n2\n3\n", "log.csv:3: the row is the sum of the others"},
		{"items = 'log.csv'\n", "name,value,weight\na,1,2\nb,3,4\nGesamt,4,6\n",
			"log.csv:4: the row is the sum of the others, but is read as an item"},
	} {
		load(t, "p.toml", inMinutes+c.problem, "log.csv", c.log)
		wantPart(t, c.log, strings.Join(reload(t).Warnings, "\n"), c.want)
	}
}

func TestItemsOfOneKindShareTheirSamplesAndSummary(t *testing.T) {
	log := "procedure,Minutes\nHip,9\nhip,0:02\nhip,4\nhip,5\n"
	load(t, "p.toml", inMinutes+history+hipItem+hipItem, "log.csv", log)
	p := reload(t)
	want := []model.Kind{
		{File: "log.csv", Column: "Minutes", Kind: "Hip", Rows: 4, Least: 2, Median: 4.5, Greatest: 9},
	}
	if !slices.Equal(p.Sources.Kinds, want) || p.Sources.Unit != "minutes" {
		t.Errorf("the sources are %+v", p.Sources)
	}
	items := p.Instance.Library().(*static.Problem).Items
	if &items[0].Weight.(dist.Empirical).Samples[0] != &items[1].Weight.(dist.Empirical).Samples[0] {
		t.Error("each item has its own copy of the samples")
	}
}
