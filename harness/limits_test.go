package harness_test

import (
	"bytes"
	"context"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness"
)

const wholeNumbers = `model = "static-broken"
capacity = 9007199254740991
[[item]]
value = 9007199254740991
weight = 9007199254740991
max_count = 1
[[item]]
value = 9007199254740990
weight = 1000000000000001
max_count = 1
`

func TestWholeNumbersArePrintedInFull(t *testing.T) {
	const optimum = "9007199254740991"
	inStudy(t, "problems = [\"whole.toml\"]\n[[solver]]\nname = \"branch-and-bound\"\n"+commandSolver(t, "short", `{"counts": [0, 1]}`))
	write(t, "whole.toml", wholeNumbers)
	wantText(t, skp(t, 0, "solve", "whole.toml", "--samples", "2").stdout, "expected return  "+optimum+"\n", "simulated        "+optimum+",")
	wantText(t, skp(t, 0, "solve", "whole.toml", "--format", "json").stdout, `"value": `+optimum+",", `"upper_bound": `+optimum+",")
	wantText(t, skp(t, 0, "run", "study.toml").stdout, optimum, "9007199254740990")
	results := rows(t, filepath.Join("results", "study", "results.csv"))
	if best, short := results[0], results[1]; best["value"] != optimum || best["gap"] != "0" || short["optimum"] != optimum || short["gap"] == "0" {
		t.Errorf("got the rows %v", results)
	}
	skp(t, 0, "check", "study.toml")
}

func TestOversizedInputIsRefused(t *testing.T) {
	skipIfShort(t)
	t.Chdir(t.TempDir())
	write(t, "sheet.toml", "model = \"static-broken\"\ncapacity = 10\nitems = \"items.csv\"\n")
	for _, c := range []struct{ file, text, want string }{
		{"items.csv", "\nvalue,weight" + strings.Repeat(",", 2<<20) + "\n1,2\n", "items.csv:2: the row has more cells than the limit"},
		{"items.csv", "value,weight\n" + strings.Repeat("1,2\n", 60) + "1,2" + strings.Repeat(",", 999_999), "items.csv:62: the row has more cells"},
		{"items.csv", "value,dist,values,probs\n1,discrete," + strings.Repeat("1 ", 1_000_001) + ",1\n", "items.csv:2: column 3 (values): the cell lists more"},
		{"many.json", "[\n" + strings.Repeat("{},", 2_000_000) + "{}]", "many.json:2: has more objects and lists than the limit"},
		{"deep.json", strings.Repeat("[", 20_000), "deep.json:1: "},
		{"deep.toml", "\na = " + strings.Repeat("[", 40), "deep.toml:2: is nested deeper than the limit"},
		{"many.toml", "a = [" + strings.Repeat("{},", 1_500_000) + "]", "many.toml:1: has more keys and tables than the limit"},
		{"long.toml", "[" + strings.Repeat("a", 1<<20) + "]\n" + strings.Repeat("k = 1\n", 200), "long.toml:128: has keys whose full names"},
		{"many.ukp", "n: 1\nc: 1\nbegin data\n" + strings.Repeat("1 1\n", 100_001), "many.ukp:100004: has more items than the limit"},
	} {
		write(t, c.file, c.text)
		problem := strings.Replace(c.file, "items.csv", "sheet.toml", 1)
		wantText(t, skp(t, 2, "solve", problem).stderr, c.want)
	}
}

func TestTheTimeLimitEndsTheSimulationAndKeepsTheAnswer(t *testing.T) {
	skipIfShort(t)
	inStudy(t, "")
	out := skp(t, 0, "solve", "cargo.toml", "--samples", "1000000000", "--time-limit", "50ms")
	wantText(t, out.stdout, "expected return")
	wantText(t, out.stderr, "the simulation is left out")
}

func TestCtrlCEndsTheReadingOfAManifest(t *testing.T) {
	inStudy(t, "problems = [\"cargo.toml\"]\n[sweep]\ncapacity = { from = 1, to = 2000 }\n[[solver]]\nname = \"coordinate\"\n")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var stdout, stderr bytes.Buffer
	if status := harness.Run(ctx, []string{"run", "study.toml"}, &stdout, &stderr, nil); status != 1 || exists("results") {
		t.Errorf("exits with %d and says %q", status, &stderr)
	}
	wantText(t, stderr.String(), "interrupted")
}
