package problem

import (
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

const (
	dependentHead = "model = 'static-broken'\ncapacity = 10\n"
	normalItems   = `item = [
  { name = 'hip', value = 1, weight = { dist = 'normal', mean = 4, sd = 1 } },
  { name = 'x-ray', value = 1, weight = { dist = 'normal', mean = 3, sd = 1 } },
  { name = 'Left knee', value = 1, weight = 2 },
]
`
	bareItems        = "item = [{ name = 'hip', value = 1 }, { name = 'Left knee', value = 2 }]\n"
	correlationSheet = dependentHead + "correlation = 's.csv'\n" + normalItems
	scenarioSheet    = dependentHead + "scenarios = 's.csv'\n"
	writtenMatrix    = `"correlation":[[1,0.5,-0.2],[0.5,1,0.1],[-0.2,0.1,1]]`
)

func TestCorrelationsAndTheirFaults(t *testing.T) {
	inline := func(value string) string { return dependentHead + "correlation = " + value + "\n" + normalItems }
	const header = ",hip,x-ray,left knee\n"
	for _, c := range []struct{ problem, sheet, want string }{
		{inline("-0.5"), "", `"correlation":[[1,-0.5,-0.5],[-0.5,1,-0.5],[-0.5,-0.5,1]]`},
		{inline("1"), "", `"max_count":1,"name":"hip"`},
		{inline("[[1, 0.5, -0.2], [0.5, 1, 0.1], [-0.2, 0.1, 1]]"), "", writtenMatrix},
		{correlationSheet, "item, LEFT  knee,hip,x-ray\nx-ray,0.1,0.5,1\nleft knee,1,-0.2,0.1\nHip,-0.2,1,0.5\n", writtenMatrix},
		{correlationSheet, ";hip;x-ray;left knee\nhip;1;;\nx-ray;0,500;1;\nleft knee;-20%;0,1;1\n", writtenMatrix},
		{inline("1.5"), "", "correlation: must be from -1 to 1"},
		{inline("-0.6"), "", "the least is -1/2"},
		{inline("[]"), "", "correlation: must be a number, a list"},
		{inline("true"), "", "correlation: must be a number, a list"},
		{inline("[[1, 0], [0, 1]]"), "", "p.toml:3: correlation: "},
		{inline("[[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]"), "", "semidefinite"},
		{"max_count = 2\n" + inline("0.5"), "", "max_count: "},
		{correlationSheet, header + "hip,1,0,0\nx-ray,0,1,0\n", `s.csv: has no row for the item "Left knee"`},
		{correlationSheet, ",hip,xray,left knee\nhip,1\nx-ray,0,1\nleft knee,0,0,1\n", `has no column for the item "x-ray"; is it the column "xray"?`},
		{correlationSheet, header + "hip,1\nx-ray,0,1\nleft knee,0,0,1\nHIP,1\n", `s.csv:5: column 1: is the second row for the item "hip"`},
		{correlationSheet, header + "hip,1,0.4\nx-ray,0.5,1\nleft knee,0,0,1\n", "s.csv:3: column 2 (hip): the correlation of x-ray and hip is 0.5 here and 0.4 in row 2"},
		{correlationSheet, header + "hip,4\nx-ray,0,1\nleft knee,0,0,1\n", "s.csv:2: column 2 (hip): the correlation of hip with itself"},
		{correlationSheet, header + "hip,1\nx-ray,50,1\nleft knee,0,0,1\n", "s.csv:3: column 2 (hip): a correlation must be from -1 to 1"},
		{correlationSheet, header + "hip,1\nx-ray,,1\nleft knee,0,0,1\n", "s.csv:2: column 3 (x_ray): the cell is empty"},
	} {
		wantPart(t, c.problem+c.sheet, load(t, "p.toml", c.problem, "s.csv", c.sheet), c.want)
	}
}

func TestScenariosAndTheirFaults(t *testing.T) {
	const header = "hip,left knee\n"
	const written = `"scenarios":[[1,2.5],[3,0]]`
	for _, c := range []struct{ problem, sheet, want string }{
		{scenarioSheet + bareItems, "Last year\nrun; LEFT  Knee;Hip\n1;2,5;1\n2;0;3\n", written},
		{dependentHead + "scenarios = [[1, 2.5], [3, 0]]\nitem = [{ value = 1 }, { value = 2 }]\n", "", written},
		{scenarioSheet + "item = [{ name = '7', value = 1 }, { name = '8', value = 2 }]\n", "9,8,7\n7,2.5,1\n8,0,3\n", written},
		{scenarioSheet + "unit = 'hours'\n" + bareItems, header + "1:00,2:30\n3,0\n", written},
		{scenarioSheet + bareItems, "hip,right knee\n1,2\n", `s.csv: has no column for the item "Left knee"`},
		{scenarioSheet + bareItems, "a,b\n1,2\n", `such as "hip"`},
		{scenarioSheet + bareItems, "hip,left knee,Hip\n1,2,3\n", `s.csv:1: column 3 (hip): is the second column for the item "hip"`},
		{scenarioSheet + bareItems, header, "has no scenarios"},
		{scenarioSheet + bareItems, header + "1,2\n3\n", "s.csv:3: column 2 (left_knee): the cell is empty"},
		{scenarioSheet + bareItems, header + "1,2\nNA,3\n", `s.csv:3: column 1 (hip): "NA" is not a number`},
		{scenarioSheet + bareItems, header + "1,-2\n", "s.csv:2: column 2 (left_knee): must not be negative"},
		{scenarioSheet + bareItems, "run,hip,left knee\n1,1,2\nTotal,1,2\n", "s.csv:3: the row is a total"},
		{scenarioSheet + normalItems, header + "1,2\n", "weight: cannot be given together with scenarios"},
		{scenarioSheet + bareItems + history, header + "1,2\n", "history: cannot be given together with scenarios"},
		{scenarioSheet + "correlation = 0\n" + bareItems, header + "1,2\n", "correlation: cannot be given together with scenarios"},
		{scenarioSheet + "item = [{ value = 1 }]\n", header + "1,2\n", "needs a name"},
		{scenarioSheet + "item = [{ name = 'hip', value = 1 }, { name = 'Hip', value = 2 }]\n", header + "1,2\n", "is also the name of item 1"},
		{dependentHead + "scenarios = []\n" + bareItems, "", "scenarios: must be the name of a sheet"},
		{dependentHead + "scenarios = [[1, 2], [3]]\n" + bareItems, "", "p.toml:3: scenarios: "},
		{"model = 'adaptive-broken'\ncapacity = 1\nscenarios = 's.csv'\n" + bareItems, "", "belongs to the model static-broken"},
	} {
		wantPart(t, c.problem+c.sheet, load(t, "p.toml", c.problem, "s.csv", c.sheet), c.want)
	}
}

func TestUnusedPartsOfDependenceSheetsGetWarnings(t *testing.T) {
	warnings := func(files ...string) string {
		load(t, files...)
		return strings.Join(reload(t).Warnings, "\n")
	}
	got := warnings("p.toml", scenarioSheet+"items = 'i.csv'\n", "i.csv", "name,value\nhip,1\n", "s.csv", "run,hip,Probability,empty\n1,2,1,\n")
	want := "s.csv: the columns \"run\", \"Probability\" are ignored, since no items have those names\n" +
		"s.csv: column 3 (probability): all rows count as equally likely; repeat a row to make it more likely"
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	got = warnings("p.toml", correlationSheet, "s.csv", ",hip,spine,x-ray,left knee\nhip,1\nspine,0,1\nx-ray,0,0,1\nleft knee,0,0,0,1\n")
	wantPart(t, "a spare row", got, `the row "spine" is ignored`)
	wantPart(t, "a spare column", got, `the column "spine" is ignored`)
}

func TestOneWorkbookHoldsItemsAndScenarios(t *testing.T) {
	book := excelize.NewFile()
	for name, rows := range map[string][][]any{
		"Items": {{"name", "value"}, {"hip", 1}, {"knee", 2}},
		"Runs":  {{"knee", "hip"}, {2.5, 1}, {0, 3}},
	} {
		_, err := book.NewSheet(name)
		if err != nil {
			t.Fatal(err)
		}
		for i, row := range rows {
			cell, _ := excelize.CoordinatesToCellName(2, 2+i)
			err = book.SetSheetRow(name, cell, &row)
			if err != nil {
				t.Fatal(err)
			}
		}
	}
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	got := load(t, "p.toml", dependentHead+"items = 'b.xlsx'\nscenarios = 'b.xlsx'\n", "b.xlsx", data.String())
	wantPart(t, "a workbook", got, `"scenarios":[[1,2.5],[3,0]]`)
}

func TestDependenceSurvivesWritingAndCopying(t *testing.T) {
	for _, c := range []struct{ problem, sheet string }{
		{dependentHead + "correlation = 0.123456789012345\n" + normalItems, ""},
		{scenarioSheet + bareItems, "left knee,hip\n0.1,1e-7\n3,4\n"},
	} {
		load(t, "p.toml", c.problem, "s.csv", c.sheet)
		p := reload(t)
		copied, err := p.Copy()
		if err != nil {
			t.Fatal(err)
		}
		text, err := p.TOML()
		if err != nil {
			t.Fatal(err)
		}
		load(t, "p.toml", string(text))
		for _, other := range []*Problem{copied, reload(t)} {
			if !reflect.DeepEqual(other.Document(), p.Document()) {
				t.Errorf("got %v, want %v", other.Document(), p.Document())
			}
		}
	}
}

func TestAUsersSolverGetsTheMomentsOfEachColumn(t *testing.T) {
	load(t, "p.toml", scenarioSheet+bareItems, "s.csv", "hip,left knee\n1,5\n3,5\n")
	got := reload(t).DocumentWithMoments()["item"].([]map[string]any)[0]
	want := map[string]any{"name": "hip", "value": 1.0, "max_count": 1, "weight_mean": 2.0, "weight_sd": 1.0}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
