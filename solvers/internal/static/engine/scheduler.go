package engine

import (
	"iter"
	"math"
	"time"

	"github.com/stochknap/skp/internal/work"
)

const (
	// favour multiplies the share of a task that is doing well: the prover with the lowest bound,
	// and a heuristic soon after a gain.
	favour = 8
	// A heuristic's gain is recent until its work has grown by this factor.
	gainLasts = 1.5
	// proofPatience is how many times the work of its last proof a prover may do before others start.
	proofPatience = 4
	// shortProof is the least work that a proof counts as, since short ones vary a lot.
	shortProof = 100
	// reportEvery is the time between two reports of the bound.
	reportEvery = 50 * time.Millisecond
)

// scheduler decides whose turn it is. First each task has its lead, in the order of the list. Then
// they share the work by weight. It goes by counts of work and never by time, so a search under a
// node limit repeats exactly.
//
// A task is a coroutine, which pauses inside Spend while another has the turn.
type scheduler struct {
	*Search
	unplanned []Method
	tasks     []*scheduled
	current   *scheduled // whose turn it is; nil once the search is over

	spent    float64 // by all tasks
	branched float64 // by those that branch
	clock    clock
	reported time.Time
}

// scheduled is a task with its account.
type scheduled struct {
	*Task
	name     string
	role     Role
	started  bool
	finished bool
	spent    float64
	bound    float64 // the lowest that it has proven
	lastGain float64 // its work when it last found a better load
	gainsAt  int     // the search's gains when its step began
	// due is its work since its lead, divided by its weight. The task with the least has the turn.
	due float64

	resume func() (struct{}, bool)
	stop   func()
	pause  func(struct{}) bool // nil if it is not a coroutine
}

func newScheduler(s *Search, methods []Method) *scheduler {
	return &scheduler{Search: s, unplanned: methods, clock: newClock(s.Incumbent)}
}

func (s *scheduler) run() {
	defer func() {
		for _, t := range s.tasks {
			if t.stop != nil {
				t.stop()
			}
		}
	}()
	for s.current = s.next(); s.current != nil; {
		t := s.current
		if !s.give(t) {
			t.finished = true
			s.current = s.next()
		}
	}
	s.memory.lastProof = proof{}
	if prover := s.lowestBound(); prover != nil && s.settled() {
		s.memory.lastProof = proof{prover.name, max(prover.spent, shortProof)}
	}
}

// give runs a task until it pauses, and reports false if it has ended instead.
func (s *scheduler) give(t *scheduled) bool {
	t.gainsAt = s.gains
	if !t.started {
		t.started = true
		turn := &Turn{Search: s.Search, scheduler: s, task: t}
		if t.Lead == Whole {
			t.Run(turn)
			return false
		}
		t.resume, t.stop = iter.Pull(func(pause func(struct{}) bool) {
			t.pause = pause
			t.Run(turn)
		})
	}
	_, paused := t.resume()
	return paused
}

// spend books a step of a task, and pauses it if the next turn is another's.
func (s *scheduler) spend(t *scheduled, nodes float64) bool {
	s.book(t, nodes)
	if s.over() || s.atLimit(t) {
		return false
	}
	if t.pause == nil {
		return true
	}
	s.current = s.next()
	return s.current == t || s.current != nil && t.pause(struct{}{})
}

func (s *scheduler) book(t *scheduled, nodes float64) {
	work.Add(s.Ctx, int(nodes*work.PerNode))
	if t.spent >= t.Lead {
		t.due += nodes / s.weight(t)
	} else if earliest := s.earliestDue(); earliest != nil {
		t.due = earliest.due // so that a late starter is not owed the time that it waited
	}
	t.spent += nodes
	s.spent += nodes
	if t.Branches {
		s.branched += nodes
		s.progress.Nodes = int(s.branched)
	}
	if s.gains > t.gainsAt {
		t.gainsAt = s.gains
		t.lastGain = t.spent
	}
	if t.role == Prover && time.Since(s.reported) > reportEvery {
		s.reported = time.Now()
		s.report(max(s.bound, s.ceiling()))
	}
}

func (s *scheduler) settled() bool {
	target, _ := s.target()
	return s.ended || s.bound <= target
}

func (s *scheduler) over() bool { return s.settled() || s.clock.timeIsUp() }

// atLimit reports whether the limit on nodes allows a task no more work. Once the methods that
// branch have used it up, no further task starts.
func (s *scheduler) atLimit(t *scheduled) bool {
	if t.Branches || !t.started {
		return s.NodesLeft() <= 0
	}
	return s.Request.Nodes > 0 && t.spent >= float64(s.Request.Nodes)
}

// next returns the task whose turn it is, or nil if the search is over.
func (s *scheduler) next() *scheduled {
	if s.settled() {
		return nil
	}
	timeIsUp := s.clock.timeIsUp()
	for i := 0; i < len(s.tasks) || s.planNext(timeIsUp); i++ {
		t := s.tasks[i]
		// The short tasks run in any case, so that even a search without time has an answer.
		if t.Lead == Whole && !t.finished || !timeIsUp && s.ready(t) && t.spent < t.Lead {
			return t
		}
	}
	if timeIsUp {
		return nil
	}
	for _, t := range s.tasks {
		if t.role == Prover && s.ready(t) && t.Share > 0 {
			return s.earliestDue() // heuristics go on only beside a prover
		}
	}
	for _, t := range s.tasks {
		if t.role == Prover && !t.started && !s.atLimit(t) && t.Wait > s.spent {
			t.Wait = 0 // nobody is left to wait for
			return t
		}
	}
	return nil
}

// planNext adds the task of the next method that applies, and reports false if there is none.
func (s *scheduler) planNext(timeIsUp bool) bool {
	for len(s.unplanned) > 0 {
		method := s.unplanned[0]
		s.unplanned = s.unplanned[1:]
		if method.Role == Prover && (s.Request.HeuristicsOnly || timeIsUp) {
			continue
		}
		task := method.Plan(s.Search)
		if task == nil {
			continue
		}
		// The prover that ended the last search is likely to end this one, so it goes alone for a while.
		if last := s.memory.lastProof; method.Name != last.prover && task.Lead != Whole {
			task.Wait = max(task.Wait, proofPatience*last.nodes)
		}
		t := &scheduled{Task: task, name: method.Name, role: method.Role, bound: math.Inf(1)}
		s.tasks = append(s.tasks, t)
		return true
	}
	return false
}

func (s *scheduler) ready(t *scheduled) bool {
	return !t.finished && s.spent >= t.Wait && !s.atLimit(t)
}

// earliestDue returns the task that is furthest behind its share, or nil if none shares the work.
func (s *scheduler) earliestDue() *scheduled {
	var earliest *scheduled
	for _, t := range s.tasks {
		sharing := t.Share > 0 && t.spent >= t.Lead && s.ready(t)
		if sharing && (earliest == nil || t.due < earliest.due) {
			earliest = t
		}
	}
	return earliest
}

func (s *scheduler) weight(t *scheduled) float64 {
	recentGain := t.role == Heuristic && t.spent < gainLasts*t.lastGain
	if recentGain || t == s.bestProver() {
		return favour * t.Share
	}
	return t.Share
}

// bestProver returns a prover that is still warming up, or else the one with the lowest bound.
func (s *scheduler) bestProver() *scheduled {
	var best *scheduled
	for _, t := range s.tasks {
		if t.role != Prover || t.Share == 0 || !s.ready(t) {
			continue
		}
		if t.spent < t.WarmUp {
			return t
		}
		if best == nil || t.bound < best.bound {
			best = t
		}
	}
	return best
}

// lowestBound returns the prover that has proven the lowest bound, or nil if none has run.
func (s *scheduler) lowestBound() *scheduled {
	var lowest *scheduled
	for _, t := range s.tasks {
		if t.role == Prover && t.started && (lowest == nil || t.bound < lowest.bound) {
			lowest = t
		}
	}
	return lowest
}
