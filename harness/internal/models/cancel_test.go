package models_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"runtime/metrics"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models"
	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
)

// largeSize is the number of items, unless a model allows fewer.
const largeSize = 1000

// effort measures work without the clock. Work that none of the counts sees goes unnoticed.
type effort struct {
	bytes int64 // allocated
	nodes int64 // by package work
	polls int64 // calls of the context's Err
}

func (e effort) since(start effort) effort {
	return effort{e.bytes - start.bytes, e.nodes - start.nodes, e.polls - start.polls}
}

// reaches reports whether any count has reached its limit.
func (e effort) reaches(limit effort) bool {
	return e.bytes >= limit.bytes || e.nodes >= limit.nodes || e.polls >= limit.polls
}

// TestEverySolverStopsWhenCancelled counts the allocations of the whole process, so it must not run
// in parallel.
func TestEverySolverStopsWhenCancelled(t *testing.T) {
	// Each worker may finish its step, so the allowance holds for a fixed number of them.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	allowance := effort{bytes: 32 << 20, nodes: 1000, polls: 20 * largeSize}
	moments := map[string]effort{
		"at the start":    {},
		"after some work": {bytes: 4 << 20, nodes: 10, polls: 3 * largeSize},
	}
	for _, family := range models.Families {
		for _, m := range family.Models {
			// A solver that refuses the large problem at once gets a smaller one.
			size := min(largeSize, cmp.Or(m.MaxGenerated, largeSize))
			problems := []model.Instance{generated(t, family, m, size), generated(t, family, m, 20)}
			for _, solver := range family.Solvers {
				for moment, before := range moments {
					t.Run(m.Name+"/"+solver.Name+"/"+moment, func(t *testing.T) {
						for _, in := range problems {
							after, cancelled := effortAfterCancel(t, solver, in, before, allowance)
							if after.reaches(allowance) {
								t.Errorf("the solver went on for %+v, and may for %+v", after, allowance)
							}
							if cancelled {
								return
							}
						}
						t.Skip("the solver ends before it can be cancelled")
					})
				}
			}
		}
	}
}

// generated draws on the model's generator, and on its testdata for keys that have no default.
func generated(t *testing.T, family model.Family, m model.Model, size int) model.Instance {
	example := load(t, filepath.Join(family.Name, "testdata", m.Name+".toml"))
	_, defaults := m.Generate(model.Draw{
		Weights: []dist.Dist{dist.Exponential{Mean: 1}}, Values: []float64{1}, Capacity: 1,
		Rand: rand.New(rand.NewPCG(1, 1)), Round: math.Ceil, Unit: 1,
	})
	m.Keys = slices.DeleteFunc(slices.Clone(m.Keys), func(key string) bool { return defaults[key] != nil })
	const form = "model = %q\ngenerate = { types = %d, dist = \"lognormal\" }\n%s"
	return loadText(t, fmt.Sprintf(form, m.Name, size, ownNumbers(example, m))).Instance
}

// effortAfterCancel cancels a solver once it has made some effort, and returns its effort from then
// on, or false if it ended first. It stops waiting when that reaches the allowance.
func effortAfterCancel(
	t *testing.T, solver model.Solver, in model.Instance, before, allowance effort,
) (effort, bool) {
	counted, counter := work.WithCounter(t.Context())
	cancellable, cancel := context.WithCancel(counted)
	defer cancel()
	ctx := &pollCounter{Context: cancellable}
	measure := func() effort {
		sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
		metrics.Read(sample)
		return effort{int64(sample[0].Value.Uint64()), int64(counter.Nodes()), ctx.polls.Load()}
	}
	if before == (effort{}) {
		cancel()
	}
	start := measure()
	done := make(chan error, 1)
	go func() {
		_, err := solver.Run(ctx, in, model.Settings{Seed: 1})
		done <- err
	}()
	// The clock only says when to read the counts, and when to cancel at the latest.
	const mostReadings = 100
	ticker := time.NewTicker(time.Millisecond)
	defer ticker.Stop()
	for readings := 0; ; readings++ {
		select {
		case err := <-done:
			refused := errors.Is(err, solvers.ErrTooLarge) || errors.Is(err, solvers.ErrUnsupported)
			if err != nil && !refused && !errors.Is(err, context.Canceled) {
				t.Error(err)
			}
			if cancellable.Err() == nil {
				return effort{}, false
			}
			return measure().since(start), true
		case <-ticker.C:
		}
		spent := measure().since(start)
		switch cancelled := cancellable.Err() != nil; {
		case cancelled && spent.reaches(allowance):
			return spent, true
		case !cancelled && (spent.reaches(before) || readings >= mostReadings):
			cancel()
			start = measure()
		}
	}
}

// pollCounter counts the calls of Err.
type pollCounter struct {
	context.Context
	polls atomic.Int64
}

func (c *pollCounter) Err() error {
	c.polls.Add(1)
	return c.Context.Err()
}
