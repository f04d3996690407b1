package renewal

import (
	"context"
	"slices"

	"github.com/stochknap/skp/solvers/internal/law"
)

// Rule is a fixed policy, with one or more value functions.
type Rule interface {
	// Functions returns how many value functions there are.
	Functions() int
	// After returns the function that applies after an item's success.
	After(item int) int
	// Tries reports whether the item can be attempted with a value held.
	Tries(item int, held float64) bool
	// Settle returns each function's mean surplus over a cell, given each item's worth there.
	// The next call may overwrite the result.
	Settle(c Cell, worths []Worth) []float64
}

// Follower evaluates a rule.
//
// Its values jump at its thresholds. A gain with a density blurs the jumps, so it is served by each
// function's mean over the cell of a node. Atoms do not: a sum of atoms that equals a threshold
// must wholly stop. So a second pass visits those sums themselves.
type Follower struct {
	items         []Item
	rule          Rule
	origin        float64
	thresholds    []float64 // rising
	residualError float64
	sums          *atomSums // found when first needed
}

// NewFollower prepares to evaluate a rule at the task's origin, and fits the task to its
// thresholds.
func NewFollower(t *Task, rule Rule, thresholds []float64) *Follower {
	t.Finest = FinestScale(t.Items, thresholds...)
	t.Tables = 2 * (rule.Functions() + len(t.Items))
	t.pointwise = true
	return &Follower{items: t.Items, rule: rule, origin: t.Origin, thresholds: slices.Sorted(slices.Values(thresholds))}
}

// ResidualError returns an error of the sweeps that refining the grid does not show.
func (f *Follower) ResidualError() float64 { return f.residualError }

// Sweep returns each function's surplus at the origin, and its means over the cells.
func (f *Follower) Sweep(ctx context.Context, g Grid) (atOrigin []float64, means [][]float64, err error) {
	means, blurred, err := f.overCells(ctx, g)
	if err != nil {
		return nil, nil, err
	}
	top := g.Held(g.Last)
	if g.fit == aligned && !slices.ContainsFunc(f.items, func(it Item) bool { return f.isSlight(&it, top) }) {
		atOrigin, err = f.atNodes(ctx, g, blurred)
	} else {
		atOrigin, err = f.atSums(ctx, g, means, blurred)
	}
	return atOrigin, means, err
}

// Tables returns a number of zeroed tables of one length.
func Tables(count, length int) [][]float64 {
	tables := make([][]float64, count)
	for i := range tables {
		tables[i] = make([]float64, length)
	}
	return tables
}

func store(tables [][]float64, j int, values []float64) {
	for i, value := range values {
		tables[i][j] = value
	}
}

func column(tables [][]float64, j int) (values []float64) {
	for _, table := range tables {
		values = append(values, table[j])
	}
	return values
}

// overCells returns the mean surplus over each cell, of every function and of every item's attempt.
func (f *Follower) overCells(ctx context.Context, g Grid) (means, blurred [][]float64, err error) {
	means = Tables(f.rule.Functions(), g.Last+1)
	blurred = Tables(len(f.items), g.Last+1)
	attempts := f.attempts(g, means)
	worths := make([]Worth, len(f.items))
	for j := g.Last; j >= 0; j-- {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		for i, attempt := range attempts {
			worths[i], err = attempt.At(ctx, j)
			if err != nil {
				return nil, nil, err
			}
		}
		store(means, j, f.rule.Settle(g.cell(j), worths))
		for i, worth := range worths {
			blurred[i][j] = worth.Beyond + worth.Stay*means[f.rule.After(i)][j]
		}
	}
	return means, blurred, nil
}

func (f *Follower) attempts(g Grid, surpluses [][]float64) []*Attempt {
	attempts := make([]*Attempt, len(f.items))
	for i := range attempts {
		attempts[i] = f.items[i].On(g, surpluses[f.rule.After(i)])
	}
	return attempts
}

// atNodes is the second pass where every sum of atoms is a node.
func (f *Follower) atNodes(ctx context.Context, g Grid, blurred [][]float64) (atOrigin []float64, err error) {
	points := Tables(f.rule.Functions(), g.Last+1)
	attempts := f.attempts(g, points)
	worths := make([]Worth, len(f.items))
	for j := g.Last; j >= 0; j-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i, attempt := range attempts {
			if !law.IsAtomic(f.items[i].gain) {
				worths[i] = Worth{Beyond: blurred[i][j]}
				continue
			}
			worths[i], err = attempt.At(ctx, j)
			if err != nil {
				return nil, err
			}
		}
		held := g.Held(j)
		store(points, j, f.rule.Settle(Cell{held, held}, worths))
	}
	return column(points, 0), nil
}

// atSums is the second pass where sums of atoms lie between nodes. An unlikely sum is read from the
// grid.
func (f *Follower) atSums(ctx context.Context, g Grid, means, blurred [][]float64) (atOrigin []float64, err error) {
	if f.sums == nil {
		f.sums, err = likelySums(ctx, f.items, f.rule, f.origin, g.Held(g.Last))
		if err != nil {
			return nil, err
		}
	}
	points := Tables(f.rule.Functions(), len(f.sums.held))
	localWorths, err := f.worthsOnLocalGrids(ctx, g)
	if err != nil {
		return nil, err
	}
	worths := make([]Worth, len(f.items))
	for j := len(f.sums.held) - 1; j >= 0; j-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		held := f.sums.held[j]
		for i, atoms := range f.sums.atoms {
			if atoms == nil || !f.rule.Tries(i, held) {
				worths[i] = Worth{Beyond: g.Interpolate(blurred[i], held)}
				if localWorths[j] != nil {
					worths[i].Beyond = localWorths[j][i]
				}
				continue
			}
			after := f.rule.After(i)
			worth := Worth{Beyond: f.items[i].lastTry(held)}
			for _, atom := range atoms {
				k, found := f.sums.index(held + atom.At)
				switch {
				case !found:
					worth.Beyond += atom.Prob * g.Interpolate(means[after], held+atom.At)
				case k <= j:
					worth.Stay += atom.Prob
				default:
					worth.Beyond += atom.Prob * points[after][k]
				}
			}
			worths[i] = worth
		}
		store(points, j, f.rule.Settle(Cell{held, held}, worths))
	}
	return column(points, 0), nil
}
