package problem

import (
	"strings"
	"testing"
)

const twoItems = "[[item]]\nname = \"Hip\"\nvalue = 1\nweight = 1\n[[item]]\nname = \"x ray\"\nvalue = 1\nweight = 1\n"

func TestRulesAreReadOrRefused(t *testing.T) {
	const constraint = "[[constraint]]\nmax = 3\n"
	for text, want := range map[string]string{
		`requires = [" hip"]`:                        `"requires":["Hip"]`,
		`excludes = "#1"`:                            `"excludes":["Hip"]`,
		`min_count = 2`:                              `"min_count":2`,
		`min_count = 0.5`:                            `min_count: must be a whole number`,
		`requires = ["hipp"]`:                        `p.toml:11: item.2.requires: no item is named "hipp"; did you mean "Hip"?`,
		`excludes = ["x ray"]`:                       `names the item itself`,
		constraint + `sum = { hip = -2.5 }`:          `"constraint":[{"max":3,"sum":{"Hip":-2.5}}]`,
		constraint + `sum = { hip = "two" }`:         `constraint.1.sum.hip: must be a number`,
		constraint + `items = ["X Ray", "hip"]`:      `"sum":{"Hip":1,"x ray":1}`,
		constraint + `items = ["Hip", "hip"]`:        `names "hip" twice`,
		constraint + `column = "staff"`:              `needs items from a sheet`,
		constraint + "items = []\nsum = {}":          `cannot be given together with sum`,
		constraint:                                   `needs one of sum, items and column`,
		"[[constraint]]\nitems = [\"hip\"]":          `needs min, max or both`,
		twoItems + constraint + `items = ["hip"]`:    `"hip" is ambiguous: items 1 and 3`,
		twoItems + constraint + `sum = { "#3" = 2 }`: `"sum":{"#3":2}`,
	} {
		got := load(t, "p.toml", head+twoItems+text)
		wantPart(t, text, got, want)
		if strings.HasPrefix(got, "{") {
			wantPart(t, "its own JSON", load(t, "p.json", got), got)
		}
	}
}

// loadSheet returns a problem's JSON or its error, and then its warnings.
func loadSheet(t *testing.T, problem, sheet string) (document, warnings string) {
	t.Helper()
	document = load(t, "p.toml", problem, "items.csv", sheet)
	problems, _, err := loadAll("p.toml")
	if err != nil {
		return document, ""
	}
	return document, strings.Join(problems[0].Warnings, "\n")
}

func TestRulesInASheet(t *testing.T) {
	const (
		header = "name,value,weight,max_count,"
		staff  = "[[constraint]]\ncolumn = \"Staff hours\"\nmax = 4\n"
	)
	for _, c := range []struct{ keys, sheet, want string }{
		{"", header + "requires\nhip,1,1,1,scan | Knee\nknee,1,1,1,-\nscan,1,1,1,", `"requires":["scan","knee"]`},
		{"", header + "requires\nhip,1,1,1,kneee\nknee,1,1,1,", `items.csv:2: column 5 (requires): no item is named "kneee"; did you mean "knee"?`},
		{"", header + "excludes\nhip,1,1,1,knee\nknee,1,1,1,a surgeon", `no item is named "a surgeon"`},
		{"", header + "excludes\nhip,1,1,1,\"knee, scan\"\nknee,1,1,1,", `in a cell as a|b`},
		{"", header + "min_count\nhip,1,1,1,1\nknee,1,1,1,some", `"some" is not a number`},
		{"max_count = 2\n", "name,value,weight,min count\nhip,1,1,1", `{"max_count":2,"min_count":1,`},
		{staff, header + "staff_hours\nhip,1,1,1,2.5\nknee,1,1,1,", `"constraint":[{"max":4,"name":"Staff hours","sum":{"hip":2.5}}]`},
		{staff, "value,weight,max_count,staff_hours\n1,1,1,\n1,1,1,3", `"sum":{"#2":3}`},
		{staff, header + "staff_hours\nhip,1,1,1,two", `items.csv:2: column 5 (staff_hours): "two" is not a number`},
		{staff, header + "staff_hour\nhip,1,1,1,2", `has no column "Staff hours"; did you mean "staff_hour"?`},
	} {
		document, warnings := loadSheet(t, fromSheet+c.keys, c.sheet)
		wantPart(t, c.sheet, document, c.want)
		if warnings != "" {
			t.Errorf("for\n%s\ngot the warnings %s", c.sheet, warnings)
		}
	}
}

func TestAnIgnoredColumnWarnsAndChangesNothing(t *testing.T) {
	const header, row = "name,value,dist,min,max,max_count", "\nhip,1,uniform,1,2,1"
	plain, warnings := loadSheet(t, fromSheet, header+",notes"+row+",")
	if warnings != "" {
		t.Errorf("an empty column gives the warning %s", warnings)
	}
	for _, c := range []struct{ title, cell, want string }{
		{"Ward", "B", `items.csv: the column "Ward" is ignored`},
		{"Quantity", "3", `name it "max_count"`},
		{"Std dev", "3", `"Std dev" is ignored; a weight that varies`},
		{"mandatory", "yes", `"min_count"`},
		{"Must do?", "yes", `"min_count"`},
		{"", "urgent", "(no header) is ignored"},
		{"mode", "1.5", "triangular or pert"},
		{"shift", "night", "nothing but numbers"},
		{"requires", "an anaesthetist", "only if it names other items"},
		{"requires", "hip", "only if it names other items"},
		{"excludes", "HIV", "only if it names other items"},
		{"min_count", "ask", "only if it holds whole numbers"},
		{"min_count", "2.5", "only if it holds whole numbers"},
	} {
		document, warnings := loadSheet(t, fromSheet, header+","+c.title+row+","+c.cell)
		wantPart(t, c.title, document, plain)
		wantPart(t, c.title, warnings, c.want)
	}
}

func TestSuspectSheetsWarn(t *testing.T) {
	adaptive := strings.Replace(fromSheet, "static", "adaptive", 1)
	for _, c := range []struct{ problem, sheet, want string }{
		{fromSheet, "name,value,weight\nhip,1,1", "has no column max_count"},
		{fromSheet, "name,value,weight\nhip,1,1\nHip,2,2", `items.csv:3: column 1 (name): repeats the name "Hip" of line 2`},
		{fromSheet, "name,value,weight\nhip,1,1\nTotal,1,1", "items.csv:3: the row looks like a total"},
		{fromSheet, "value,dist,min,mode,max\n1,pert,1,2,3\n1,uniform,1,2,3", "items.csv:3: column 4 (mode): is ignored"},
		{adaptive, "name,value,weight,min_count\nhip,1,1,1", "only the static-* and multiple-* models take rules"},
	} {
		_, warnings := loadSheet(t, c.problem, c.sheet)
		wantPart(t, c.sheet, warnings, c.want)
	}
}
