package solve

import (
	"context"
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers"
)

func TestAPlotThatIsTooLargeLeavesTheAnswer(t *testing.T) {
	request := Request{Plot: func(context.Context, Answer) error {
		return &solvers.Error{Kind: solvers.ErrTooLarge, Field: "capacity"}
	}}
	answer, err := Builtin.Do(t.Context(), example(t, "static/testdata/static-broken"), request)
	const warning = "the plot is left out, since the problem is too large to draw"
	if err != nil || answer.Value <= 0 || !slices.Contains(answer.Warnings, warning) {
		t.Errorf("got %+v and %v", answer, err)
	}
}
