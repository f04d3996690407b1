package problem

import (
	"slices"
	"testing"

	"github.com/stochknap/skp/harness/internal/model"
)

func TestTwoModelsMayShareAKey(t *testing.T) {
	before := listedModels
	t.Cleanup(func() { listedModels = before })
	listedModels = append(slices.Clone(before), listedModel{Model: model.Model{Name: "other", Keys: []string{"overflow_cost"}}})
	const text = "model = \"static-recourse\"\ncapacity = 5\noverflow_cost = 3\nitem = [{ value = 1, weight = 2 }]"
	wantPart(t, text, load(t, "p.toml", text), `"overflow_cost":3`)
}
