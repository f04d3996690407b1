// Package backtest replays a problem's log: it plans from the rows before each of several points,
// with and without calibration, and tries each plan on the rows after its point.
//
// A plan sees no row from its point on, and no row serves in two trials of the same method. The
// result depends on the problem and the options, but not on the number of workers.
package backtest

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/forecast"
)

// Options say where to plan, and from which rows.
type Options struct {
	Window   int            // how many of the latest rows a plan sees, or All, or 0 for the default
	Plans    int            // the most points to plan at; at least 1
	Settings solve.Settings // how each plan is solved
	Workers  int            // plans that are solved at once; 0 means one for each processor
	// Progress, if not nil, is told how many points are finished. Its calls do not overlap.
	Progress func(done, total int)
}

// Error says why a problem cannot be backtested with these options.
type Error string

func (e Error) Error() string { return string(e) }

// All is the Window of plans that see every earlier row.
const All = -1

// The default Window is All for a log of up to longLog rows, and otherwise usualWindow, since plans
// from thousands of rows are slow.
const (
	longLog     = 400
	usualWindow = 100
)

// With All, the first plan is made after 1/firstPart of the rows. Much shorter logs would
// say little about a plan from the whole one.
const firstPart = 4

// The two methods, as indices.
const (
	plain = iota
	calibrated
	methods
)

// replay is one backtest under way.
type replay struct {
	Options
	solver  *solve.Solver
	problem *problem.Problem
	logged  model.Logged
	log     *forecast.Log
}

// Run backtests a problem. If ctx ends first, the result covers the points up to the first one
// that was not finished; if there is none, the error is that of ctx.
func Run(
	ctx context.Context, registry solve.Registry, p *problem.Problem, options Options,
) (*Result, error) {
	logged, ok := p.Instance.(model.Logged)
	if !ok {
		return nil, Error(fmt.Sprintf("the model %s has no backtest; "+
			"it needs one whose load is chosen in advance", p.Model))
	}
	if logged.Log() == nil {
		return nil, Error("a backtest needs a [history] that the items take their weights from")
	}
	r := &replay{
		Options: options, solver: registry.Find("", p.Family),
		problem: p, logged: logged, log: logged.Log(),
	}
	r.Settings.Workers = 1 // the points keep the processors busy
	if r.Window == 0 {
		r.Window = All
		if len(r.log.Events) > longLog {
			r.Window = usualWindow
		}
	}

	first, err := r.firstPoint()
	if err != nil {
		return nil, err
	}
	// The first plan shows how many rows a trial takes.
	rows := 0
	if pilot := r.planAt(ctx, first, false); pilot.failure == nil {
		rows = r.rowsPerTrial(pilot.load.Counts(), first)
	}
	points := r.spread(first, rows)
	plans := r.planAll(ctx, points)
	if len(plans) == 0 {
		return nil, ctx.Err()
	}
	return r.result(ctx, points, plans)
}

// firstPoint returns the number of rows before the first plan.
func (r *replay) firstPoint() (int, error) {
	rows := len(r.log.Events)
	first := r.Window
	if first == All {
		first = (rows + firstPart - 1) / firstPart
	}
	if first >= rows {
		return 0, Error(fmt.Sprintf("the log has %s, which leaves none to try a plan from %s on",
			table.Counted(rows, "row"), table.Counted(first, "row")))
	}
	return first, nil
}

// rowsPerTrial returns how many of the rows after the first point pass, on average, until a plan
// has one for each copy. The kind that runs out first decides. Closer points would use up that kind
// early, and leave the later plans untried.
func (r *replay) rowsPerTrial(counts []int, first int) int {
	later := r.log.Events[first:]
	supply, demand := map[int]int{}, map[int]int{}
	for _, event := range later {
		supply[event.Kind]++
	}
	copies := r.copies(counts)
	for _, item := range copies {
		demand[r.log.Items[item].Kind]++
	}
	rows := len(copies)
	for kind, needed := range demand {
		if supply[kind] > 0 { // else the items are pooled, or no spacing helps
			rows = max(rows, (needed*len(later)+supply[kind]-1)/supply[kind])
		}
	}
	return rows
}

// spread returns evenly spaced points, each as the number of rows before it, and then the end of
// the log. They are far enough apart for a trial of so many rows between them.
func (r *replay) spread(first, rows int) []int {
	later := len(r.log.Events) - first
	count := min(r.Plans, max(later/max(rows, 1), 1))
	points := make([]int, count+1)
	for i := range points {
		points[i] = first + i*later/count
	}
	return points
}

// planAll plans at each point by both methods. It returns the plans up to the first point that ctx
// cut short.
func (r *replay) planAll(ctx context.Context, points []int) [][methods]plan {
	plans := make([][methods]plan, len(points)-1)
	finished := make([]bool, len(plans))
	var next atomic.Int64
	var reporting sync.Mutex
	done := 0
	work := func() {
		for i := int(next.Add(1)) - 1; i < len(plans); i = int(next.Add(1)) - 1 {
			plans[i][plain] = r.planAt(ctx, points[i], false)
			plans[i][calibrated] = r.planAt(ctx, points[i], true)
			if ctx.Err() != nil {
				return // an interrupted search gives another plan than a whole one
			}
			finished[i] = true
			reporting.Lock()
			done++
			if r.Progress != nil {
				r.Progress(done, len(plans))
			}
			reporting.Unlock()
		}
	}
	workers := r.Workers
	if workers == 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	var group sync.WaitGroup
	for range min(workers, len(plans)) {
		group.Go(work)
	}
	group.Wait()
	for i := range plans {
		if !finished[i] {
			return plans[:i]
		}
	}
	return plans
}
