package forecast

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

// Several describes the new events of a problem with several knapsacks. It is safe for concurrent
// use.
type Several struct {
	problem multiple.Problem
	largest *Model // of the largest knapsack, whose Weights hold for all
}

// PlanForecast is how a plan for several knapsacks is expected to do on new events.
type PlanForecast struct {
	Forecast            // of the whole plan, with the chance that any knapsack overflows
	Loads    []Forecast // of each load, less the cost of its knapsack
}

// FitSeveral is Fit for a valid problem with several knapsacks.
func FitSeveral(p multiple.Problem, log *Log) (*Several, error) {
	largest := 0
	for k, knapsack := range p.Knapsacks {
		if knapsack.Capacity > p.Knapsacks[largest].Capacity {
			largest = k
		}
	}
	m, err := Fit(p.Static(largest), log)
	if err != nil {
		return nil, err
	}
	return &Several{p, m}, nil
}

// alone returns the model of one knapsack by itself.
func (s *Several) alone(knapsack int) *Model {
	m := *s.largest
	m.problem = s.problem.Static(knapsack)
	return &m
}

// Forecast scores a plan on new events, by simulation. All knapsacks share the error in a kind's
// mean, so they overflow together more often than independent ones would.
func (s *Several) Forecast(ctx context.Context, plan multiple.Plan) (PlanForecast, error) {
	work := 1
	for n, l := range plan {
		if l.Knapsack < 0 || l.Knapsack >= len(s.problem.Knapsacks) {
			return PlanForecast{}, check.Invalid("loads", "load %d has no knapsack of the problem", n+1)
		}
		if err := s.largest.checkCounts(l.Counts); err != nil {
			return PlanForecast{}, err
		}
		work += s.largest.workOfDraw(l.Counts)
	}
	draws := drawsFor(work)
	// Each load starts the same stream anew, and so meets the same errors.
	meanErrors := func(group int) *stream.Stream { return stream.New(meanErrorSeed, uint64(group)) }

	f := PlanForecast{Loads: make([]Forecast, len(plan))}
	overflowed, overflows := make([]bool, draws), 0
	for n, l := range plan {
		if err := ctx.Err(); err != nil {
			return PlanForecast{}, err
		}
		if slices.Max(l.Counts) == 0 {
			continue
		}
		m := s.alone(l.Knapsack)
		excesses := m.excessesWith(l.Counts, draws, meanErrors, stream.New(forecastSeed, uint64(n)))
		f.Loads[n] = m.score(l.Counts, excesses)
		f.Loads[n].Value -= s.problem.Knapsacks[l.Knapsack].Cost
		f.Value += f.Loads[n].Value
		tie := m.tie()
		for d, excess := range excesses {
			if excess > tie && !overflowed[d] {
				overflowed[d] = true
				overflows++
			}
		}
	}
	f.OverflowProbability, f.SamplingError = share(overflows, draws)
	return f, nil
}

// Calibrated returns the problem on new events: with the Weights, and in the chance model with the
// Limit of each knapsack, which is found for loads that are a random share of a greedy plan.
func (s *Several) Calibrated(ctx context.Context) (multiple.Problem, error) {
	p := s.problem
	p.Items, p.Knapsacks = slices.Clone(p.Items), slices.Clone(p.Knapsacks)
	for i, weight := range s.largest.Weights() {
		p.Items[i].Weight = weight
	}
	if p.Model != static.Chance {
		return p, nil
	}
	alike := map[string][]int{}
	for k, knapsack := range p.Knapsacks {
		key := fmt.Sprint(knapsack.Capacity, knapsack.MaxOverflowProbability, s.barred(k))
		alike[key] = append(alike[key], k)
	}
	for _, knapsacks := range alike {
		limit, err := s.choosingFor(knapsacks[0]).limit(ctx, limitWork/len(alike), s.shareOfPlan)
		if err != nil {
			return multiple.Problem{}, err
		}
		for _, k := range knapsacks {
			p.Knapsacks[k].MaxOverflowProbability = limit
		}
	}
	return p, nil
}

// barred returns the items that a knapsack may not hold.
func (s *Several) barred(knapsack int) []int {
	var barred []int
	for i, item := range s.problem.Items {
		if len(item.Only) > 0 && !slices.Contains(item.Only, knapsack) {
			barred = append(barred, i)
		}
	}
	return barred
}

// choosingFor returns a model whose greedy load is like one that a search gives the knapsack.
func (s *Several) choosingFor(knapsack int) *Model {
	m := s.alone(knapsack)
	for i, item := range s.problem.Items {
		own := &m.problem.Items[i]
		own.MaxCount = cmp.Or(item.MaxCount, own.MaxCount)
		// An item that must go somewhere is taken although it earns nothing.
		if least := s.problem.Rules.MinCounts; i < len(least) && least[i] > 0 && item.Value <= 0 {
			own.Value = item.Weight.Moments().Mean
		}
	}
	for _, i := range s.barred(knapsack) {
		m.problem.Items[i].MaxCount = new(0)
	}
	return m
}

// shareOfPlan is the chooser for one of the knapsacks. Together they take many of the items, so they
// cannot all prefer the few kinds whose rows happen to be light, as one knapsack would.
func (s *Several) shareOfPlan(fit *Model, random *stream.Stream) []int {
	own, all := fit.problem.Capacity.Moments().Mean, 0.0
	for _, k := range s.problem.Knapsacks {
		all += float64(k.Copies()) * k.Capacity
	}
	alone := fit.greedyLoad(1)
	if own == 0 || all <= own {
		return alone
	}
	together := fit.greedyLoad(all / own)
	means, _ := fit.cappedMoments(own)
	var meanAlone, meanTogether, copies float64
	for i, mean := range means {
		meanAlone += float64(alone[i]) * mean
		meanTogether += float64(together[i]) * mean
		copies += float64(together[i])
	}
	if !(meanAlone > 0 && meanAlone < meanTogether) {
		return alone
	}
	// Take copies at even intervals, in a random order of the items.
	share := max(meanAlone/meanTogether, 1/copies)
	counts, due := make([]int, len(means)), random.Rand.Float64()
	for _, i := range random.Rand.Perm(len(means)) {
		due += share * float64(together[i])
		counts[i] = int(due)
		due -= float64(counts[i])
	}
	return counts
}
