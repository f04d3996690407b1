package markov

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/renewal"
)

const (
	// tie is the lead that a choice needs to replace another, relative to the terms of their surpluses.
	// It is well above rounding, so that equal choices do not alternate.
	tie = 1e-12
	// roundsPerType bounds policy iteration, which in practice ends after a few rounds.
	roundsPerType = 10
)

// choices are the thresholds that a sweep finds.
type choices struct {
	onArrival     [][]Stretch
	continueBelow []float64
}

func (c *choices) thresholds() (all []*float64) {
	for i := range c.onArrival {
		for k := range c.onArrival[i] {
			all = append(all, &c.onArrival[i][k].Below)
		}
		all = append(all, &c.continueBelow[i])
	}
	return all
}

// options are the surpluses of one type's choices at a node.
type options struct {
	onArrival [3]float64 // by Action
	seeing    float64
}

// improver holds the best choices at one node after another.
type improver struct {
	*node
	rejectCost float64
	worths     []renewal.Worth // of accepting each type
	actions    []Action
	options    []options
	// The options at the moment when each action and each choice to see last changed. They continue those of the
	// node above smoothly, whereas the final ones have a kink at the threshold, which would misplace it.
	atSwitch, atSeeing []options
}

func newImprover(c *process) *improver {
	n := len(c.items)
	m := &improver{node: newNode(c), rejectCost: math.Inf(1)}
	m.worths = make([]renewal.Worth, n)
	m.actions = make([]Action, n)
	m.options = make([]options, n)
	m.atSwitch = make([]options, n)
	m.atSeeing = make([]options, n)
	if c.reject != nil {
		m.rejectCost = *c.reject
	}
	return m
}

// improve evaluates the current choices, changes those that can be bettered and reports whether there were any.
func (m *improver) improve(held float64) (improved bool) {
	for i, action := range m.actions {
		switch action {
		case Retire:
			m.choose(i, 0, 0, m.see[i])
		case Accept:
			m.choose(i, m.worths[i].Beyond, m.worths[i].Stay, m.see[i])
		case Reject:
			m.choose(i, -m.rejectCost, 1, m.see[i])
		}
	}
	m.solve()
	for i, worth := range m.worths {
		surpluses := [3]float64{Accept: worth.Beyond + worth.Stay*m.after[i], Reject: m.after[i] - m.rejectCost}
		m.options[i] = options{surpluses, m.seeing[i]}
		// The size of the terms in each surplus, which is the type's own scale and not the problem's.
		sizes := [3]float64{Accept: math.Abs(worth.Beyond) + m.items[i].Failure*held, Reject: math.Abs(m.after[i])}
		for action, surplus := range surpluses {
			current := m.actions[i]
			if surplus > surpluses[current]+tie*(sizes[action]+sizes[current]) {
				m.actions[i] = Action(action)
				m.atSwitch[i] = m.options[i]
				improved = true
			}
		}
		if m.see[i] == 0 && m.seeing[i] > tie*m.observe { // once seeing pays, it pays at every lower value
			m.see[i] = 1
			m.atSeeing[i] = m.options[i]
			improved = true
		}
	}
	return improved
}

// optimise works down the grid. At each node it improves the choices of the node above until none
// gains (policy iteration), and where one has changed it places a threshold at the tie.
// It returns the surplus at each node, of V0 and then V1 of every type.
func (c *process) optimise(ctx context.Context, g renewal.Grid) (surpluses [][]float64, found choices, err error) {
	n := len(c.items)
	surpluses = renewal.Tables(2*n, g.Last+1)
	attempts := make([]*renewal.Attempt, n)
	for i := range attempts {
		attempts[i] = c.items[i].On(g, surpluses[n+i])
	}
	found = choices{make([][]Stretch, n), make([]float64, n)}
	here := newImprover(c)
	actionsAbove := make([]Action, n)
	above := make([]options, n)
	for j := g.Last; j >= 0; j-- {
		copy(actionsAbove, here.actions)
		copy(above, here.options)
		for i, attempt := range attempts {
			here.worths[i], err = attempt.At(ctx, j)
			if err != nil {
				return nil, found, err
			}
		}
		for round := 0; round < roundsPerType*n && here.improve(g.Held(j)); round++ {
			if err := ctx.Err(); err != nil {
				return nil, found, err
			}
		}
		for k, surplus := range here.surpluses {
			surpluses[k][j] = surplus
		}
		for i, action := range here.actions {
			if here.see[i] == 1 && found.continueBelow[i] == 0 {
				found.continueBelow[i] = g.Root(j, here.atSeeing[i].seeing, above[i].seeing)
			}
			if was := actionsAbove[i]; action != was {
				lead := func(o options) float64 { return o.onArrival[action] - o.onArrival[was] }
				below := g.Root(j, lead(here.atSwitch[i]), lead(above[i]))
				found.onArrival[i] = slices.Insert(found.onArrival[i], 0, Stretch{below, action})
			}
		}
	}
	c.sharpen(&found)
	return surpluses, found, nil
}

// sharpen replaces the thresholds that sit on a kink, which a grid places poorly, by what is known of them.
func (c *process) sharpen(found *choices) {
	top, retireAt := renewal.StopAt(c.items), make([]float64, len(c.items))
	for i, stretches := range found.onArrival {
		if last := len(stretches) - 1; last >= 0 {
			if stretches[last].Below = min(stretches[last].Below, top); c.items[i].Critical() == top { // Remark 12
				stretches[last].Below = top
			}
			retireAt[i] = stretches[last].Below
		}
	}
	if c.observe > 0 {
		return
	}
	for i, row := range c.transition { // a free look pays as long as some next type is not met by retiring
		found.continueBelow[i] = 0
		for j, prob := range row {
			found.continueBelow[i] = max(found.continueBelow[i], retireAt[j]*math.Ceil(prob))
		}
	}
}
