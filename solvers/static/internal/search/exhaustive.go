package search

import (
	"context"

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
	b, err := best.boxFromStart()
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
	finished := walk(ctx, b.most, func(counts []int) {
		l = in.Gather(counts, l.Terms)
		best.offer(l)
	})
	if !finished {
		return best.result(in.Gather(b.most, nil).Gross), nil
	}
	return best.result(0), nil
}

// ExhaustiveBy returns the vector that a scorer rates highest in such a box, as the thesis does by sampling.
func ExhaustiveBy(ctx context.Context, in *instance.Instance, score heuristic.Scorer, unimodal bool) ([]int, error) {
	var b *box
	var err error
	if unimodal {
		b = &box{most: heuristic.BestAlone(ctx, in, score)}
	} else {
		b, err = newIncumbent(ctx, in).boxFromStart()
	}
	if err != nil {
		return nil, err
	}
	if err := b.checkSize(); err != nil {
		return nil, err
	}
	best := heuristic.NewLeader(in.Types())
	walk(ctx, b.most, func(counts []int) { best.Consider(counts, score(counts, heuristic.NoFloor)) })
	return best.Counts, nil
}

// boxFromStart finds a first answer, and returns a box for all better ones.
func (b *incumbent) boxFromStart() (*box, error) {
	if !b.start() {
		return &box{in: b.in, most: make([]int, b.in.Types())}, nil
	}
	return boxAbove(b.ctx, b.in, b.floor())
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
	for i, alone := range heuristic.BestAlone(ctx, b.in, heuristic.ExactScorer(ctx, b.in)) {
		if alone < b.most[i] && score(i, alone+1).Hi < score(i, alone).Lo {
			b.most[i] = alone
		}
	}
}

// walk visits every vector up to most, changing the last count fastest. It reports whether it finished before ctx.
func walk(ctx context.Context, most []int, visit func(counts []int)) bool {
	counts := make([]int, len(most))
	for ctx.Err() == nil {
		visit(counts)
		i := len(counts) - 1
		for ; i >= 0 && counts[i] == most[i]; i-- {
			counts[i] = 0
		}
		if i < 0 {
			return true
		}
		counts[i]++
	}
	return false
}
