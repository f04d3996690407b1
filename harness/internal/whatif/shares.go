package whatif

import (
	"context"
	"time"

	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/internal/grace"
)

// leastShare is the time limit of a point for which no time is left. A search still returns its
// first plan, with a bound.
const leastShare = time.Millisecond

// timeShares divides the time until a deadline among the points of a sweep. A point takes longer
// than its solver's limit, since its answer must then be scored and summarised. That time is set
// aside for every later point, or the first points would use up the time of the last.
type timeShares struct {
	left, done int
	overrun    time.Duration // of all the points that are done, past their shares
}

// next returns the solver's time limit at the next point.
func (s *timeShares) next(remaining time.Duration) time.Duration {
	share := remaining / time.Duration(s.left)
	if s.done == 0 && s.left > 1 {
		share /= 2 // the overrun is not known yet
	} else if s.done > 0 {
		share -= s.overrun / time.Duration(s.done)
	}
	return max(share.Round(time.Microsecond), leastShare)
}

// record notes how long a point took.
func (s *timeShares) record(share, took time.Duration) {
	s.overrun += max(took-share, 0)
	s.left--
	s.done++
}

// do is registry.Do within the next share of the time until the context's deadline.
func (s *timeShares) do(
	ctx context.Context, registry solve.Registry, p *problem.Problem, request solve.Request,
) (*solve.Answer, error) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return registry.Do(ctx, p, request)
	}
	start := time.Now()
	share := s.next(deadline.Sub(start))
	if request.TimeLimit == 0 || share < request.TimeLimit {
		request.TimeLimit = share
	}
	answer, err := registry.Do(grace.AtMost(ctx, share/2), p, request)
	s.record(request.TimeLimit, time.Since(start))
	return answer, err
}
