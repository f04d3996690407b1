package counted

import (
	"context"
	"errors"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/sim"
)

// Nothing is the model.Details of an answer without counts.
type Nothing struct {
	Result any `json:"-"` // as the library gives it
	Nodes  int `json:"nodes,omitempty"`
}

var errNoCounts = errors.New("the answer has no counts")

func (n Nothing) Fields() any   { return n }
func (n Nothing) Solution() any { return n.Result }
func (n Nothing) Brief() string { return "" }

func (n Nothing) Describe(model.Names) ([]model.Line, table.Table) { return nil, table.Table{} }

func (n Nothing) Simulate(context.Context, sim.Options) (sim.Summary, error) {
	return sim.Summary{}, errNoCounts
}

func (n Nothing) Plot(context.Context, string, model.Names) (*chart.Figure, error) {
	return nil, errNoCounts
}
