package report

import (
	"math"
	"testing"

	"github.com/stochknap/skp/harness/internal/results"
)

func TestAJobWithoutAValidDecisionHasTheWorstGap(t *testing.T) {
	improving := []results.Step{{Seconds: 2, Gap: 3}, {Seconds: 3, Gap: 0.5}, {Seconds: 5, Gap: results.Unknown}, {Seconds: 7, Gap: 0}}
	var failed []results.Step
	for _, point := range meanGaps([][]results.Step{improving, failed}, 1, 10) {
		want := 100.0
		if point.X >= 7 {
			want = 50
		} else if point.X >= 3 && point.X < 5 {
			want = 75
		}
		if math.Abs(point.Y-want) > 1e-9 {
			t.Fatalf("the mean gap after %g s is %g%%, want %g%%", point.X, point.Y, want)
		}
	}
}
