package harness_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// inBacktest writes a problem whose log is newest first. Its tasks took as long as planned on the
// first 12 days, and twice as long on the 12 after them.
func inBacktest(t *testing.T) {
	t.Chdir(t.TempDir())
	var rows []string
	for day := 1; day <= 24; day++ {
		planned := 1 + day%3
		rows = append(rows, fmt.Sprintf("2026-03-%02d,%d,%d\n", day, planned, planned*(1+day/13)))
	}
	slices.Reverse(rows)
	write(t, "log.csv", "done,planned,hours\n"+strings.Join(rows, ""))
	write(t, "p.toml", `model = "static-chance"
capacity = 10
max_overflow_probability = 0.1
item = [{ value = 1, estimate = 3, max_count = 3 }]
history = { file = "log.csv", column = "hours", estimate = "planned", date = "done" }
`)
}

func TestABacktestFollowsTheDatesAndTheEstimates(t *testing.T) {
	inBacktest(t)
	args := []string{"backtest", "p.toml", "--window", "12", "--plans", "1"}
	wantText(t, steady(skp(t, 0, append(args, "--plot", "b.svg")...).stdout),
		"100.0% 39.8% to 100.0% 4", "18 180.0%", "The plain plans ran over more often")
	wantText(t, read(t, "b.svg"), "plain: ran over", "calibrated: ran over", "limit")

	result := decodeAnswer(t, skp(t, 0, append(args, "--format", "json")...).stdout)
	plain := result["plain"].(map[string]any)
	got := fmt.Sprint(plain["on_rows"], plain["outcome"])
	want := "map[overflow_probability:0 value:3] " +
		"map[capacity:10 overflow_probability:1 total_weight:18 trials:4 value:3]"
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestABacktestRefusesWhatItCannotDo(t *testing.T) {
	inBacktest(t)
	write(t, "own.toml", "model = \"static-broken\"\ncapacity = 5\nitem = [{ value = 1, weight = 2 }]")
	for args, cause := range map[string]string{
		"own.toml":                             "needs a [history]",
		"p.toml --window 24":                   "the log has 24 rows",
		"p.toml --window 23 --set capacity=30": "too few later rows",
		"p.toml --window 0":                    "--window: must be",
		"p.toml --plans 0":                     "--plans: must be",
		"p.toml --plot log.csv":                "--plot",
	} {
		wantText(t, skp(t, 2, strings.Fields("backtest "+args)...).stderr, cause)
	}
}
