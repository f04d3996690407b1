package engine

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// Role is what a method is for.
type Role int

const (
	// A Presolver narrows the box, or settles a plain case outright.
	Presolver Role = iota
	// A Heuristic offers loads, and proves nothing.
	Heuristic
	// A Prover offers loads, and bounds those that it has not offered.
	Prover
)

// Method is one algorithm.
type Method struct {
	Name string
	Role Role
	// Plan returns the method's task in a search, or nil if the method does not apply. It is called
	// when the methods before it in the list have had their lead, and must be quick.
	Plan func(*Search) *Task
}

// Task is a method's part in one search. Its amounts of work are in nodes, which each take about
// a tenth of a millisecond. They steer the search, and no proof depends on them.
type Task struct {
	// Run does the work. It calls Spend after every short step, and returns when that says so.
	Run func(*Turn)

	// Lead is the work that the task may do before the later methods start. It is Whole for a
	// short task that runs to its end.
	Lead float64
	// Share is its weight among the tasks that have had their lead. With 0 it gets no more turns.
	Share float64
	// Wait is the work that the others must have done before it starts.
	Wait float64
	// WarmUp is the work before which a prover's bound says little, so it is taken to be the best.
	WarmUp float64
	// Branches says that its work counts as the nodes of the answer.
	Branches bool
}

// Whole is the Lead of a task that is never interrupted.
var Whole = math.Inf(1)

// Once returns the task of a short function that runs to its end.
func Once(run func(*Turn)) *Task { return &Task{Run: run, Lead: Whole} }

// Judge is what the core of a method needs of a search. A Turn is one.
type Judge interface {
	// Offer shows it a load, as counts by type. It alone decides what the load is worth.
	Offer(counts []int)
	// Target returns the objective that a load must exceed to be worth finding.
	Target() float64
}

// Search is what the methods of one call share.
type Search struct {
	*Incumbent
	Request Request
	Box     *problem.Box // presolvers narrow it in place
	Base    []int        // a light load that meets the rules, once a presolver has found one

	bound     float64 // no load that was not offered is worth more
	ended     bool
	err       error
	concluded *Result
}

// NodesLeft returns the nodes that the methods that branch may still explore.
func (s *Search) NodesLeft() int {
	if s.Request.Nodes == 0 {
		return math.MaxInt
	}
	return s.Request.Nodes - s.progress.Nodes
}

// Turn is a task's access to the search.
type Turn struct {
	*Search
	scheduler *scheduler
	task      *scheduled
}

// Spend counts work that was just done, and lets other tasks have their turns. The best load may
// have changed when it returns. It reports false if the task must end.
func (t *Turn) Spend(nodes float64) bool { return t.scheduler.spend(t.task, nodes) }

// Allowance returns the most nodes for a step that cannot pause: what is left of the task's lead,
// and after that as much as it has done so far. It leaves half of a limit on nodes to the others.
func (t *Turn) Allowance() int {
	allowance := t.task.spent
	if t.task.spent < t.task.Lead {
		allowance = t.task.Lead - t.task.spent
	}
	return int(max(min(allowance, float64(t.NodesLeft()/2)), 1))
}

// Prove states that every load of the box that is worth more than both the bound and the target
// has been offered. A bound of −∞ ends the search.
func (t *Turn) Prove(bound float64) {
	if bound < t.task.bound {
		t.task.bound = bound
	}
	// What was cut off below an earlier target is not covered by the task's own bound.
	if covered := max(bound, t.conceded); covered < t.bound {
		t.bound = covered
	}
	if target, _ := t.target(); bound <= target {
		t.ended = true
	}
}

// End stops the search, with what it has found and proven so far.
func (t *Turn) End() { t.ended = true }

// Fail stops the search with an error.
func (t *Turn) Fail(err error) {
	t.err = err
	t.ended = true
}

// Conclude stops the search with a result that the method has worked out by itself.
func (t *Turn) Conclude(result Result) {
	t.concluded = &result
	t.ended = true
}
