package main

import (
	"math"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

func TestChooseKeepsTheMatchingRowsInOrder(t *testing.T) {
	got := choose([]row{{name: "dp-small"}, {name: "gamma"}, {name: "normal"}}, "normal,^dp")
	if len(got) != 2 || got[0].name != "dp-small" || got[1].name != "normal" {
		t.Errorf("got %+v", got)
	}
}

func TestRaceNoticesDifferentAnswers(t *testing.T) {
	fixed := func(answer, seconds float64) side[float64] {
		return func() measure[float64] { return measure[float64]{answer, seconds} }
	}
	for answer, agrees := range map[float64]bool{100.5: true, 102: false, math.NaN(): false} {
		got := race(0.01, fixed(answer, 6), fixed(100, 2))()
		if got.ratio != 3 || (got.disagreement == "") != agrees {
			t.Errorf("%v against 100: got %+v", answer, got)
		}
	}
}

func TestAnInfeasibleLoadEarnsNothing(t *testing.T) {
	p := static.Problem{Model: static.Chance, Capacity: dist.Constant(2), MaxOverflowProbability: 0.1, Items: []static.Item{
		{Value: 5, Weight: dist.Discrete{Values: []float64{0, 1}, Probs: []float64{0.5, 0.5}}},
	}}
	got := bestTrueValue(p, []int{1}, []int{3}, []int{2}) // three items overflow with probability 1/8
	if got.Value != 10 {
		t.Errorf("got %+v", got)
	}
}
