package engine

import (
	"context"
	"math"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// oneItem has an item worth 1 that always fits, in up to 1,000 copies.
func oneItem() *problem.Instance {
	weights := risk.NewIndependent([]dist.Dist{dist.Constant(0.5)}, dist.Constant(1000))
	return problem.New([]float64{1}, objective.NewChance(0.1), weights, &rules.Rules{Supply: []int{1000}})
}

// plodder is a method that spends one node at a time for ever.
type plodder struct {
	Task
	role  Role
	bound float64
	step  func(*Turn) // may be nil
	steps int
	ended bool
}

func (p *plodder) method() Method {
	p.Run = func(t *Turn) {
		defer func() { p.ended = true }()
		for more := true; more; more = t.Spend(1) {
			p.steps++
			if p.role == Prover {
				t.Prove(p.bound)
			}
			if p.step != nil {
				p.step(t)
			}
		}
	}
	return Method{Role: p.role, Plan: func(*Search) *Task { return &p.Task }}
}

func run(ctx context.Context, t *testing.T, request Request, plodders ...*plodder) Result {
	t.Helper()
	var methods []Method
	for _, p := range plodders {
		methods = append(methods, p.method())
	}
	result, err := New(methods).Solve(ctx, oneItem(), request)
	if err != nil {
		t.Fatal(err)
	}
	for n, p := range plodders {
		if p.steps > 0 && !p.ended {
			t.Errorf("task %d was left paused", n)
		}
	}
	return result
}

func TestTheLowestBoundIsFavouredButCannotTakeAllTheWork(t *testing.T) {
	weak := &plodder{Task: Task{Lead: 100, Share: 1, Branches: true}, role: Prover, bound: 2000}
	strong := &plodder{Task: Task{Share: 1, Branches: true}, role: Prover, bound: 1500}
	r := run(t.Context(), t, Request{Nodes: 1000}, weak, strong)
	if r.Nodes != 1000 || r.UpperBound != 1500 || r.Status != solvers.Limit {
		t.Errorf("got %+v", r)
	}
	if math.Abs(float64(weak.steps-200)) > 3 { // its lead, and a ninth of the rest
		t.Errorf("the weaker prover had %d nodes and the stronger %d", weak.steps, strong.steps)
	}
}

func TestAHeuristicIsFavouredOnlyWhileItGains(t *testing.T) {
	for _, gains := range []bool{false, true} {
		prover := &plodder{Task: Task{Share: 1, Branches: true}, role: Prover, bound: 2000}
		heuristic := &plodder{Task: Task{Share: 1}, role: Heuristic}
		want := 100
		if gains {
			heuristic.step = func(t *Turn) { t.Offer([]int{heuristic.steps}) }
			want = 800
		}
		run(t.Context(), t, Request{Nodes: 800}, prover, heuristic)
		if math.Abs(float64(heuristic.steps-want)) > 10 {
			t.Errorf("the heuristic had %d steps, want about %d", heuristic.steps, want)
		}
	}
}

func TestAProofByOneMethodEndsTheOthers(t *testing.T) {
	first := &plodder{Task: Task{Lead: 50, Share: 1}, role: Prover, bound: 1000}
	waiting := &plodder{Task: Task{Wait: 70, Lead: 5}, role: Prover, bound: 2000}
	waiting.step = func(t *Turn) { t.Offer([]int{1000}) }
	r := run(t.Context(), t, Request{}, waiting, first)
	if r.Status != solvers.Optimal || r.UpperBound != 1000 || first.steps != 70 || waiting.steps != 1 {
		t.Errorf("got %+v after %d and %d steps", r, first.steps, waiting.steps)
	}
}

func TestNoStepFollowsTheEndOfTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	first := &plodder{Task: Task{Lead: 10, Share: 1}, role: Prover, bound: 2000}
	second := &plodder{Task: Task{Lead: 10, Share: 1}, role: Prover, bound: 2000}
	second.step = func(*Turn) { cancel() }
	r := run(ctx, t, Request{}, first, second)
	if r.Status != solvers.Limit || r.UpperBound != 2000 || first.steps != 10 || second.steps != 1 {
		t.Errorf("got %+v after %d and %d steps", r, first.steps, second.steps)
	}
}

func TestHeuristicsAloneProveNothing(t *testing.T) {
	prover := &plodder{Task: Task{Share: 1}, role: Prover}
	heuristic := &plodder{Task: Task{Lead: 20, Share: 1}, role: Heuristic}
	heuristic.step = func(t *Turn) { t.Offer([]int{heuristic.steps}) }
	r := run(t.Context(), t, Request{HeuristicsOnly: true, Pool: 2}, prover, heuristic)
	if prover.steps > 0 || r.Value.Lo != 20 || !math.IsInf(r.UpperBound, 1) {
		t.Errorf("got %+v", r)
	}
	if len(r.Pool) != 2 || r.Pool[0].Counts[0] != 20 || r.Pool[1].Counts[0] != 19 {
		t.Errorf("the pool is %+v", r.Pool)
	}
}

func TestTheProverOfTheLastSearchGoesFirstInTheNext(t *testing.T) {
	slow := &plodder{Task: Task{Lead: 50, Share: 1}, role: Prover, bound: 2000}
	quick := &plodder{Task: Task{Share: 1}, role: Prover, bound: 0}
	methods := []Method{slow.method(), quick.method()}
	methods[0].Name, methods[1].Name = "slow", "quick"
	for i, p := range []*plodder{slow, quick} {
		methods[i].Plan = func(*Search) *Task { return new(p.Task) }
	}
	engine, in := New(methods), oneItem()
	for search := range 2 {
		slow.steps = 0
		if _, err := engine.Solve(t.Context(), in, Request{}); err != nil || slow.steps > 0 != (search == 0) {
			t.Errorf("in search %d the slow prover had %d steps: %v", search, slow.steps, err)
		}
	}
}
