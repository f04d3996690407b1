package problem

import (
	"slices"
	"strings"
	"testing"
)

const (
	history  = "[history]\nfile = 'log.csv'\ncolumn = 'minutes'\nby = 'procedure'\n"
	eventCSV = "Day,Procedure,Minutes\nMon,Hip,90\nMon, knee ,60\nTue,HIP,110\nTue,Spine,unknown\n"
	hipItem  = "[[item]]\nname = 'hip'\nvalue = 1\nmax_count = 1\n"
)

// reload returns the problem that load has written.
func reload(t *testing.T) *Problem {
	t.Helper()
	problems, _, err := loadAll("p.toml")
	if err != nil {
		t.Fatal(err)
	}
	return problems[0]
}

func TestAnItemTakesTheRowsOfItsKind(t *testing.T) {
	items := "name,kind,Procedure,value,weight\nknee,hip,knee,1,\nhip,,knee,1,\nHip,,,1,\nspine,,,1,7\n"
	got := load(t, "p.toml", fromSheet+history, "items.csv", items, "log.csv", eventCSV)
	for _, want := range []string{
		`"name":"knee","value":1,"weight":{"dist":"empirical","samples":[90,110]}`,
		`"name":"hip","value":1,"weight":{"dist":"empirical","samples":[60]}`,
		`"name":"Hip","value":1,"weight":{"dist":"empirical","samples":[90,110]}`,
		`"name":"spine","value":1,"weight":7`,
	} {
		wantPart(t, items, got, want)
	}
	counts := reload(t).Observations
	if !slices.Equal(counts, []int{2, 1, 2, 0}) {
		t.Errorf("the observations are counted as %v", counts)
	}
}

func TestHistoryAndItsFaults(t *testing.T) {
	const header = "procedure,minutes\n"
	empirical := hipItem + "weight = { dist = 'empirical', file = 'log.csv', missing = 'skip' }\n"
	for _, c := range []struct{ problem, log, want string }{
		{"model = 'adaptive-broken'\ncapacity = 200\n" + history + "[[item]]\nkind = 'Hip'\nunit_value = 1\n", eventCSV, `"samples":[90,110]`},
		{head + history + "[[item]]\nname = 'Kneee'\nvalue = 1\n", eventCSV, `no row of log.csv has the procedure "Kneee"; did you mean "knee"?`},
		{head + history + "[[item]]\nname = 'Case 7'\nvalue = 1\n", eventCSV, `columns = { kind = "your header" }`},
		{head + history + "[[item]]\nvalue = 1\n", eventCSV, "no kind or name"},
		{head + hipItem + "kind = 'hip'\n", eventCSV, "the problem has none"},
		{head + history + hipItem, header + "hip,5\nhip,NA\n", `log.csv:3: column 2 (minutes): "NA" is not a number; write missing = "skip"`},
		{head + history + hipItem, header + "hip,5\n,6\n", "log.csv:3: column 1 (procedure): the procedure is missing"},
		{head + history + hipItem, "day,procedure,minutes\nMon,hip,5\nTotal,hip,5\n", "the row is a total"},
		{head + history + "missing = 'skip'\n" + hipItem, header + "hip,NA\n", "all are missing"},
		{head + history + "missing = 'skip'\n" + hipItem, header + "hip,5\nhip,soon\n", `"soon" is not a number`},
		{head + empirical, "minutes\nNA\n5\nnull\n6\n", `"samples":[5,6]`},
		{head + history + hipItem, header + "hip,1:30\n", `"1:30" is a duration; give the unit`},
		{head + empirical, "minutes\n1:30\n45\n", `"1:30" is a duration; give the unit`},
		{head + "unit = 'minutes'\n" + history + hipItem, header + "hip,1:30\nhip,25:00:30\nhip,7\n", `"samples":[90,1500.5,7]`},
		{head + "unit = 'hours'\n" + empirical, "1:30\n0:45\n", `"samples":[1.5,0.75]`},
		{head + "unit = 'seconds'\n" + history + hipItem, header + "hip,1:30\n", "is ambiguous"},
		{head + "unit = 'minutes'\n" + history + hipItem, header + "hip,1:75\n", "is not a number"},
		{head + "correlation = 0.5\n" + history + hipItem, eventCSV, "correlation: cannot be given with weights from [history], since the forecast"},
		{head + history + "unit = 'minutes'\n" + hipItem, eventCSV, "belongs at the top"},
	} {
		wantPart(t, c.problem+c.log, load(t, "p.toml", c.problem, "log.csv", c.log), c.want)
	}
}

func TestWarningsAboutObservations(t *testing.T) {
	enough := "procedure,minutes\n" + strings.Repeat("hip,5\n", 20)
	twin := "[[item]]\nname = 'case 2'\nvalue = 1\nmax_count = 1\n"
	pooled := "weight = { dist = 'empirical', file = 'log.csv', column = 'minutes' }\n"
	for _, c := range []struct{ problem, log, want string }{
		{history + hipItem + twin + "kind = 'hip'\n", enough, ""},
		{history + hipItem, enough + "spine,9\nspine,8\n", `the rows of "spine" (2) are ignored`},
		{history + hipItem + "kind = 'hip revision'\n", strings.ReplaceAll(enough, "hip", "hip revision") + "hip,9\n", `"hip" (1 from row 22 on, like "hip revision")`},
		{history + hipItem, enough + "hip,300\n", "log.csv:22: column 2 (minutes): 300 is more than 10 times the next greatest observation"},
		{history + hipItem, strings.ReplaceAll(enough, "5", "0") + "hip,300\n", "20 of the 21 observations of \"hip\" are zero"},
		{history + "missing = 'skip'\n" + hipItem, enough + "hip,n/a\n,4\nhip,\n", `skipped 3 rows with missing values: rows 22, 23, 24 (in "procedure" or "minutes")`},
		{history + "missing = 'skip'\nestimate = 'Planned'\n" + hipItem + "estimate = 4\n", "procedure,minutes,Planned\nhip,5,4\nhip,6,\n", `log.csv: skipped 1 row with a missing value: row 3 (in "Planned")`},
		{history + hipItem, enough + "Hip (left),9\n", `no item takes the rows of "Hip (left)"`},
		{hipItem + pooled + twin + pooled, enough, "the items hip, case 2 get the same observations"},
		{history + hipItem + "weight = 3\n", enough, "history: is not used"},
		{"[history]\nfile = 'log.csv'\n" + hipItem, "minutes\nabout 4\n" + strings.Repeat("5\n", 20), "is taken for the header"},
	} {
		load(t, "p.toml", head+c.problem, "log.csv", c.log)
		warnings := reload(t).Warnings
		if len(warnings) != min(len(c.want), 1) {
			t.Errorf("for\n%s\nthe warnings are %q", c.problem, warnings)
		}
		wantPart(t, c.problem, strings.Join(warnings, "\n"), c.want)
	}
}

func TestAColumnNamedMissingIsAParameterOnlyBesideAFile(t *testing.T) {
	items := "name,value,dist,file,missing\nhip,1,empirical,log.csv,"
	wantPart(t, items, load(t, "p.toml", fromSheet, "items.csv", items+"skip\n", "log.csv", "4\nNA\n5\n"), `"samples":[4,5]`)
	wantPart(t, items, load(t, "p.toml", fromSheet, "items.csv", items+"two screws\n", "log.csv", "4\n5\n"), `"samples":[4,5]`)
}

func TestDaysThatMayBeWorkingDaysDrawAWarning(t *testing.T) {
	for _, c := range []struct{ unit, first, second, want string }{
		{"hours", "3h", "1d 2h", `log.csv:3: column 2 (minutes): "1d 2h" is read with days of 24`},
		{"days", "1d", "4h", `"1d" is read with days of 24 hours`},
		{"days", "1d", "2 days", ""},
		{"hours", "1d", "1d 15h", ""},
		{"hours", "0d 3h", "P1DT2H", ""},
		{"hours", "3h", "1-02:00:00", ""},
	} {
		log := "procedure,minutes\nhip," + c.first + "\nhip," + c.second + "\n"
		load(t, "p.toml", head+"unit = '"+c.unit+"'\n"+history+hipItem, "log.csv", log)
		warnings := strings.Join(reload(t).Warnings, "\n")
		if c.want == "" && strings.Contains(warnings, "24 hours") {
			t.Errorf("for\n%s\nthe warnings are %s", log, warnings)
		}
		wantPart(t, log, warnings, c.want)
	}
}
