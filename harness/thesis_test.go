package harness_test

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

func TestANoteStandsUnderTheFirstTableInEveryFormat(t *testing.T) {
	for _, replications := range []string{"1", "61"} { // with and without the table of every job
		inStudy(t, `note = "5% of <b>\nsee §2"`+"\nreplications = "+replications+
			"\n[problem]\n"+cargo+"[[solver]]\nname = 'single-type'\n")
		for _, c := range []struct{ text, lastRow, note string }{
			{skp(t, 0, "run", "study.toml").stdout, "single-type", "5% of <b> see §2"},
			{read(t, "results/study/table.md"), "single-type", "5% of &lt;b&gt; see §2"},
			{read(t, "results/study/table.tex"), `\end{tabular}`, `5\% of \textless{}b\textgreater{} see \S{}2`},
			{read(t, "results/study/report.html"), "</table>", "5% of &lt;b&gt;\nsee §2"},
		} {
			before, _, _ := strings.Cut(c.text, c.note)
			if strings.Count(c.text, c.note) != 1 || strings.Count(before, c.lastRow) != 1 {
				t.Errorf("%q does not stand once, under the first table, in\n%.3000s", c.note, c.text)
			}
		}
	}
}

const pooledStudy = `[problem]
model = "static-broken"
capacity = 4
item = [{ value = 1, weight = { dist = "exponential", mean = 1 } }]
[[solver]]
name = "coordinate"
`

func TestAPoolGivesTheEstimateButNotTheValue(t *testing.T) {
	inStudy(t, pooledStudy+"evaluator = 'monte-carlo'\npool = 1\nstratified = true\n")
	skp(t, 0, "run", "study.toml")
	// Every weight is the median, ln 2, so five copies seem sure to fit. In truth their total is Erlang.
	want := 5 * (1 - math.Exp(-4)*(1+4+8+32.0/3+32.0/3))
	row := rows(t, "results/study/results.csv")[0]
	value, _ := strconv.ParseFloat(row["value"], 64)
	if row["estimate"] != "5" || math.Abs(value-want) > 1e-6 {
		t.Errorf("want the estimate 5 and the value %v in %v", want, row)
	}
}

func TestAPoolNeedsItsOtherKeys(t *testing.T) {
	for keys, message := range map[string]string{
		"pool = 9": `goes with evaluator = "monte-carlo"`,
		"evaluator = 'monte-carlo'\nstratified = true":        "goes with pool",
		"evaluator = 'monte-carlo'\npool = 9\nstratified = 1": "must be true or false",
	} {
		inStudy(t, pooledStudy+keys+"\n")
		wantText(t, skp(t, 2, "run", "study.toml").stderr, "study.toml", message)
	}
}

func TestPolicyNWithSimulatedComparisonsClaimsNoOptimum(t *testing.T) {
	answer := skp(t, 0, "solve", "../experiments/problems/geometric.toml", "--solver", "policy-n",
		"--evaluator", "monte-carlo", "--samples", "50", "--state", "remaining=1,held=90", "--format", "json").stdout
	wantText(t, answer, `"heuristic"`, `"stop"`)
	if strings.Contains(answer, "upper_bound") {
		t.Errorf("a bound in %s", answer)
	}
}
