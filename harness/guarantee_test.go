package harness_test

import (
	"fmt"
	"testing"
)

// Four copies have the mean 40 and the deviation 2, so Chebyshev's ceiling is 4/(4 + 8²).
const guaranteed = `model = %q
max_overflow_probability = 0.1
guarantee = "chebyshev"
%s
[[item]]
weight = { dist = "normal", mean = 10, sd = 1 }
%s
`

func TestAGuaranteeGivesItsCeilingBesideTheRisk(t *testing.T) {
	t.Chdir(t.TempDir())
	for model, own := range map[string]struct{ capacity, itemKey string }{
		"static-chance":   {"capacity = 48", "value = 1"},
		"multiple-chance": {"[[knapsack]]\ncapacity = 48", "value = 1"},
		"packing-chance":  {"capacity = 48", "count = 4"},
	} {
		write(t, "p.toml", fmt.Sprintf(guaranteed, model, own.capacity, own.itemKey))
		wantText(t, skp(t, 0, "solve", "p.toml").stdout, "at most 0.0588235", "0.0000316712")
		wantText(t, skp(t, 0, "solve", "p.toml", "--format", "json").stdout,
			`"guarantee": "chebyshev"`, `"overflow_ceiling": 0.0588235`)
		wantText(t, skp(t, 2, "solve", "p.toml", "--set", "guarantee=hoeffding").stderr, "is unbounded")
	}
}
