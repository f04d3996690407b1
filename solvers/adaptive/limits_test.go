package adaptive

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/sim"
)

// countdown is a context that ends once Err has been called a given number of times.
type countdown struct {
	context.Context
	left atomic.Int64
}

func endAfter(calls int64) *countdown {
	ctx := &countdown{Context: context.Background()}
	ctx.left.Store(calls)
	return ctx
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// checkStoppedPromptly requires that the work saw the context end, and then did no more than unwind.
func (c *countdown) checkStoppedPromptly(t *testing.T, err error) {
	t.Helper()
	const unwinding = 50
	late := -c.left.Load()
	if !errors.Is(err, context.Canceled) || late > unwinding {
		t.Errorf("got the error %v, after %d more looks at the context", err, late)
	}
}

// manyObserved has five types, each of fifty weights with the given number of decimals.
func manyObserved(capacity, decimals float64) Problem {
	rng := rand.New(rand.NewPCG(4, 4))
	scale := math.Pow(10, decimals)
	p := Problem{Capacity: capacity}
	for i := range 5 {
		samples := make([]float64, 50)
		for j := range samples {
			samples[j] = math.Ceil(math.Exp(0.7*rng.NormFloat64())*scale) / scale
		}
		p.Items = append(p.Items, Item{Weight: dist.Empirical{Samples: samples}, UnitValue: 1 + float64(i)/10})
	}
	return p
}

func TestEveryRuleStopsWhenItsContextEnds(t *testing.T) {
	// The whole work of this one is on a single row.
	weightless := Problem{0, []Item{{Weight: dist.Discrete{Values: []float64{0, 1}, Probs: []float64{0.999, 0.001}}, Value: dist.Exponential{Mean: 1}}}}
	for _, p := range []Problem{manyObserved(30, 2), manyObserved(30, 12), weightless} {
		for _, rule := range []Rule{Optimal, PolicyN, Greedy, LookAhead, SingleType} {
			for _, calls := range []int64{0, 7, 100} {
				ctx := endAfter(calls)
				got, err := Solve(ctx, p, rule)
				if rule == Optimal && err == nil && got.Status == solvers.Limit { // it answers with what it has
					err = context.Canceled
				}
				ctx.checkStoppedPromptly(t, err)
			}
		}
	}
}

func TestAnAnswerCutShortStillCoversTheTruth(t *testing.T) {
	p := Problem{10, []Item{{Weight: dist.Constant(3.3333334), UnitValue: 3}, {Weight: dist.Constant(1.2345671), UnitValue: 1}}}
	const truth = 6*3.3333334 + 2*1.2345671
	answers := 0
	for calls := int64(1); calls < 5000; calls += 1 + calls/3 {
		got, err := Solve(endAfter(calls), p, Optimal)
		if errors.Is(err, context.Canceled) {
			continue
		}
		answers++
		if err != nil || math.Abs(got.Value-truth) > got.Error {
			t.Fatalf("after %d looks at the context: got %+v and the error %v, want %v", calls, got, err, truth)
		}
	}
	if answers == 0 {
		t.Error("no run got as far as an answer")
	}
}

func TestOneLongRunOfASimulationStops(t *testing.T) {
	policy := must(Solve(t.Context(), exponentials(1e10, 1, 1), PolicyTwo))
	ctx := endAfter(1000)
	_, err := policy.Simulate(ctx, sim.Options{Samples: 2, Workers: 1})
	ctx.checkStoppedPromptly(t, err)
}

func TestTheTableOfActionsKeepsToTheLimitOnMemory(t *testing.T) {
	played := must(Solve(t.Context(), table31(200), Greedy)).played
	nearlyFull := &table{grid: played.grid, levels: make([][][]stretch, 1), cells: check.MaxCells - 100}
	_, _, err := played.runSweep(t.Context(), &played.grid, edge{}, nearlyFull)
	if !errors.Is(err, solvers.ErrTooLarge) {
		t.Errorf("got the error %v, want a refusal", err)
	}
}

func TestASweepAllocatesNoMoreThanItsEstimate(t *testing.T) {
	for _, item := range []Item{
		{Weight: dist.Uniform{Min: 0, Max: 4}, UnitValue: 1},
		{Weight: dist.Exponential{Mean: 1}, Value: dist.Exponential{Mean: 1000}},
	} {
		policy := &Policy{kinds: must(byRate(t.Context(), []Item{item}))}
		g := grid{start: State{Remaining: 4}, rowStep: 0.1, top: 40, columnStep: 1, columns: 33_000, sign: 1}
		_, cells := policy.operations(&g)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		must(policy.newSweep(t.Context(), &g, edge{}))
		runtime.ReadMemStats(&after)
		const pageRounding = 1.05
		if used := float64(after.TotalAlloc-before.TotalAlloc) / 8; used > pageRounding*cells {
			t.Errorf("%+v: allocated %v values, estimated %v", item, used, cells)
		}
	}
}
