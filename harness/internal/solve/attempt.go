package solve

import (
	"reflect"
	"sync"
	"time"
)

// Attempt collects what a user's solver hands in during one run. Any goroutine may use it.
type Attempt struct {
	start    time.Time
	deadline time.Time // zero if there is none

	mutex     sync.Mutex
	decisions timeline[submission]
	usage     Record // without a trace
}

// submission is a decision as Score takes it, or the reason why it could not be read.
type submission struct {
	decision any
	err      error
}

// Offer hands in a decision, which replaces those before it, or the error of reading one.
// The caller must not change the decision afterwards. An offer after the time limit is ignored.
func (a *Attempt) Offer(decision any, err error) {
	if a.deadline.IsZero() || time.Now().Before(a.deadline) {
		a.submit(submission{decision, err}, 0)
	}
}

// submit takes a decision of a printed size. One that repeats the last keeps the earlier time.
func (a *Attempt) submit(s submission, bytes int) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	entries := a.decisions.entries
	if len(entries) > 0 && reflect.DeepEqual(entries[len(entries)-1].found, s) {
		return
	}
	a.decisions.add(timed[submission]{found: s, after: time.Since(a.start), bytes: bytes})
}

func (a *Attempt) setUsage(usage Record) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.usage = usage
}

// collect takes what has been handed in. An abandoned solver may go on offering, to no effect.
func (a *Attempt) collect() ([]timed[submission], Record) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	entries := a.decisions.entries
	a.decisions = timeline[submission]{}
	return entries, a.usage
}
