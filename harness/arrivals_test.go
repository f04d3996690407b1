package harness_test

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"
)

// One seat and two periods. In the last period anything is taken, which is worth 0.5·10 + 0.25·40
// = 15. In the first, the cheap offer is rejected, so the optimum is 0.75·15 + 0.25·40 = 21.25.
const (
	oneSeat     = "model = \"arrivals\"\ncapacity = 1\nperiods = 2\nitems = \"fares.csv\"\n"
	oneSeatFare = "name,arrival,weight,value\ncheap,0.6 0.5,1,10\ndear,25%,1,40\n"
)

func withOneSeat(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "p.toml", oneSeat)
	write(t, "fares.csv", oneSeatFare)
}

// wantReturn runs the command and checks its value. It returns the JSON.
func wantReturn(t *testing.T, want float64, args ...string) string {
	t.Helper()
	text := skp(t, 0, append(args, "--format", "json")...).stdout
	var answer struct{ Value float64 }
	if err := json.Unmarshal([]byte(text), &answer); err != nil {
		t.Fatal(err)
	}
	if math.Abs(answer.Value-want) > 1e-9 {
		t.Errorf("skp %q gives %v, want %v", args, answer.Value, want)
	}
	return text
}

func TestArrivalsFromSheets(t *testing.T) {
	withOneSeat(t)
	wantReturn(t, 21.25, "solve", "p.toml")
	wantReturn(t, 0.6*10+0.25*40+0.15*15, "solve", "p.toml", "--solver", "first-come")
	wantReturn(t, 0.6*10+0.25*40+15, "solve", "p.toml", "--set", "capacity=2")
	wantText(t, skp(t, 0, "solve", "p.toml", "--sweep", "capacity=1,2").stdout, "21.25", "31")

	write(t, "p.toml", oneSeat+"[history]\nfile = \"log.csv\"\ncolumn = \"seats\"\nby = \"fare\"\n")
	write(t, "fares.csv", "name,arrival,value\ncheap,0.6 0.5,10\ndear,0.25,40\n")
	write(t, "log.csv", "fare,seats\ncheap,1\ncheap,1\ndear,1\ndear,2\n")
	// Half of the dear offers no longer fit.
	wantReturn(t, 0.875*10+0.125*40, "solve", "p.toml")

	write(t, "fares.csv", "name,arrival,value\ncheap,0.1 0.2 0.3,10\ndear,0.25,40\n")
	wantText(t, skp(t, 2, "solve", "p.toml").stderr, "fares.csv", "arrival", "3")
}

func TestArrivalsStates(t *testing.T) {
	withOneSeat(t)
	for state, want := range map[string][]string{
		"1,1,cheap,1": {"reject cheap, worth 15", "accepted for its weight is 15"},
		"2,1,cheap,1": {"take cheap, worth 10"},
		"1,1,dear,2":  {"reject dear, worth 15", "does not fit"},
	} {
		wantText(t, skp(t, 0, "solve", "p.toml", "--state", state).stdout, want...)
	}
	wantText(t, skp(t, 2, "solve", "p.toml", "--state", "1.5,1,dear,1").stderr, "from 1 to 2")
	wantText(t, skp(t, 2, "solve", "p.toml", "--state", "1,3,dear,1").stderr, "the capacity")
}

func TestSavedAnswersOfArrivalsKeepTheirValue(t *testing.T) {
	withOneSeat(t)
	write(t, "p.toml", `model = "arrivals"
capacity = 9.5
periods = 12
salvage = 0.5
reject_cost = 1.5
item = [
  { arrival = 0.6, weight = 2, value = { dist = "uniform", min = 0, max = 9 } },
  { arrival = 0.2, weight = 2, unit_value = 6 },
]`)
	for _, solver := range []string{"dp", "bid-price", "first-come"} {
		saved := skp(t, 0, "solve", "p.toml", "--solver", solver, "--format", "json").stdout
		var answer struct{ Value float64 }
		if err := json.Unmarshal([]byte(saved), &answer); err != nil {
			t.Fatal(err)
		}
		write(t, "saved.json", saved)
		wantReturn(t, answer.Value, "evaluate", "p.toml", "--decision", "saved.json")
	}

	unequal := skp(t, 0, "solve", "p.toml", "--set", "item.1.weight=1", "--format", "json")
	write(t, "saved.json", unequal.stdout)
	refusal := skp(t, 2, "evaluate", "p.toml", "--decision", "saved.json").stderr
	wantText(t, refusal, "does not hold its policy", "--policy")
}

func TestBidPricesAreScored(t *testing.T) {
	withOneSeat(t)
	for decision, want := range map[string]float64{
		`{"bid_prices": 10}`:                                  18.25,
		`{"bid_prices": 11}`:                                  17.5,
		`{"bid_prices": [11, 0]}`:                             21.25,
		`{"bid_prices": [[0, 11]], "remaining_from": [0, 1]}`: 17.5,
	} {
		write(t, "d.json", decision)
		wantReturn(t, want, "evaluate", "p.toml", "--decision", "d.json")
	}
	for _, prices := range []string{`null`, `"9"`, `[]`, `[[]]`, `[1, null]`, `[1, 2, 3]`, `-1`} {
		write(t, "d.json", `{"bid_prices": `+prices+`}`)
		wantText(t, skp(t, 2, "evaluate", "p.toml", "--decision", "d.json").stderr, "bid_prices")
	}
}

func TestACommandGivesBidPrices(t *testing.T) {
	skipIfShort(t)
	withOneSeat(t)
	const form = "problems = [\"p.toml\"]\n[[solver]]\nname = \"mine\"\ncommand = [%q, \"as-solver\", %q]\n"
	write(t, "study.toml", fmt.Sprintf(form, self(t), `{"bid_prices": 11}`))
	skp(t, 0, "run", "study.toml")
	row := rows(t, studyResults)[0]
	if row["value"] != "17.5" || row["optimum"] != "21.25" {
		t.Errorf("the row is %v", row)
	}
}
