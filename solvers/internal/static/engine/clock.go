package engine

import (
	"time"

	"github.com/stochknap/skp/internal/grace"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// clock ends a search early enough for its answer to be evaluated in full by the deadline.
// Some way before the deadline it evaluates the best load so far, to learn how long that takes.
type clock struct {
	best      *Incumbent
	limited   bool // the context has a deadline
	measured  bool
	measureAt time.Time
	stopAt    time.Time
}

func newClock(best *Incumbent) clock {
	const longestEvaluation = 6 * time.Second
	deadline, limited := best.Ctx.Deadline()
	reserve := min(time.Until(deadline)/2, longestEvaluation)
	return clock{best: best, limited: limited, measureAt: deadline.Add(-reserve), stopAt: deadline}
}

// timeIsUp reports whether the search must end.
func (c *clock) timeIsUp() bool {
	if c.best.Ctx.Err() != nil {
		return true
	}
	if !c.limited {
		return false
	}
	now := time.Now()
	if !c.measured && now.After(c.measureAt) {
		c.measured = true
		c.best.evaluateInFull()
		// The last evaluation may take a quarter longer, and may use half of its grace.
		c.stopAt = c.stopAt.Add(grace.Of(c.best.Ctx, problem.Grace)/2 - time.Since(now)*5/4)
		now = time.Now()
	}
	return now.After(c.stopAt)
}
