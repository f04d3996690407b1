package burglar

import (
	"context"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/renewal"
)

func (p *Policy) evaluate(ctx context.Context) (*Policy, error) {
	result, stretches, err := p.refine(ctx, 0)
	if err != nil {
		return nil, err
	}
	p.Value, p.Error, p.Status = result.Values[0], result.Error, result.Status(solvers.Heuristic)
	if p.optimal {
		p.Stretches, p.Status = stretches, result.Status(solvers.Optimal)
	}
	return p, nil
}

func (p *Policy) top() float64 {
	if p.optimal {
		return renewal.StopAt(p.items)
	}
	return p.StopAt()
}

// refine returns the value at a held value and, for the optimal policy from zero, its stretches.
func (p *Policy) refine(ctx context.Context, held float64) (renewal.Result, []Stretch, error) {
	var finest []Stretch
	result, err := renewal.Refine(p.items, held, p.top(), 0, func(g renewal.Grid) (values, thresholds []float64, err error) {
		surplus, stretches, err := p.sweep(ctx, g)
		if err != nil {
			return nil, nil, err
		}
		if finest = stretches; held == 0 {
			for _, s := range stretches {
				thresholds = append(thresholds, s.Below)
			}
		}
		return []float64{held + surplus[0]}, thresholds, nil
	})
	if at := result.Thresholds; len(at) > 0 && at[0] > 0 && slices.IsSorted(at) {
		for k := range at[:len(at)-1] {
			finest[k].Below = at[k]
		}
	}
	return result, finest, err
}

// sweep returns V(r) − r at each node and, for the optimal policy, its stretches.
func (p *Policy) sweep(ctx context.Context, g renewal.Grid) ([]float64, []Stretch, error) {
	attempts := make([]renewal.Attempt, len(p.items))
	for i := range attempts {
		attempts[i] = p.items[i].On(g)
	}
	if !p.optimal {
		surplus, err := p.follow(ctx, g, attempts)
		return surplus, nil, err
	}
	surplus, top := make([]float64, g.Last+1), p.top()
	here, above := make([]float64, len(attempts)), make([]float64, len(attempts))
	var stretches []Stretch // from the top down
	current := Stop
	for j := g.Last; j >= 0; j-- {
		if j%256 == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		here, above = above, here
		best := 0
		for i := range attempts {
			if here[i] = attempts[i].Beyond(j, surplus) / (1 - attempts[i].Stay); here[i] > here[best] {
				best = i
			}
		}
		if !renewal.Below(g.Held(j), top) {
			continue
		}
		surplus[j] = max(here[best], 0)
		if current == Stop {
			current = slices.IndexFunc(p.items, func(it renewal.Item) bool { return it.Critical() == top })
			stretches = append(stretches, Stretch{top, current})
		}
		// The order of two sure gains does not matter, so exact ties are common and must not count as switches.
		if here[best] > here[current]+1e-10*(g.Held(j)+surplus[j]) {
			at := g.Root(j, here[best]-here[current], above[best]-above[current])
			if last := &stretches[len(stretches)-1]; !renewal.Below(at, last.Below) {
				last.Item = best
			} else if at > 0 {
				stretches = append(stretches, Stretch{at, best})
			}
			current = best
		}
	}
	slices.Reverse(stretches)
	return surplus, stretches, nil
}

// follow evaluates the stretches. V jumps where they meet, so gains with a density see each node's
// average over its cell, while atoms see the node itself.
func (p *Policy) follow(ctx context.Context, g renewal.Grid, attempts []renewal.Attempt) ([]float64, error) {
	point, average := make([]float64, g.Last+1), make([]float64, g.Last+1)
	for j := g.Last; j >= 0; j-- {
		if j%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		worth := func(item int) float64 {
			a := &attempts[item]
			if a.Atomic {
				return a.Beyond(j, point) / (1 - a.Stay)
			}
			return a.Beyond(j, average) / (1 - a.Stay)
		}
		covered := 0.0
		for _, s := range p.Stretches {
			if share := g.Share(j, s.Below) - covered; share > 0 {
				surplus := worth(s.Item)
				if average[j], covered = average[j]+share*surplus, covered+share; s.Item == p.Action(g.Held(j)) {
					point[j] = surplus
				}
			}
		}
	}
	return point, nil
}
