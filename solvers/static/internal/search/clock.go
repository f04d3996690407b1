package search

import (
	"time"

	"github.com/stochknap/skp/solvers/static/internal/instance"
)

// clock ends a search early enough for its answer to be evaluated in full by the deadline.
// Some way before the deadline it evaluates the best vector so far, to learn how long that takes.
type clock struct {
	best      *incumbent
	limited   bool // the context has a deadline
	rehearsed bool
	rehearsal time.Time
	stop      time.Time
}

func newClock(best *incumbent) *clock {
	const longestEvaluation = 6 * time.Second
	deadline, limited := best.ctx.Deadline()
	reserve := min(time.Until(deadline)/2, longestEvaluation)
	return &clock{best: best, limited: limited, rehearsal: deadline.Add(-reserve), stop: deadline}
}

// timeIsUp reports whether the search must end.
func (c *clock) timeIsUp() bool {
	if c.best.ctx.Err() != nil {
		return true
	}
	if !c.limited {
		return false
	}
	now := time.Now()
	if !c.rehearsed && now.After(c.rehearsal) {
		c.rehearsed = true
		c.best.evaluateInFull()
		c.stop = c.stop.Add(instance.Grace/2 - time.Since(now)*5/4)
	}
	return time.Now().After(c.stop)
}
