package markov

import (
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/renewal"
)

// lookAhead returns the thresholds at which one last item stops paying.
func (c *process) lookAhead() (acceptBelow, continueBelow []float64) {
	for i := range c.items {
		acceptBelow = append(acceptBelow, c.items[i].Critical())
	}
	for _, row := range c.transition {
		pays := func(held float64) bool {
			gain := -c.observe
			for j, prob := range row {
				gain += prob * c.items[j].Failure * max(acceptBelow[j]-held, 0)
			}
			return gain > 0
		}
		if continueBelow = append(continueBelow, 0); pays(0) {
			continueBelow[len(continueBelow)-1] = numeric.Bisect(0, slices.Max(acceptBelow), pays)
		}
	}
	return acceptBelow, continueBelow
}

// fixedRule is a policy's thresholds as a renewal.Rule. Its functions are V0 and then V1 of every type.
type fixedRule struct {
	*node
	acceptBelow, continueBelow []float64
}

func (r fixedRule) Functions() int { return len(r.surpluses) }

func (r fixedRule) After(item int) int { return len(r.items) + item }

func (r fixedRule) Tries(item int, held float64) bool {
	return renewal.Below(held, r.acceptBelow[item])
}

func (r fixedRule) Settle(c renewal.Cell, worths []renewal.Worth) []float64 {
	for i, worth := range worths {
		accept := c.Share(r.acceptBelow[i])
		r.choose(i, accept*worth.Beyond, accept*worth.Stay, c.Share(r.continueBelow[i]))
	}
	r.solve()
	return r.surpluses
}

// follower returns the task of evaluating the policy's thresholds from a held value, and what does it.
func (p *Policy) follower(held float64) (renewal.Task, *renewal.Follower) {
	rule := fixedRule{newNode(p.process), p.AcceptBelow(), p.ContinueBelow}
	task := p.task(held)
	task.Top = slices.Max(rule.acceptBelow)
	if p.observe > 0 { // free looks beyond the last acceptance change nothing
		task.Top = max(task.Top, slices.Max(rule.continueBelow))
	}
	follower := renewal.NewFollower(&task, rule, slices.Concat(rule.acceptBelow, rule.continueBelow))
	return task, follower
}
