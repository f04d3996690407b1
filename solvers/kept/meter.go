package kept

import (
	"context"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
)

// The limits of one method. They are counts, not times, so that results repeat.
const (
	maxOperations   = 1.5e10  // multiplications and additions in vector loops: a few seconds
	quickOperations = 2e8     // for the policy that is kept in case the context ends
	maxCells        = 9e7     // float64 values held at once: 0.7 GiB
	spareCells      = 1e7     // more, for a state that is solved while a table is held
	maxStates       = 1 << 22 // combinations of copies left

	// What other steps cost, in such operations.
	perCall        = 32  // the start of a vector loop
	perScalar      = 6   // an operation outside a vector loop
	perProbability = 500 // a value of a distribution function

	pollEvery = 1 << 20 // operations between looks at the context
)

var errTooLarge = check.Refuse(solvers.ErrTooLarge, "",
	"the copies, or the capacity beside the weights, are too many to compute this policy's value")

// meter counts a method's work, and stops it at its limits or when the context ends.
type meter struct {
	ctx        context.Context
	operations float64 // that are left
	cells      float64 // the most that may be held
	// planned is how many times its own cost a step must leave room for, counting later steps.
	planned    float64
	unreported int
	err        error // why the method must stop
}

func (in *instance) newMeter(ctx context.Context) *meter {
	return &meter{ctx: ctx, operations: in.budget, cells: in.cells, planned: 1, err: ctx.Err()}
}

// afford returns an error if a step of this size should not be started.
func (m *meter) afford(operations, cells float64) error {
	if m.err == nil && !(operations*m.planned <= m.operations && cells <= m.cells) {
		return errTooLarge
	}
	return m.err
}

// spend counts operations, and reports whether the method may go on.
func (m *meter) spend(operations int) bool {
	if m.unreported += operations; m.unreported >= pollEvery {
		m.report()
	}
	return m.err == nil
}

// report passes the count to the context, and returns the context's error.
func (m *meter) report() error {
	work.Add(m.ctx, m.unreported)
	m.operations -= float64(m.unreported)
	m.unreported, m.err = 0, m.ctx.Err()
	return m.err
}
