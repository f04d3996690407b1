package problem

import (
	"reflect"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/forecast"
)

const (
	logFile   = "[history]\nfile = 'log.csv'\n"
	timed     = head + "unit = 'minutes'\n" + logFile + "start = 'In'\nend = 'Out'\n"
	inHours   = logFile + "column = 'hours'\n"
	estimated = inHours + "estimate = 'Planned'\n"
	taskCSV   = "done,kind,planned,hours\n2026-03-01,fix,2,3\n2026-01-01,new,4,8\n2026-02-01,fix,4,2\n"
)

// outcome returns the problem as JSON with its warnings, or its refusal.
func outcome(t *testing.T, files ...string) string {
	t.Helper()
	got := load(t, files...)
	if strings.HasPrefix(got, "{") {
		got += strings.Join(reload(t).Warnings, "\n")
	}
	return got
}

func TestWeightsFromStartAndEnd(t *testing.T) {
	const unsettled = "01/02/26 11:10 PM,01/03/26 12:05 AM\n"
	for _, c := range []struct{ keys, rows, want string }{
		{"", "2026-01-13 23:10,2026-01-14T00:05:30\n", `"samples":[55.5]`},
		{"", "2026-03-29T01:30+01:00,2026-03-29T03:10+02:00\n", `"samples":[40]`},
		{"", "31.01.2026 23:10,01.02.2026 00:05\n", `"samples":[55]`},
		{"", "23:10,00:05\n8:00,8:00\n11:30 AM,1 PM\n", `"samples":[55,0,90]`},
		{"", "01/02/26 9:00,01/02/26 9:45\n", `"samples":[45]`},
		{"", unsettled + "01/13/26 9:00,01/13/26 9:45\n", `"samples":[55,45]`},
		{"", unsettled + "13/01/26 9:00,13/01/26 9:45\n", `"samples":[38935,45]`},
		{"date_order = 'month-first'\n", unsettled, `"samples":[55]`},
		{"missing = 'skip'\n", "9:00,Unknown\n,9:30\n9:00,9:10\n", "skipped 2 rows"},
		{"", "2026-01-13,2026-01-14\n", "have no time of day"},
		{"", unsettled, "log.csv:2: column 2 (out): the time until"},
		{"", unsettled, "write date_order"},
		{"date_order = 'day-first'\n", "01/13/26 9:00,01/13/26 9:45\n", "is no date with date_order"},
		{"", "01/13/26 9:00,13/01/26 9:45\n", `another order than "01/13/26 9:00" in row 2`},
		{"", "2026-01-14 00:05,2026-01-13 23:10\n", "is before the start"},
		{"", "2026-01-13 23:10,23:50\n", "must both have a date"},
		{"", "2026-01-13 23:10Z,2026-01-13 23:50\n", "must both have a time zone"},
		{"", "9:00,9:10\n9:20,\n", `log.csv:3: column 2 (out): the cell is empty; write missing`},
		{"column = 'in'\n", "9:00,9:10\n", "cannot be given together with column"},
	} {
		got := outcome(t, "p.toml", timed+c.keys+hipItem, "log.csv", "in,out\n"+c.rows)
		wantPart(t, c.keys+c.rows, got, c.want)
	}
	noUnit := strings.Replace(timed, "unit = 'minutes'\n", "", 1) + hipItem
	wantPart(t, noUnit, load(t, "p.toml", noUnit, "log.csv", "in,out\n9:00,9:10\n"), "give the unit")
}

func TestWhereChoosesRows(t *testing.T) {
	const log = "hours,State,site,room,paid\n1,Done,north,7,TRUE\n2,done ,East,7.0,FALSE\n" +
		"soon,open,north,8,\n4,done,south,09,\n"
	for where, want := range map[string]string{
		"state = 'DONE'": `"samples":[1,2,4]`,
		"state = 'done', site = ['north', 'east']": `"samples":[1,2]`,
		"room = 7":                       `"samples":[1]`,
		"room = 9":                       `"samples":[4]`,
		"paid = true":                    `"samples":[1]`,
		"paid = '', state = 'done'":      `"samples":[4]`,
		"site = ['east', 'nroth']":       `no row of log.csv has the site "nroth"; did you mean "north"?`,
		"room = '07'":                    "write it as one of 7, 7.0",
		"stat = 'done'":                  `has no column "stat"; did you mean "state"?`,
		"state = 'open', site = 'south'": "meets all these conditions",
		"state = []":                     "at least one value",
		"state = { not = 'open' }":       "must be a text, a number, or a list",
	} {
		problem := head + inHours + "where = { " + where + " }\n" + hipItem
		wantPart(t, where, outcome(t, "p.toml", problem, "log.csv", log), want)
	}
}

func TestWhereWarnsOfAValueWithStrayMarks(t *testing.T) {
	problem := head + inHours + "where = { state = 'done' }\n" + hipItem
	got := outcome(t, "p.toml", problem, "log.csv", "hours,state\n1,done\n2,Done.\n3,not done\n")
	wantPart(t, problem, got, `the rows with "Done." are left out, though it is like "done"`)
	if strings.Contains(got, "not done") {
		t.Error(got)
	}
}

func TestEstimatesScaleTheRows(t *testing.T) {
	const fix, byKind = "name,value,planned\nfix,1,6\n", "by = 'kind'\n"
	for _, c := range []struct{ history, items, log, want string }{
		{estimated, fix, taskCSV, `"samples":[9,12,3]`},
		{estimated + byKind + "shift = 0.5\n", fix, taskCSV, `"samples":[9.5,3.5]`},
		{estimated + "date = 'done'\n", fix, taskCSV, `"samples":[12,3,9]`},
		{estimated, "name,value,planned,estimate\nfix,1,6,2\n", taskCSV, `"samples":[3,4,1]`},
		{estimated, "kind,value,planned\nfix,1,6\n", taskCSV, "kinds are ignored"},
		{estimated + byKind + "unseen = 'pool'\n", fix + "test,1,2\n", taskCSV, `"samples":[3,4,1]`},
		{estimated + byKind + "unseen = 'pool'\n", fix + "test,1,2\n", taskCSV, `the kind "test"`},
		{estimated + byKind + "unseen = 'pool'\nmissing = 'skip'\n", fix + "test,1,2\n",
			taskCSV + ",test,,5\n", `"samples":[3,4,1]`},
		{estimated + byKind, fix + "test,1,2\n", taskCSV, `with unseen = "pool"`},
		{estimated, fix, taskCSV + ",fix,0,1\n", "log.csv:5: column 3 (planned): an estimate must be"},
		{estimated, fix, taskCSV + ",fix,,1\n", "the cell is empty; write missing"},
		{estimated, fix + "b,1,0\n", taskCSV, "items.csv:3: column 3 (planned): an estimate must be"},
		{estimated, fix + "b,1,\n", taskCSV, "items.csv:3: has no weight and no estimate"},
		{estimated, fix + "b,1,\n", taskCSV, `write columns = { estimate = "your header" }`},
		{estimated + "shift = -4\n", fix, taskCSV, "makes a weight negative"},
		{inHours + "estimate = 'planed'\n", fix, taskCSV, `did you mean "planned"?`},
		{inHours, fix, taskCSV, "column 3 (planned): looks like an estimate and is not used"},
		{inHours, "name,value,estimate\nfix,1,large\n", taskCSV, `"samples":[3,8,2]`},
		{"", "name,value,weight,estimate\nfix,1,2,large\n", "", `the column "estimate" is ignored`},
		{inHours + "date = 'done'\n", fix, "done,hours\n01/03/26,1\n01/02/26,2\n", `"samples":[2,1]`},
		{inHours + "date = 'done'\n", fix, "done,hours\n01/03/26,1\n02/01/26,2\n", "write date_order"},
		{inHours + "date = 'done'\n", fix, "done,hours\n9:00,1\n", "without a date"},
	} {
		got := outcome(t, "p.toml", fromSheet+c.history, "items.csv", c.items, "log.csv", c.log)
		wantPart(t, c.history+c.items+c.log, got, c.want)
	}
	for history, want := range map[string]string{
		estimated: `"samples":[3,4,1]`,
		inHours:   "needs the key estimate in [history]",
	} {
		problem := head + history + hipItem + "estimate = 2\n"
		wantPart(t, problem, load(t, "p.toml", problem, "log.csv", taskCSV), want)
	}
}

func TestAPlannedStartIsNoEstimate(t *testing.T) {
	log := "Planned start,scheduled,hours\n8:00,yes,3\n"
	got := outcome(t, "p.toml", head+inHours+hipItem, "log.csv", log)
	if !strings.Contains(got, `"samples":[3]`) || strings.Contains(got, "like an estimate") {
		t.Error(got)
	}
}

func TestTheLogIsInOrderOfDateAndShownAsRead(t *testing.T) {
	history := estimated + "by = 'kind'\ndate = 'done'\nunseen = 'pool'\nshift = 1\n"
	items := "name,value,planned,weight\nfix,1,6,\ntest,1,2,\nlunch,1,,1\n"
	load(t, "p.toml", fromSheet+history, "items.csv", items, "log.csv", taskCSV)
	want := model.Kind{
		File: "log.csv", Column: "hours", Kind: "fix", Rows: 2, Least: 2, Median: 2.5, Greatest: 3,
		Estimate: "planned", Ratio: &model.Spread{Least: 0.5, Median: 1, Greatest: 1.5}, Shift: 1,
	}
	p := reload(t)
	if kinds := p.Sources.Kinds; len(kinds) != 2 || !reflect.DeepEqual(kinds[0], want) {
		t.Errorf("the kinds are %+v", kinds)
	}

	r := &reading{Table: p.source, loader: new(Loader)}
	r.isTaken, r.isNoted = map[*observations]bool{}, map[*input.Sheet]bool{}
	r.withHistory(p.source.Tables("item"), "")
	wantLog := &forecast.Log{
		Events: []forecast.Event{
			{Kind: 1, Weight: 8, Estimate: 4}, {Weight: 2, Estimate: 4}, {Weight: 3, Estimate: 2},
		},
		Items: []forecast.Source{
			{Estimate: 6}, {Kind: forecast.Pooled, Estimate: 2}, {Kind: forecast.NotLogged},
		},
		Shift: 1,
	}
	if !reflect.DeepEqual(r.log, wantLog) {
		t.Errorf("the log is %+v", r.log)
	}
}

func TestColumnsNameTheSheetsOwnHeaders(t *testing.T) {
	const board = "Summary,Name,Type,Story points,Planned\nnew,Ann,fix,5,2\n"
	const own = "name = 'Summary', value = 'story points'"
	for _, c := range []struct{ columns, history, items, want string }{
		{own, estimated, board, `"name":"new","value":5,"weight":{"dist":"empirical","samples":[3,4,1]}`},
		{own, estimated, board, `"Name"`}, // is ignored, with a warning
		{own + ", kind = 'Type'", estimated + "by = 'kind'\n", board, `"samples":[3,1]`},
		{own + ", estimate = 'Story points'", estimated, board, `"samples":[7.5,10,2.5]`},
		{"name = 'Summary', value = 'Planned'", estimated, board,
			`"value":2,"weight":{"dist":"empirical","samples":[3,4,1]}`},
		{"weight = 'value', value = 'weight'", "", "value,weight\n1,2\n", `"value":2,"weight":1`},
		{"dist = 'law'", "", "value,law,min,mode,max\n1,pert,1,2,4\n", `"mode":2`},
		{"name = 'Sumary', value = 'Story points'", estimated, board, `did you mean "summary"?`},
		{"summary = 'name'", estimated, board, "write the key first"},
	} {
		problem := fromSheet + "columns = { " + c.columns + " }\n" + c.history
		got := outcome(t, "p.toml", problem, "items.csv", c.items, "log.csv", taskCSV)
		wantPart(t, problem, got, c.want)
	}
	problem := head + "columns = { name = 'Summary' }\n" + hipItem + "weight = 1\n"
	wantPart(t, problem, outcome(t, "p.toml", problem), "columns: is not used")
}
