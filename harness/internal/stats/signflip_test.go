package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// withSigns gives the sizes the signs that the bits of a pattern spell.
func withSigns(sizes []float64, pattern int) (signed []float64, sum float64) {
	for i, size := range sizes {
		if pattern>>i&1 == 1 {
			size = -size
		}
		signed = append(signed, size)
		sum += size
	}
	return signed, sum
}

func TestSignFlipCountsThePatternsOfSigns(t *testing.T) {
	sizes := []float64{1000, 3, 3, 0, 250, 999, 40, 41}
	patterns := 1 << len(sizes)
	for pattern := range patterns {
		differences, sum := withSigns(sizes, pattern)
		asLarge := 0
		for other := range patterns {
			if _, otherSum := withSigns(sizes, other); otherSum >= sum {
				asLarge++
			}
		}
		if got, want := SignFlip(differences), float64(asLarge)/float64(patterns); got != want {
			t.Fatalf("%v: got %g, want %g", differences, got, want)
		}
	}
}

func TestGrowthKeepsItsLevel(t *testing.T) {
	const level, trials = 0.01, 4000
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{12, MaxExact + 1, 200} {
		for _, spread := range []float64{0, 3} { // all sizes tied, and a few that dwarf the rest
			alarms := 0
			for range trials {
				differences := make([]float64, n)
				for i := range differences {
					sign := float64(1 - 2*random.IntN(2))
					differences[i] = sign * math.Exp(spread*random.NormFloat64())
				}
				if Growth(differences) <= level {
					alarms++
				}
			}
			if alarms > level*trials {
				t.Errorf("%d pairs of spread %g: %d alarms in %d trials", n, spread, alarms, trials)
			}
		}
	}
}

func TestPairsForGrowthAreTheFewest(t *testing.T) {
	for _, level := range []float64{0.01, 0.005, 0.0001} {
		worse := slices.Repeat([]float64{1}, PairsForGrowth(level))
		if Growth(worse) > level || Growth(worse[1:]) <= level {
			t.Errorf("the level %g does not need %d pairs", level, len(worse))
		}
	}
}
