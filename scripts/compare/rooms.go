package main

import (
	"context"
	"encoding/json"
	"log"
	"math"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

// waitingList has single operations with observed durations, for identical rooms that pay for overtime.
type waitingList struct {
	Values   []float64   `json:"values"`
	Samples  [][]float64 `json:"samples"`
	Rooms    int         `json:"knapsacks"`
	Capacity float64     `json:"capacity"`
	Cost     float64     `json:"cost"`
	Seconds  float64     `json:"seconds"` // that the baseline may take
}

// withRooms returns operations of 12 kinds, each with 30 lognormal durations in whole minutes.
func withRooms(operations, rooms int) waitingList {
	rng := rand.New(rand.NewPCG(1, 7))
	medians := make([]float64, 12)
	logs := make([][]float64, len(medians))
	for k := range medians {
		medians[k] = 50 + 170*rng.Float64()
		for range 30 {
			logs[k] = append(logs[k], math.Round(medians[k]*math.Exp(0.3*rng.NormFloat64())))
		}
	}
	list := waitingList{Rooms: rooms, Capacity: 480, Cost: 4, Seconds: searchTime.Seconds()}
	for range operations {
		k := rng.IntN(len(medians))
		list.Values = append(list.Values, math.Round(medians[k]*(0.7+0.6*rng.Float64())))
		list.Samples = append(list.Samples, logs[k])
	}
	return list
}

func (list waitingList) problem() multiple.Problem {
	room := multiple.Knapsack{Capacity: list.Capacity, Count: &list.Rooms, OverflowCost: list.Cost}
	p := multiple.Problem{Model: static.Recourse, Knapsacks: []multiple.Knapsack{room}}
	for i, value := range list.Values {
		weight := dist.Empirical{Samples: list.Samples[i]}
		p.Items = append(p.Items, multiple.Item{Value: value, Weight: weight, MaxCount: new(1)})
	}
	return p
}

// againstAssignmentModel is equalTime for several knapsacks.
func againstAssignmentModel(list waitingList) contest {
	p := list.problem()
	theirSide := script[[][][]int]("highs_assignment", must(json.Marshal(list)))
	ourSide := timed(cpuTime, func() multiple.Solution {
		limited, cancel := context.WithTimeout(ctx, searchTime)
		defer cancel()
		return must(multiple.Solve(limited, p))
	})
	return func() outcome {
		theirs, ours := theirSide(), ourSide()
		theirBest := 0.0
		for _, loads := range theirs.Answer {
			var plan multiple.Plan
			for _, counts := range loads {
				plan = append(plan, multiple.Load{Counts: counts})
			}
			score := must(multiple.Evaluate(ctx, p, plan))
			log.Printf("  a plan is worth %.7g", score.Value)
			theirBest = max(theirBest, score.Value-score.Error)
		}
		return byValue(
			measure[float64]{theirBest, theirs.Seconds},
			measure[float64]{ours.Answer.Value, ours.Seconds},
			ours.Answer.UpperBound,
		)
	}
}
