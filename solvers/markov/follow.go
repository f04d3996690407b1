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

// fixedRule is a policy's stretches as a renewal.Rule.
// Its functions are V0 and then V1 of every type.
type fixedRule struct {
	*node
	policy *Policy
}

func (r fixedRule) Functions() int { return len(r.surpluses) }

func (r fixedRule) After(item int) int { return len(r.items) + item }

func (r fixedRule) Tries(item int, held float64) bool {
	return r.policy.action(item, held) == Accept
}

func (r fixedRule) Settle(c renewal.Cell, worths []renewal.Worth) []float64 {
	for i, worth := range worths {
		var constant, link, covered float64
		for _, s := range r.policy.OnArrival[i] {
			share := c.Share(s.Below) - covered // of the cell, in this stretch
			covered += share
			switch s.Action {
			case Accept:
				constant += share * worth.Beyond
				link += share * worth.Stay
			case Reject:
				constant -= share * *r.reject
				link += share
			}
		}
		r.choose(i, constant, link, c.Share(r.policy.ContinueBelow[i]))
	}
	r.solve()
	return r.surpluses
}

// follower returns the task of evaluating the policy's thresholds from a held value, and what does it.
func (p *Policy) follower(held float64) (renewal.Task, *renewal.Follower) {
	ends := p.stretchEnds()
	task := p.task(held)
	task.Top = slices.Max(append(ends, 0))
	if p.observe > 0 { // free looks beyond the last stretch change nothing
		task.Top = max(task.Top, slices.Max(p.ContinueBelow))
	}
	rule := fixedRule{newNode(p.process), p}
	return task, renewal.NewFollower(&task, rule, slices.Concat(ends, p.ContinueBelow))
}
