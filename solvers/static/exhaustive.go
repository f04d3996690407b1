package static

import (
	"context"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/load"
)

// maxVectors is the largest box that Exhaustive will walk.
const maxVectors = 1e10

// Exhaustive tries every vector in a box that holds the optimum: k ≤ k¹ (Corollary 2) if
// Problem.Unimodal, and otherwise a box from bounds that always hold. With the exact evaluator its answer
// is Optimal. If mc is not nil it scores by sampling, as the thesis does, and proves nothing.
func Exhaustive(ctx context.Context, p Problem, mc *MonteCarlo) (Solution, error) {
	in, score, err := prepare(ctx, p, mc)
	if err != nil {
		return Solution{}, err
	}
	best := newIncumbent(ctx, in)
	unimodal := p.Unimodal()
	if mc == nil || !unimodal {
		best.start()
	}
	var most []int
	switch {
	case mc != nil && unimodal:
		most = in.bestAlone(ctx, score)
	case best.hopeless():
		most = best.counts
	default:
		b, err := in.boxAbove(ctx, best.floor())
		if err != nil {
			return Solution{}, err
		}
		if most = b.most; unimodal {
			best.trimToBestAlone(most)
		}
	}
	vectors := 1.0
	for _, top := range most {
		vectors *= float64(top + 1)
	}
	if vectors > maxVectors {
		return Solution{}, check.Refuse(solvers.ErrTooLarge, "", "exhaustive search would try %.3g vectors, and its limit is %g; use branch-and-bound", vectors, maxVectors)
	}

	if mc != nil {
		sampled := newLeader(len(most))
		walk(ctx, most, func(counts []int) { sampled.consider(counts, score(counts, noFloor)) })
		return in.heuristic(ctx, sampled.counts), nil
	}
	unseen := 0.0
	if !walk(ctx, most, func(counts []int) { best.offer(in.gather(counts)) }) {
		_, unseen = in.gather(most)
	}
	return best.solution(unseen), nil
}

// trimToBestAlone lowers each limit to a count from which the type's own return is proven to fall.
func (b *incumbent) trimToBestAlone(most []int) {
	score := func(i, count int) load.Range {
		return b.score(b.ctx, []load.Term{{Type: i, Count: count}}, float64(count)*b.values[i], load.Quick, finePrecision, noFloor)
	}
	for i, alone := range b.bestAlone(b.ctx, b.exactScorer(b.ctx)) {
		here, next := score(i, alone), score(i, alone+1)
		if next.Hi < here.Lo {
			most[i] = min(most[i], alone)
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
