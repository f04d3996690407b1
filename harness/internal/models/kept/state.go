package kept

import (
	"context"
	"fmt"
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/kept"
)

func (in *instance) StateKeys() []model.StateKey {
	return []model.StateKey{{Name: "remaining"}, {Name: "used", IsItems: true}}
}

type choice struct {
	Remaining float64 `json:"remaining"`
	Used      []int   `json:"used"` // the copies of each item
	model.Insertion
	Accuracy float64        `json:"accuracy,omitempty"` // only where it is worse than usual
	Status   solvers.Status `json:"status"`             // of the problem that remains
}

// Lines implements model.Choice.
func (c choice) Lines(names model.Names, digits int) []model.Line {
	lines := c.Insertion.Lines(names, digits)
	if c.Accuracy > 0 {
		lines[0].Text += " ± " + table.Readable(c.Accuracy, 2)
	}
	lines[0].Text += " from now on"
	if c.Status == solvers.Limit {
		lines[0].Text += "; not proven optimal"
	}
	return lines
}

func (d *details) Decide(ctx context.Context, s model.State) (model.Choice, error) {
	items := d.problem.Items
	state := kept.State{Room: s["remaining"], Left: make([]int, len(items))}
	if state.Room > d.problem.Capacity {
		return nil, fmt.Errorf("state: remaining is %g, but the capacity is only %g",
			state.Room, d.problem.Capacity)
	}
	used := make([]int, len(items))
	for i, item := range items {
		used[i] = s.Copies("used", i)
		if item.MaxCount == nil {
			continue
		}
		state.Left[i] = *item.MaxCount - used[i]
		if state.Left[i] < 0 {
			return nil, fmt.Errorf("state: used has item %d more often than its max_count of %d",
				i+1, *item.MaxCount)
		}
	}
	state.Step = stepsDone(d.policy.Order, used)
	decision, err := d.policy.Decide(ctx, state)
	if err != nil {
		return nil, err
	}
	c := choice{Remaining: state.Room, Used: used, Status: decision.Status}
	c.Insertion = model.NewInsertion(decision.Item, decision.Value)
	if decision.Error > kept.Tolerance*decision.Value {
		c.Accuracy = decision.Error
	}
	return c, nil
}

// stepsDone counts the steps at the start of an order whose copies are among those used.
func stepsDone(order []kept.Step, used []int) int {
	used = slices.Clone(used)
	for done, s := range order {
		if s.Repeat || used[s.Item] == 0 {
			return done
		}
		used[s.Item]--
	}
	return len(order)
}
