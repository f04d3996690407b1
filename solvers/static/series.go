package static

import (
	"cmp"
	"context"
	"slices"

	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
)

// mostStarts is how many earlier answers a Series tries first.
const mostStarts = 8

// Series solves related problems one after another, and is faster than solving each from nothing.
// It starts from its recent answers. While the weights and the capacity stay the same, it also
// keeps what it has computed of them, whatever happens to the values, the rules and the model.
//
// The zero value is ready for use. A Series is not safe for concurrent use, and the weights of a
// problem must not be changed in place while a Series may see them again.
type Series struct {
	engine  *engine.Engine
	weights weightsKey
	risk    risk.Risk
	answers [][]int // the latest first
}

// BranchAndBound is the package's BranchAndBound. Among equally good loads it may return another.
func (s *Series) BranchAndBound(ctx context.Context, p Problem, limits Limits) (Solution, error) {
	p = p.shared()
	if err := cmp.Or(p.Validate(), limits.Validate()); err != nil {
		return Solution{}, err
	}
	m := mergeIdentical(p.simplified().posed())
	in := s.instance(m)
	if err := in.CheckScale(); err != nil {
		return Solution{}, m.blame(err)
	}
	request := limits.request()
	for _, counts := range s.answers {
		if len(counts) == len(p.Items) {
			request.Starts = append(request.Starts, m.merge(counts))
		}
	}
	result, err := s.engine.Solve(ctx, in, request)
	if err != nil {
		return Solution{}, m.blame(err)
	}
	result.Counts = m.share(result.Counts)
	s.remember(result.Counts)
	return provenSolution(ctx, p, result)
}

// instance returns the merged problem, with the last one's risk if that still applies.
func (s *Series) instance(m merger) *problem.Instance {
	if s.engine == nil {
		s.engine = engine.New(method.All())
	}
	key := weightsKey{m.merged.Capacity.Identity(), m.weights, m.merged.Correlation, m.merged.Scenarios}
	if s.risk == nil || !key.equal(s.weights) {
		s.weights = key
		s.risk = m.merged.risk()
	}
	return problem.New(m.merged.values(), m.merged.objective(), s.risk, m.merged.rules())
}

func (s *Series) remember(counts []int) {
	if counts == nil {
		return
	}
	s.answers = slices.DeleteFunc(s.answers, func(old []int) bool { return slices.Equal(old, counts) })
	s.answers = slices.Insert(s.answers, 0, slices.Clone(counts))
	s.answers = s.answers[:min(len(s.answers), mostStarts)]
}

// weightsKey is all that the risk of a load depends on.
type weightsKey struct {
	capacity               string
	weights                []string
	correlation, scenarios [][]float64
}

func (k weightsKey) equal(other weightsKey) bool {
	sameRows := func(a, b [][]float64) bool { return slices.EqualFunc(a, b, slices.Equal) }
	return k.capacity == other.capacity && slices.Equal(k.weights, other.weights) &&
		sameRows(k.correlation, other.correlation) && sameRows(k.scenarios, other.scenarios)
}
