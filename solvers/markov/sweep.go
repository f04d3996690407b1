package markov

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/renewal"
)

func (p *Policy) evaluate(ctx context.Context) (*Policy, error) {
	result, found, err := p.refine(ctx, 0)
	if err != nil {
		return nil, err
	}
	p.Values = slices.Clip(result.Values[:len(p.items)])
	p.Value, p.Error, p.Status = floats.Dot(p.Values, p.initial), result.Error, result.Status(solvers.Heuristic)
	if p.optimal {
		for k, threshold := range found.thresholds() {
			*threshold = max(result.Thresholds[k], 0)
		}
		p.OnArrival, p.ContinueBelow, p.Status = found.onArrival, found.continueBelow, result.Status(solvers.Optimal)
	}
	return p, nil
}

// top returns a held value from which the policy always retires.
func (p *Policy) top() float64 {
	if p.optimal {
		return renewal.StopAt(p.items)
	}
	// Free looks beyond the last acceptance change nothing.
	top := slices.Max(p.AcceptBelow())
	if p.observe > 0 {
		top = max(top, slices.Max(p.ContinueBelow))
	}
	return top
}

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

// refine returns V0 and then V1 of every type at a held value, and the finest grid's thresholds.
func (p *Policy) refine(ctx context.Context, held float64) (renewal.Result, choices, error) {
	var finest choices
	n := float64(len(p.items))
	result, err := renewal.Refine(p.items, held, p.top(), 6*n*n+500*n, func(g renewal.Grid) (values, thresholds []float64, err error) {
		s, found, err := p.sweep(ctx, g)
		if err != nil {
			return nil, nil, err
		}
		for _, surplus := range slices.Concat(s.arrival, s.after) {
			values = append(values, held+surplus[0])
		}
		if finest = found; held == 0 {
			for _, threshold := range found.thresholds() {
				thresholds = append(thresholds, *threshold)
			}
		}
		return values, thresholds, nil
	})
	return result, finest, err
}

func (p *Policy) sweep(ctx context.Context, g renewal.Grid) (*surpluses, choices, error) {
	attempts := make([]renewal.Attempt, len(p.items))
	for i := range attempts {
		attempts[i] = p.items[i].On(g)
	}
	if !p.optimal {
		s, err := p.follow(ctx, g, attempts)
		return s, choices{}, err
	}
	return p.optimise(ctx, g, attempts)
}

// options are the surpluses of one type's choices at a node.
type options struct {
	onArrival [3]float64 // by Action
	seeing    float64
}

// optimise works down the grid. At each node it improves the choices of the node above until none
// gains (policy iteration), and where one has changed it places a threshold at the tie.
func (c *chain) optimise(ctx context.Context, g renewal.Grid, attempts []renewal.Attempt) (*surpluses, choices, error) {
	n := len(c.items)
	s, at := newSurpluses(n, g), newNode(c)
	found := choices{make([][]Stretch, n), make([]float64, n)}
	actions, actionsAbove, beyond := make([]Action, n), make([]Action, n), make([]float64, n)
	here, above := make([]options, n), make([]options, n)
	rejectCost, tie := math.Inf(1), 1e-12*renewal.StopAt(c.items)
	if c.reject != nil {
		rejectCost = *c.reject
	}
	for j := g.Last; j >= 0; j-- {
		if j%64 == 0 && ctx.Err() != nil {
			return nil, found, ctx.Err()
		}
		here, above = above, here
		copy(actionsAbove, actions)
		for i := range attempts {
			beyond[i] = attempts[i].Beyond(j, s.after[i])
		}
		for improved, rounds := true, 0; improved && rounds < 10*n; rounds++ {
			for i, action := range actions {
				at.choose(i, [3]float64{0, beyond[i], -rejectCost}[action], [3]float64{0, attempts[i].Stay, 1}[action], at.see[i])
			}
			at.solve()
			improved = false
			for i := range actions {
				here[i] = options{[3]float64{0, beyond[i] + attempts[i].Stay*at.after[i], at.after[i] - rejectCost}, at.seeing[i]}
				for action, surplus := range here[i].onArrival {
					if surplus > here[i].onArrival[actions[i]]+tie {
						actions[i], improved = Action(action), true
					}
				}
				if at.see[i] == 0 && at.seeing[i] > tie { // once seeing pays, it pays at every lower value
					at.see[i], improved = 1, true
				}
			}
		}
		s.store(j, at)
		for i, action := range actions {
			if at.see[i] == 1 && found.continueBelow[i] == 0 {
				found.continueBelow[i] = g.Root(j, here[i].seeing, above[i].seeing)
			}
			if was := actionsAbove[i]; action != was {
				lead := func(o options) float64 { return o.onArrival[action] - o.onArrival[was] }
				found.onArrival[i] = slices.Insert(found.onArrival[i], 0, Stretch{g.Root(j, lead(here[i]), lead(above[i])), action})
			}
		}
	}
	c.sharpen(&found)
	return s, found, nil
}

// sharpen replaces the thresholds that sit on a kink, which a grid places poorly, by what is known of them.
func (c *chain) sharpen(found *choices) {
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

// Curves returns V0 for each type at equally spaced held values, from one sweep, for drawing.
func (p *Policy) Curves(ctx context.Context) (held []float64, values [][]float64, err error) {
	g := renewal.Drawing(p.items, p.top())
	s, _, err := p.sweep(ctx, g)
	if err != nil {
		return nil, nil, err
	}
	for j := range g.Last + 1 {
		held = append(held, g.Held(j))
	}
	for _, surplus := range s.arrival {
		floats.Add(surplus, held)
	}
	return held, s.arrival, nil
}
