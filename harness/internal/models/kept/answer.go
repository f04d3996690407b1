package kept

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/kept"
	"github.com/stochknap/skp/solvers/sim"
)

const (
	maxRangesShown = 4  // of one step, in the table
	maxBriefSteps  = 20 // in a cell of results.csv
)

type details struct {
	problem *kept.Problem
	policy  *kept.Policy
}

// answer gives a bound only for the solver that looks for the optimum.
func (in *instance) answer(policy *kept.Policy, bounded bool) *model.Answer {
	d := &details{&in.problem, policy}
	a := model.PolicyAnswer(policy.Status, policy.Value, policy.Error, bounded, d)
	if policy.Status != solvers.Limit {
		return a
	}
	if bounded {
		a.UpperBound = new(policy.UpperBound)
	}
	if policy.Error <= kept.Tolerance*policy.Value { // the search stopped short, not the scoring
		a.Warnings = nil
		if !bounded {
			a.Warnings = []string{"the order is not proven to be the best fixed order"}
		}
	}
	return a
}

type fields struct {
	Exact     bool   `json:"exact"`
	Proven    bool   `json:"accuracy_proven"`
	FirstItem int    `json:"first_item"` // 0 to stop at once
	Order     []step `json:"order,omitzero"`
}

func (d *details) Fields() any {
	p := d.policy
	return fields{p.Exact, p.Proven, p.First + 1, orderToJSON(p.Order)}
}

func (d *details) Solution() any { return d.policy }

// Brief lists the items of a short order that never skips or repeats. Other policies have no short
// form.
func (d *details) Brief() string {
	if len(d.policy.Order) > maxBriefSteps {
		return ""
	}
	var numbers []string
	for _, s := range d.policy.Order {
		if s.Repeat || !neverSkips(s) {
			return ""
		}
		numbers = append(numbers, strconv.Itoa(s.Item+1))
	}
	return strings.Join(numbers, " ")
}

func (d *details) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	return d.policy.Simulate(ctx, opts)
}

func (d *details) Describe(names model.Names) ([]model.Line, table.Table) {
	lines := []model.Line{{Label: "first action", Text: names.InsertOrStop(d.policy.First)}}
	order := d.policy.Order
	if order == nil {
		const advice = "depends on what is left; --state remaining=R,used=A|B gives the choice"
		lines = append(lines, model.Line{Label: "policy", Text: advice})
	}
	if len(order) == 0 {
		return lines, table.Table{}
	}
	t := table.Table{Header: []string{"in this order", "copies", "insert it"}}
	for len(order) > 0 {
		s, alike := order[0], 1
		for alike < len(order) && sameStep(s, order[alike]) {
			alike++
		}
		copies := strconv.Itoa(alike)
		if s.Repeat {
			copies = "any number"
		}
		t.Add(names.Of(s.Item), copies, describeRanges(s))
		order = order[alike:]
	}
	return lines, t
}

func sameStep(a, b kept.Step) bool {
	return a.Item == b.Item && a.Repeat == b.Repeat && slices.Equal(a.Take, b.Take)
}

func neverSkips(s kept.Step) bool {
	return len(s.Take) == 1 && s.Take[0].From <= 0 && math.IsInf(s.Take[0].Below, 1)
}

func describeRanges(s kept.Step) string {
	switch {
	case len(s.Take) == 0:
		return "never"
	case neverSkips(s):
		return "always"
	case len(s.Take) > maxRangesShown:
		return fmt.Sprintf("in %d ranges, which --format json lists", len(s.Take))
	}
	var words []string
	for _, r := range s.Take {
		from, below := table.Short(r.From), table.Short(r.Below)
		switch {
		case math.IsInf(r.Below, 1):
			words = append(words, "remaining ≥ "+from)
		case r.From <= 0:
			words = append(words, "remaining < "+below)
		default:
			words = append(words, from+" ≤ remaining < "+below)
		}
	}
	return "if " + strings.Join(words, ", or ")
}
