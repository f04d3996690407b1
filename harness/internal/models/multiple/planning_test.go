package multiple_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/backtest"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/plansheet"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/render"
	"github.com/stochknap/skp/harness/internal/solve"
)

// evaluateSheet scores a plan's file as skp evaluate does.
func evaluateSheet(t *testing.T, p *problem.Problem, name string, data []byte) (*model.Answer, []error, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	placer := p.Instance.(model.Placer)
	places, doubts, err := plansheet.ReadPlaces(path, p, placer.KnapsackLabels())
	if err != nil {
		return nil, nil, err
	}
	answer, err := p.Instance.Score(t.Context(), placer.DecisionFromPlaces(places))
	return answer, doubts, err
}

func TestAWrittenPlanIsReadBack(t *testing.T) {
	const copies = "name,value,weight,max_count\na,7,2,8\nb,5,3,1\n"
	for _, names := range [][2]string{{"long", "short"}, {"=1+1", "7"}, {"a|b", "2 × é"}, {"s #1", "S"}, {"no", "-"}} {
		sheet := "name,capacity,count\n" + names[0] + ",10,1\n" + names[1] + ",4,2\n"
		p, answer := solved(t, files{"rooms.csv": sheet, "items.csv": copies})
		for _, extension := range plansheet.Extensions {
			data, err := plansheet.Encode(p.ItemColumns(), answer, extension)
			if err != nil {
				t.Fatal(err)
			}
			again, doubts, err := evaluateSheet(t, p, "plan"+extension, data)
			if err != nil || doubts != nil || again.Brief() != answer.Brief() {
				t.Errorf("%q as %s: got %v, %v, %v; want %s", names, extension, again, doubts, err, answer.Brief())
			}
		}
	}
}

func TestCSVNamesEachItemsKnapsack(t *testing.T) {
	p, answer := solved(t, files{
		"rooms.csv": "name,capacity\n=long,10\nshort,4\n",
		"items.csv": "name,value,weight,max_count\na,7,9,1\nb,5,3,1\nc,1,8,1\n",
	})
	const want = "item,name,count,knapsack\n1,a,1,'=long\n2,b,1,short\n3,c,0,\n"
	if got := string(render.ItemTable(p, answer).CSV()); render.CheckCounted(p) != nil || got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAPlanMayBeEditedByHand(t *testing.T) {
	p, _ := solved(t, nil)
	const header = "name,plan_count,plan_knapsack\n"
	moved, doubts, err := evaluateSheet(t, p, "plan.csv", []byte(header+"c,1,LONG\na,1,Short #2\nb,1,\n"))
	if err != nil {
		t.Fatal(err)
	}
	if moved.Value != 7+3-1 || len(moved.Violations) != 1 || !strings.HasPrefix(moved.Violations[0], "in short #2") {
		t.Errorf("got the value %g and the violations %q", moved.Value, moved.Violations)
	}
	if len(doubts) != 1 {
		t.Errorf("b has a count and no knapsack, but the doubts are %v", doubts)
	}
	for rows, want := range map[string]string{
		"a,1,short #3\n":           "long, short #1, short #2",
		"a,1,long\na,1,short #1\n": "twice",
		"a,2,2 x long\n":           "outside 0 to 1",
		"z,1,long\n":               "no item is named",
	} {
		if _, _, err := evaluateSheet(t, p, "plan.csv", []byte(header+rows)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", rows, err, want)
		}
	}
}

const history = "[history]\nfile = \"log.csv\"\ncolumn = \"minutes\"\n"

func TestCalibrationHeedsTheForecast(t *testing.T) {
	// Two copies fit on every row, but only just.
	const log = "minutes\n30\n35\n40\n45\n50\n48\n"
	for _, problem := range []string{
		"model = \"multiple-chance\"\nknapsack = [{capacity = 100, count = 2}]\n" +
			"item = [{value = 1, max_count = 4}]\n",
		"model = \"packing-chance\"\ncapacity = 100\nitem = [{count = 4}]\n",
	} {
		changed := files{"p.toml": "max_overflow_probability = 0.02\n" + problem + history, "log.csv": log}
		_, plain := solved(t, changed)
		if plain.Forecast.OverflowProbability < 0.04 || plain.Forecast.Value != plain.Value ||
			!strings.Contains(strings.Join(plain.Warnings, ""), "above the limit in 2 of 2 knapsacks") {
			t.Errorf("got the forecast %v and the warnings %q", plain.Forecast, plain.Warnings)
		}
		_, calibrated := solved(t, changed, "calibrate=true")
		if calibrated.Forecast.OverflowProbability > 0.02 || calibrated.Goal.Merit(calibrated.Value-plain.Value) != -2 {
			t.Errorf("calibrated, the value is %g and the forecast %v", calibrated.Value, calibrated.Forecast)
		}
	}
}

func TestABacktestCountsEachKnapsack(t *testing.T) {
	// Every plan has one copy in each of two knapsacks, and every second row overflows one.
	p, _ := solved(t, files{
		"p.toml": "model = \"multiple-chance\"\nmax_overflow_probability = 0.95\n" +
			"knapsack = [{capacity = 10, count = 2}]\nitem = [{value = 1, max_count = 4}]\n" + history,
		"log.csv": "minutes\n" + strings.Repeat("8\n12\n", 8),
	})
	result, err := backtest.Run(t.Context(), solve.Builtin, p, backtest.Options{Plans: 1})
	if err != nil {
		t.Fatal(err)
	}
	plain := result.Plain
	if math.Abs(plain.OnRows.OverflowProbability-0.5) > 1e-9 || plain.Outcome.OverflowProbability != 0.5 ||
		plain.Outcome.Weight != 20 || plain.Outcome.Capacity != 20 {
		t.Errorf("claimed %+v, and got %+v", plain.OnRows, plain.Outcome)
	}
}

func TestThePictureNamesKnapsacksItemsAndRisks(t *testing.T) {
	p, answer := solved(t, files{"items.csv": "name,value,weight\nhip,7,5\nknee,5,5\nwrist,3,4\n"})
	figure, err := answer.Details.Plot(t.Context(), "week", p.Names)
	if err != nil {
		t.Fatal(err)
	}
	svg, err := figure.Render("svg")
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{">long<", ">short #1<", ">hip<", ">wrist<", ">0.0%<", "90% quantile"} {
		if !strings.Contains(string(svg), want) {
			t.Errorf("the picture lacks %s", want)
		}
	}
}

func TestTheForecastScalesWithEstimates(t *testing.T) {
	// Tasks take about twice their estimate, so the one planned at 30 does not fit into 40.
	_, answer := solved(t, files{
		"p.toml": "model = \"multiple-broken\"\nknapsack = [{capacity = 40, count = 2}]\n" +
			"item = [{value = 1, estimate = 5, max_count = 1}, {value = 1, estimate = 30, min_count = 1, max_count = 1}]\n" +
			history + "estimate = \"planned\"\n",
		"log.csv": "planned,minutes\n2,4\n3,6.3\n4,7.6\n5,10.2\n6,11.9\n",
	}, "calibrate=true")
	if f := answer.Forecast; f.OverflowProbability < 0.99 || math.Abs(f.Value-1) > 0.02 || answer.Posed == nil {
		t.Errorf("got the forecast %+v and the posed score %v", f, answer.Posed)
	}
}
