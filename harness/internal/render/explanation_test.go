package render

import (
	"testing"

	"github.com/stochknap/skp/harness/internal/model"
)

func TestACostIsARangeOnlyIfItsEndsDiffer(t *testing.T) {
	for want, ends := range map[string][2]float64{
		"24":             {24 - 1e-7, 24 + 1e-7},
		"24 to 30":       {24 - 1e-14, 30 + 1e-14},
		"23.99 to 24.01": {23.999, 24.001},
	} {
		got := costText(model.Alternative{CostAtLeast: &ends[0], CostAtMost: &ends[1]})
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
