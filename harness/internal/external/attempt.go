package external

import (
	"reflect"
	"sync"
	"time"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/solve"
)

// Attempt collects what a user's solver hands in during one run. Any goroutine may use it.
type Attempt struct {
	start    time.Time
	deadline time.Time // zero if there is none

	instance model.Instance
	limit    int // of evaluations; 0 if there is none

	valuing sync.Mutex      // held through an evaluation, which must not hold up collect
	value   model.ValueFunc // nil until the first evaluation

	mutex     sync.Mutex
	decisions solve.Timeline[submission]
	evaluated evaluated
	usage     solve.Record // without a trace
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
	entries := a.decisions.Entries
	if len(entries) > 0 && reflect.DeepEqual(entries[len(entries)-1].Found, s) {
		return
	}
	a.decisions.Add(solve.Timed[submission]{
		Found: s, After: time.Since(a.start), Bytes: bytes, Evaluations: a.evaluated.count,
	})
}

func (a *Attempt) setUsage(usage solve.Record) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.usage = usage
}

// collect takes what has been handed in. An abandoned solver may go on offering, to no effect.
func (a *Attempt) collect() ([]solve.Timed[submission], solve.Record) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	entries := a.decisions.Entries
	a.decisions = solve.Timeline[submission]{}
	return entries, a.usage
}
