package harness_test

import (
	"strings"
	"testing"
)

const loadedDice = `model = "static-chance"
title = "Loaded dice"
capacity = 10
max_overflow_probability = 0.1

[[item]]
value = 1
weight = { dist = "discrete", values = [1, 2, 3, 4, 5, 6], probs = [0.25, 0.25, 0.125, 0.125, 0.125, 0.125] }
`

func TestAStaticAnswerGivesItsTotalWeight(t *testing.T) {
	path := t.TempDir() + "/dice.toml"
	write(t, path, loadedDice)
	plot := t.TempDir() + "/dice.svg"
	solved := skp(t, 0, "solve", path, "--plot", plot).stdout
	wantText(t, solved, "expected overrun 0.0625", "mean 6,", "5%: 2   50%: 6   95%: 10   99%: 12")
	wantText(t, read(t, plot), "Loaded dice", "overflows: 4.69%")

	evaluated := skp(t, 0, "evaluate", path, "--counts", "1", "--quantiles", "0.5,1").stdout
	wantText(t, evaluated, "total quantiles  50%: 2   100%: 6")
	if strings.Contains(evaluated, "return quantiles") {
		t.Errorf("the return is constant, yet it has quantiles:\n%s", evaluated)
	}
}
