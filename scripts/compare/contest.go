package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"time"

	"github.com/stochknap/skp/solvers/static"
)

// contest measures both sides of a row.
type contest func() outcome

// outcome is what a row prints.
type outcome struct {
	theirs, ours string
	ratio        float64 // above 1 when we are ahead
	disagreement string  // why one side must be wrong, if so
}

// race compares the times of two sides, whose answers must agree within a relative tolerance.
func race(tolerance float64, theirSide, ourSide side[float64]) contest {
	return func() outcome {
		theirs := theirSide()
		ours := ourSide()
		result := outcome{theirs: duration(theirs.Seconds), ours: duration(ours.Seconds), ratio: theirs.Seconds / ours.Seconds}
		if !(math.Abs(ours.Answer-theirs.Answer) <= tolerance*math.Abs(ours.Answer)) {
			result.disagreement = fmt.Sprintf("%v and %v", theirs.Answer, ours.Answer)
		}
		return result
	}
}

// equalTime compares the true values of the loads that a baseline and our default solver find within the same limit.
// The baseline may offer several loads and is credited with the best. None may be worth more than our bound.
func equalTime(p static.Problem, limit time.Duration, theirSide side[[][]int]) contest {
	ourSide := timed(cpuTime, func() static.Solution {
		limited, cancel := context.WithTimeout(ctx, limit)
		defer cancel()
		return must(static.Solve(limited, p))
	})
	return func() outcome {
		theirs := theirSide()
		ours := ourSide()
		theirBest := bestTrueValue(p, theirs.Answer...)
		ourBest := bestTrueValue(p, ours.Answer.Counts)
		return byValue(
			measure[float64]{theirBest.Value - theirBest.Error, theirs.Seconds},
			measure[float64]{ourBest.Value, ours.Seconds},
			ours.Answer.UpperBound,
		)
	}
}

// byValue compares two true values, of which the baseline's may not exceed our bound.
func byValue(theirs, ours measure[float64], bound float64) outcome {
	result := outcome{
		theirs: fmt.Sprintf("%.7g in %s", theirs.Answer, duration(theirs.Seconds)),
		ours:   fmt.Sprintf("%.7g in %s, bound %.7g", ours.Answer, duration(ours.Seconds), bound),
		ratio:  ours.Answer / theirs.Answer,
	}
	if theirs.Answer > bound*(1+static.Tolerance) {
		result.disagreement = "the baseline's answer is worth more than our bound"
	}
	return result
}

// bestTrueValue scores loads by the exact evaluator. If none is feasible, the value is that of the empty load.
func bestTrueValue(p static.Problem, loads ...[]int) (best static.Evaluation) {
	for _, counts := range loads {
		score := must(static.Evaluate(ctx, p, counts))
		log.Printf("  a load is worth %.7g and overflows with probability %.3g", score.Value, score.OverflowProbability)
		if score.Feasible && score.Value > best.Value {
			best = score
		}
	}
	return best
}

func duration(seconds float64) string {
	switch {
	case seconds < 1e-3:
		return fmt.Sprintf("%.3g µs", 1e6*seconds)
	case seconds < 1:
		return fmt.Sprintf("%.3g ms", 1e3*seconds)
	}
	return fmt.Sprintf("%.3g s", seconds)
}
