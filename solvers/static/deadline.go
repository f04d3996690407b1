package static

import "time"

// clock ends a search early enough for its answer to be evaluated in full by the deadline.
// Some way before the deadline it evaluates the best vector so far, to learn how long that takes.
type clock struct {
	best      *incumbent
	limited   bool // the context has a deadline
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
	if !c.limited || c.best.ctx.Err() != nil {
		return c.best.ctx.Err() != nil
	}
	now := time.Now()
	if now.After(c.rehearsal) {
		c.rehearsal = c.stop.Add(time.Hour) // once only
		c.best.evaluateInFull()
		c.stop = c.stop.Add(grace/2 - time.Since(now)*5/4)
	}
	return time.Now().After(c.stop)
}
