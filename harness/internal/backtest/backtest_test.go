package backtest

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/forecast"
	"github.com/stochknap/skp/solvers/static"
)

// withLog returns a problem whose logged items take their weights from the log.
func withLog(t *testing.T, library static.Problem, log forecast.Log) *problem.Problem {
	t.Helper()
	for i := range library.Items {
		if library.Items[i].Weight == nil {
			library.Items[i].Weight = dist.Constant(100)
		}
	}
	p, err := problem.Wrap(&library)
	if err == nil {
		p.Instance, err = p.Instance.(model.Logged).WithLog(&log, false)
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func run(t *testing.T, p *problem.Problem, options Options) *Result {
	t.Helper()
	result, err := Run(t.Context(), solve.Builtin, p, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// dice returns a log of throws of a die, and the problem of how many throws fit in 20.
func dice(t *testing.T, rows int, change func(row int, weight float64) float64) *problem.Problem {
	rng := rand.New(rand.NewPCG(1, 2))
	log := forecast.Log{Items: []forecast.Source{{}}}
	for row := range rows {
		log.Events = append(log.Events, forecast.Event{Weight: change(row, float64(1+rng.IntN(6)))})
	}
	return withLog(t, static.Problem{
		Model: static.Chance, Capacity: dist.Constant(20), MaxOverflowProbability: 0.2,
		Items: []static.Item{{Value: 1}},
	}, log)
}

func unchanged(_ int, weight float64) float64 { return weight }

// diceExceed returns the chance that so many throws add up to more than the room.
func diceExceed(throws, room int) float64 {
	if room < 0 {
		return 1
	}
	chance := 0.0
	for face := 1; face <= 6 && throws > 0; face++ {
		chance += diceExceed(throws-1, room-face) / 6
	}
	return chance
}

func TestTheRateMatchesTheTrueRiskOfThePlans(t *testing.T) {
	for _, method := range run(t, dice(t, 20_000, unchanged), Options{Window: 12, Plans: 10}).Methods() {
		var risk, weight float64
		for _, plan := range method.Plans {
			risk += diceExceed(plan.Counts[0], 20) / float64(len(method.Plans))
			weight += 3.5 * float64(plan.Counts[0]) / float64(len(method.Plans))
		}
		got := method.Outcome
		const fourErrors = 0.025
		if math.Abs(got.OverflowProbability-risk) > fourErrors || math.Abs(got.Weight-weight) > 0.25 {
			t.Errorf("%s: %+v, want a risk of %g and a weight of %g", method.Name, got, risk, weight)
		}
		if risk < method.Interval[0] || risk > method.Interval[1] {
			t.Errorf("%s: the interval %v misses %g", method.Name, method.Interval, risk)
		}
	}
}

func TestAPlanSeesOnlyItsWindow(t *testing.T) {
	options := Options{Window: 20, Plans: 2} // the points are after 20 and 110 rows
	before := run(t, dice(t, 200, unchanged), options)
	after := run(t, dice(t, 200, func(row int, weight float64) float64 {
		if row >= 90 && row < 110 {
			return weight
		}
		return 3 * weight
	}), options)
	for m, method := range after.Methods() {
		was, is := before.Methods()[m].Plans[1], method.Plans[1]
		if is.Outcome.Weight <= was.Outcome.Weight {
			t.Errorf("%s: the later rows were not used", method.Name)
		}
		was.Outcome, is.Outcome = nil, nil
		if is.After != 110 || !reflect.DeepEqual(was, is) {
			t.Errorf("%s: rows outside the window changed %+v to %+v", method.Name, was, is)
		}
	}
}

func TestEachCopyTakesALaterRowOfItsOwn(t *testing.T) {
	log := forecast.Log{
		Shift: 1,
		Items: []forecast.Source{
			{Kind: forecast.Pooled, Estimate: 4}, {Kind: 0, Estimate: 10}, {Kind: forecast.NotLogged},
		},
	}
	for range 6 {
		log.Events = append(log.Events, forecast.Event{Weight: 2, Estimate: 2})
	}
	for _, later := range [][3]float64{
		{0, 1, 2}, {1, 6, 2}, {0, 3, 2}, // 13 + 6 + 16 + 5 = 40
		{0, 4, 2}, {0, 8, 4}, {0, 1, 1}, // 5 + 21 + 21 + 5 = 52
		{0, 9, 1}, // too few for a third trial
	} {
		log.Events = append(log.Events,
			forecast.Event{Kind: int(later[0]), Weight: later[1], Estimate: later[2]})
	}
	p := withLog(t, static.Problem{
		Model: static.Recourse, Capacity: dist.Constant(40), OverflowCost: 2,
		Items: []static.Item{
			{Value: 30, MaxCount: new(1)}, {Value: 30, MaxCount: new(2)},
			{Value: 30, MaxCount: new(1), Weight: dist.Constant(5)},
		},
	}, log)
	got := *run(t, p, Options{Window: 6, Plans: 1}).Plain.Outcome
	want := Outcome{Figures: Figures{0.5, 120 - 2*12/2}, Weight: 46, Capacity: 40, Trials: 2}
	if got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestNoRowIsTakenTwiceOrBeforeItsPoint(t *testing.T) {
	unused := newUnusedRows([]forecast.Event{{}, {}, {}, {Kind: 1}, {}, {}, {Kind: 1}})
	for _, step := range []struct {
		kinds      []int
		start, end int
		want       []int
	}{
		{[]int{1, 0}, 1, 7, []int{3, 1}},
		{[]int{0, 1}, 1, 6, nil}, // and row 2 stays unused
		{[]int{forecast.Pooled, forecast.Pooled}, 2, 7, []int{2, 4}},
		{[]int{0, 0}, 3, 7, nil},
		{[]int{0, 1}, 3, 7, []int{5, 6}},
	} {
		if got, _ := unused.take(step.kinds, step.start, step.end); !slices.Equal(got, step.want) {
			t.Errorf("%+v: got %v", step, got)
		}
	}
}

func TestTheResultDoesNotDependOnTheWorkersAndAPartIsItsBeginning(t *testing.T) {
	p := dice(t, 300, unchanged)
	whole := run(t, p, Options{Window: 20, Plans: 4, Workers: 1})
	if !reflect.DeepEqual(whole, run(t, p, Options{Window: 20, Plans: 4, Workers: 3})) {
		t.Error("the workers change the result")
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := Options{Window: 20, Plans: 4, Workers: 1, Progress: func(done, _ int) {
		if done == 2 {
			cancel()
		}
	}}
	part, err := Run(ctx, solve.Builtin, p, options)
	if err != nil || !reflect.DeepEqual(part.Plain.Plans, whole.Plain.Plans[:2]) ||
		part.Finished != 2 || len(part.Warnings) == 0 {
		t.Errorf("after a stop: %+v, %v", part, err)
	}
	if _, err = Run(ctx, solve.Builtin, p, options); !errors.Is(err, context.Canceled) {
		t.Errorf("without any point: %v", err)
	}
}

func TestTheIntervalIsClopperAndPearsonsWithoutAnyOverflow(t *testing.T) {
	low, high := interval(slices.Repeat([]Outcome{{Trials: 5}}, 20))
	if want := 1 - math.Pow(0.025, 1.0/100); low != 0 || math.Abs(high-want) > 1e-9 {
		t.Errorf("got %g to %g, want 0 to %g", low, high, want)
	}
}

// Neighbouring plans share their risk, as they do when their windows overlap.
func TestTheIntervalAllowsForPlansThatShareTheirRisk(t *testing.T) {
	const logs, plans, trials, season = 400, 40, 25, 4
	rng := rand.New(rand.NewPCG(3, 4))
	covered := 0
	for range logs {
		outcomes := make([]Outcome, plans)
		var risk float64
		for i := range outcomes {
			if i%season == 0 {
				risk = 0.3 * rng.Float64()
			}
			outcomes[i].Trials = trials
			for range trials {
				if rng.Float64() < risk {
					outcomes[i].OverflowProbability += 1.0 / trials
				}
			}
		}
		if low, high := interval(outcomes); low <= 0.15 && 0.15 <= high {
			covered++
		}
	}
	if covered < logs*92/100 {
		t.Errorf("covered the risk in %d of %d logs", covered, logs)
	}
}

func TestPointsAreFarEnoughApartForTheScarcestKind(t *testing.T) {
	log := forecast.Log{Items: []forecast.Source{{Kind: 0}, {Kind: 1}}}
	for row := range 220 { // every fifth row is of kind 1
		log.Events = append(log.Events, forecast.Event{Kind: row % 5 / 4, Weight: 1})
	}
	p := withLog(t, static.Problem{
		Model: static.Chance, Capacity: dist.Constant(100), MaxOverflowProbability: 0.2,
		Items: []static.Item{{Value: 1, MaxCount: new(1)}, {Value: 1, MaxCount: new(4)}},
	}, log)
	result := run(t, p, Options{Window: 20, Plans: 40})
	if result.Points != 10 || result.Plain.Tried != 10 { // 40 later rows of kind 1, 4 for each
		t.Errorf("%d of %d plans were tried, want 10 of 10", result.Plain.Tried, result.Points)
	}
}
