package harness_test

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

const ownSheet = "Name,Code,value,weight,max_count,Budget,Due,Notes\n" +
	"Hip,007,10,6,1,\"$1,200.50\",2026-01-05,\"a, b\"\n" +
	"007,12,7,4,1,-3,,@x _x0041_\n" +
	"=1+1,3,5,5,1,4,,'=y\n" +
	"spine,4,30,11,1,5,,\n"

func wantCounts(t *testing.T, want string, args ...string) {
	t.Helper()
	out := skp(t, 0, append(args, "--format", "csv")...)
	wantCSV(t, out.stdout, []int{2}, strings.Fields(want)...)
}

func TestThePlanIsTheUsersOwnSheet(t *testing.T) {
	inPlan(t)
	write(t, "items.csv", ownSheet)
	const want = "Name,Code,value,weight,max_count,Budget,Due,Notes,plan_count\n" +
		"Hip,'007,10,6,1,\"$1,200.50\",2026-01-05,\"a, b\",1\n" +
		"'007,'12,7,4,1,-3,,'@x _x0041_,1\n" +
		"'=1+1,'3,5,5,1,4,,''=y,0\n" +
		"spine,'4,30,11,1,5,,,0\n"
	skp(t, 0, "solve", "plan.toml", "--explain", "--output", "plan.csv")
	if got := rows(t, "plan.csv")[0]; got["plan_force"] != "out" || got["plan_force_cost"] != "5" {
		t.Errorf("the first row is %v", got)
	}
	// As items, the plan gives the same sheet again, without its stale explanation.
	again := skp(t, 0, "solve", "plan.toml", "--set", "items=plan.csv", "--output", "again.csv")
	if got := read(t, "again.csv"); got != want || strings.Contains(again.stderr, "plan_") {
		t.Errorf("got\n%s%s", got, again.stderr)
	}

	skp(t, 0, "solve", "plan.toml", "--output", "plan.xlsx")
	book, err := excelize.OpenFile("plan.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	for address, want := range map[string]string{"B2": "007", "A4": "=1+1", "F2": "$1,200.50", "I3": "1"} {
		got, _ := book.GetCellValue("plan", address)
		formula, _ := book.GetCellFormula("plan", address)
		if got != want || formula != "" {
			t.Errorf("%s is %q with the formula %q, want %q", address, got, formula, want)
		}
	}
	skp(t, 0, "solve", "plan.toml", "--set", "items=plan.xlsx", "--output", "again.csv")
	plain := strings.NewReplacer(`"$1,200.50"`, "1200.5", "2026", "'2026").Replace(want)
	if got := read(t, "again.csv"); got != plain {
		t.Errorf("by way of a workbook, got\n%s", got)
	}
	wantCounts(t, "1 1 0 0", "evaluate", "plan.toml", "--decision", "plan.xlsx")

	changed := skp(t, 0, "solve", "plan.toml", "--set", "item.value=1", "--output", "plan.csv")
	wantText(t, changed.stderr, "without the changes of --set")
	wantText(t, read(t, "plan.csv"), "Budget")
}

func TestThePlanKeepsTheDecimalMark(t *testing.T) {
	inPlan(t)
	write(t, "items.csv", "name;value;weight;max_count\na;10,5;6;1\nb;7,375;6;1\n")
	skp(t, 0, "solve", "plan.toml", "--explain", "--output", "plan.csv")
	wantText(t, read(t, "plan.csv"), "a;10,5;6;1;1;out;optimal;3,1250;")
	wantCounts(t, "1 0", "solve", "plan.toml", "--set", "items=plan.csv")
}

func TestInlineItemsBecomeASheetOfTheSameItems(t *testing.T) {
	t.Chdir(t.TempDir())
	const top = "model = 'static-chance'\nmax_overflow_probability = 0.2\ncapacity = 20\n"
	write(t, "inline.toml", top+`
[[item]]
name = "a"
value = 3.125
weight = { dist = "discrete", values = [1, 2.5], probs = [0.75, 0.25] }
max_count = 3
[[item]]
value = 9
weight = { dist = "normal", mean = 5, sd = 1 }
requires = ["a"]
[[item]]
value = 1
weight = 1
`)
	for _, plan := range []string{"plan.csv", "plan.xlsx"} {
		want := answerOf(t, "solve", "inline.toml", "--output", plan)["value"].(float64)
		write(t, "sheet.toml", top+"items = '"+plan+"'\n")
		wantField(t, skp(t, 0, "solve", "sheet.toml", "--format", "json"), "value", want)
		wantField(t, skp(t, 0, "evaluate", "inline.toml", "--decision", plan, "--format", "json"),
			"value", want)
	}
}

func TestThePlanOverwritesNoInput(t *testing.T) {
	inPlan(t)
	skp(t, 0, "solve", "plan.toml", "--output", "plan.xlsx")
	before := read(t, "items.csv") + read(t, "plan.xlsx")
	paths := []string{"plan.xlsx", "./plan.xlsx", "items.csv"}
	if os.Symlink("plan.xlsx", "soft.xlsx") == nil && os.Symlink(".", "here") == nil {
		paths = append(paths, "soft.xlsx", "here/plan.xlsx")
	}
	if os.Link("plan.xlsx", "hard.xlsx") == nil {
		paths = append(paths, "hard.xlsx")
	}
	for _, path := range paths {
		out := skp(t, 2, "solve", "plan.toml", "--set", "items=plan.xlsx#plan", "--output", path)
		wantText(t, out.stderr, "would overwrite")
	}
	if read(t, "items.csv")+read(t, "plan.xlsx") != before {
		t.Error("an input has changed")
	}
	wantText(t, skp(t, 2, "solve", "policy.toml", "--output", "p.csv").stderr, "policies")
	wantText(t, skp(t, 2, "solve", "plan.toml", "--output", "p.txt").stderr, ".xlsx or .csv")
}

func TestAFileThatCannotBeWrittenLeavesTheAnswer(t *testing.T) {
	inPlan(t)
	out := skp(t, 1, "solve", "plan.toml", "--output", "items.csv/p.csv", "--plot", "items.csv/p.svg")
	wantText(t, out.stdout, "expected return  17")
	wantText(t, out.stderr, "cannot write items.csv/p.csv", "cannot write items.csv/p.svg")
}

func TestCountsGoByName(t *testing.T) {
	inPlan(t)
	wantCounts(t, "0 1 1 0", "evaluate", "plan.toml", "--counts", "=1+1=1, KNEE = 1")
	for file, text := range map[string]string{
		"a.json": `{"counts": {"knee": 1, "=1+1": 1.0}}`,
		"b.json": `{"knee": 1, "=1+1": 1}`,
		"c.csv":  "item,name,count\n3,'=1+1,1\n2,knee,1\n",
		"d.csv":  "plan_count;name\n1;'=1+1\n;Hip\n0;gone\n1;knee\n",
		"e.csv":  "name,plan_count\nknee,1\n=1+1,1\nTotal,2\n",
	} {
		write(t, file, text)
		wantCounts(t, "0 1 1 0", "evaluate", "plan.toml", "--decision", file)
	}
	for counts, want := range map[string]string{
		"spin=1": `did you mean "spine"`, "hip=1,Hip=0": "twice", "hip=0.5": "whole number",
		"hip=-1": "whole number", "hip=1,knee": "name=count",
	} {
		wantText(t, skp(t, 2, "evaluate", "plan.toml", "--counts", counts).stderr, want)
	}
	write(t, "twice.json", `{"counts": {"knee": 1, "knee": 0}}`)
	wantText(t, skp(t, 2, "evaluate", "plan.toml", "--decision", "twice.json").stderr, "twice")
	write(t, "new.csv", "name,plan_count\nknee,1\nelbow,1\n")
	wantText(t, skp(t, 2, "evaluate", "plan.toml", "--decision", "new.csv").stderr, "new.csv:3", "elbow")
}

func TestASortedPlanIsMatchedWithoutUniqueNames(t *testing.T) {
	for _, header := range []string{"name", "ward"} {
		inPlan(t)
		write(t, "items.csv", header+",value,weight,max_count\na,10,6,1\na,7,4,1\na,5,5,1\n")
		skp(t, 0, "solve", "plan.toml", "--output", "plan.csv")
		lines := strings.Fields(read(t, "plan.csv"))
		slices.Reverse(lines[1:])
		sorted := strings.Join(lines, "\n")
		write(t, "plan.csv", sorted)
		wantCounts(t, "1 1 0", "evaluate", "plan.toml", "--decision", "plan.csv")
		write(t, "plan.csv", strings.Replace(sorted, "a,7", "a,8", 1))
		wantText(t, skp(t, 2, "evaluate", "plan.toml", "--decision", "plan.csv").stderr, "plan.csv:3")
	}
}

func TestASweepOfTheCapacityIsDrawnAgainstIt(t *testing.T) {
	inPlan(t)
	skp(t, 0, "solve", "plan.toml", "--set", "unit=hours", "--sweep", "capacity=1e7,2e7", "--plot", "s.svg")
	wantInFigure(t, "s.svg", "capacity in hours", "20 million", "labels give the probability of overflow")
}

func TestThePlanKeepsHeadersThatColumnsMaps(t *testing.T) {
	inPlan(t)
	write(t, "plan.toml", read(t, "plan.toml")+"max_count = 1\n"+
		"columns = { name = 'Summary', value = 'Story points', weight = 'Hours' }\n")
	write(t, "items.csv", "Name,Summary,Story points,Hours\nAda,1.10,5,9\nAda,1.1,8,9\n")
	skp(t, 0, "solve", "plan.toml", "--output", "plan.xlsx")
	skp(t, 0, "solve", "plan.toml", "--set", "items=plan.xlsx", "--output", "plan.csv")
	wantText(t, read(t, "plan.csv"), "Name,Summary,Story points,Hours,plan_count\nAda,'1.10,5,9,0\n")
	write(t, "plan.csv", "Name,Summary,plan_count\nAda,'1.1,0\nAda,'1.10,1\n")
	wantCounts(t, "1 0", "evaluate", "plan.toml", "--decision", "plan.csv")
}

func TestThePlanKeepsTheTypesOfAWorkbook(t *testing.T) {
	inPlan(t)
	book := excelize.NewFile()
	due := time.Date(2026, 1, 5, 13, 4, 0, 0, time.UTC)
	for address, row := range map[string][]any{
		"A1": {"The backlog"},
		"A2": {"name", "value", "weight", "due"},
		"A3": {7, 1.125, 90 * time.Minute, due, "a note"},
	} {
		if err := book.SetSheetRow("Sheet1", address, &row); err != nil {
			t.Fatal(err)
		}
	}
	if err := book.SaveAs("items.xlsx"); err != nil {
		t.Fatal(err)
	}
	for _, step := range [][2]string{{"items.xlsx", "plan.xlsx"}, {"plan.xlsx#Sheet1", "plan.csv"}} {
		skp(t, 0, "solve", "plan.toml", "--set", "unit=hours", "--set", "items="+step[0], "--output", step[1])
	}
	wantText(t, read(t, "plan.csv"),
		"name,value,weight,due,,plan_count\n7,1.125,1:30:00,2026-01-05 13:04:00,a note,6\n")
}
