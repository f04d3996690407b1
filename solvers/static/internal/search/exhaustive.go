package search

import (
	"context"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/static/internal/heuristic"
	"github.com/stochknap/skp/solvers/static/internal/instance"
)

// maxVectors is the largest box that an exhaustive search will walk.
const maxVectors = 1e10

// Exhaustive evaluates every vector in a box that holds the optimum. A unimodal return allows a smaller box (Corollary 2).
func Exhaustive(ctx context.Context, in *instance.Instance, unimodal bool) (Result, error) {
	best := newIncumbent(ctx, in)
	if unseen, over := best.start(); over {
		return best.result(unseen), nil
	}
	b, err := boxAbove(ctx, in, best.floor())
	if err != nil {
		return Result{}, err
	}
	if unimodal {
		b.trimToBestAlone(ctx)
	}
	if err := b.checkSize(); err != nil {
		return Result{}, err
	}
	var l instance.Load
	finished := b.walk(ctx, func(counts []int) {
		l = in.Gather(counts, l.Terms)
		best.offer(l)
	})
	if !finished {
		return best.result(in.Gather(b.most, nil).Gross), nil
	}
	return best.result(best.value.Lo), nil
}

// ExhaustiveBy returns the vector that a search's scorer rates highest in such a box, as the thesis does by sampling.
func ExhaustiveBy(s heuristic.Search, unimodal bool) ([]int, error) {
	b, err := boxToSample(s, unimodal)
	if err != nil {
		return nil, err
	}
	if err := b.checkSize(); err != nil {
		return nil, err
	}
	best := s.NewLeader()
	b.walk(s.Context, func(counts []int) { best.Consider(counts, s.Score(counts, heuristic.NoFloor)) })
	return best.Counts, nil
}

func boxToSample(s heuristic.Search, unimodal bool) (*box, error) {
	if unimodal {
		return &box{least: s.Base, most: s.BestAlone()}, nil
	}
	best := newIncumbent(s.Context, s.Instance)
	if _, over := best.start(); over {
		return &box{least: s.Base, most: s.Base}, nil
	}
	return boxAbove(s.Context, s.Instance, best.floor())
}

func (b *box) checkSize() error {
	const reason = "exhaustive search would try %.3g vectors, and its limit is %g; use branch-and-bound"
	if b.vectors() > maxVectors {
		return check.Refuse(solvers.ErrTooLarge, "", reason, b.vectors(), maxVectors)
	}
	return nil
}

// trimToBestAlone lowers each limit to a count from which the type's own return is proven to fall.
func (b *box) trimToBestAlone(ctx context.Context) {
	score := func(i, count int) load.Range {
		l := instance.Load{Terms: []load.Term{{Type: i, Count: count}}, Gross: float64(count) * b.in.Values[i]}
		score, _ := b.in.Score(ctx, l, load.Quick, instance.FinePrecision, heuristic.NoFloor)
		return score
	}
	s := heuristic.Search{Context: ctx, Instance: b.in, Score: heuristic.ExactScorer(ctx, b.in), Base: b.least}
	for i, alone := range s.BestAlone() {
		if alone < b.most[i] && score(i, alone+1).Hi < score(i, alone).Lo {
			b.most[i] = alone
		}
	}
}

// walk visits every vector of the box, changing the last count fastest. It reports whether it finished before ctx.
func (b *box) walk(ctx context.Context, visit func(counts []int)) bool {
	if b.empty() {
		return true
	}
	counts := slices.Clone(b.least)
	for ctx.Err() == nil {
		visit(counts)
		i := len(counts) - 1
		for ; i >= 0 && counts[i] == b.most[i]; i-- {
			counts[i] = b.least[i]
		}
		if i < 0 {
			return true
		}
		counts[i]++
	}
	return false
}
