package knapsack

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
)

// noSweeps is a first width that leaves the search to the core and the pairing.
const noSweeps = maxWidth + 1

// quarters returns four times a multiple of a quarter.
func quarters(x float64) *big.Int {
	n, _ := big.NewFloat(4 * x).Int(nil)
	return n
}

// sixteenths returns sixteen times the objective of a load, or nil if it is not allowed.
func sixteenths(p Problem, value, weight *big.Int) *big.Int {
	worth := new(big.Int).Lsh(value, 4)
	excess := new(big.Int).Lsh(weight, 2)
	excess.Sub(excess, quarters(p.Capacity))
	if excess.Sign() <= 0 {
		return worth
	}
	if math.IsInf(p.Price, 1) {
		return nil
	}
	worth.Sub(worth, excess.Mul(excess, quarters(p.Price)))
	return worth.Sub(worth, quarters(4*p.Penalty))
}

func plusCopies(total *big.Int, x float64, count int) *big.Int {
	sum := new(big.Int).Mul(big.NewInt(int64(x)), big.NewInt(int64(count)))
	return sum.Add(sum, total)
}

// byBruteForce returns sixteen times the optimum over the items, on top of a load.
func byBruteForce(p Problem, items []Item, value, weight *big.Int) *big.Int {
	if len(items) == 0 {
		return sixteenths(p, value, weight)
	}
	var best *big.Int
	for count := range items[0].Max + 1 {
		worth := byBruteForce(p, items[1:], plusCopies(value, items[0].Value, count), plusCopies(weight, items[0].Weight, count))
		if worth != nil && (best == nil || worth.Cmp(best) > 0) {
			best = worth
		}
	}
	return best
}

// edgeProblem draws whole numbers of any size up to 2⁵³, often with ratios that a float64 cannot tell apart,
// and a capacity at or beside a total that can be reached.
func edgeProblem(rng *rand.Rand) Problem {
	const largest = 1<<53 - 1
	top := int64(1) << []int{4, 20, 41, 50, 52, 53}[rng.IntN(6)]
	kind := rng.IntN(5)
	p := Problem{Price: math.Inf(1)}
	var total int64
	for vectors := 1; vectors < 200; {
		weight := rng.Int64N(top)
		value := weight
		switch kind {
		case 0:
			value = rng.Int64N(top)
		case 1:
			value += rng.Int64N(5) - 2
		case 2:
			weight = top/3 + rng.Int64N(4)
			value = top - rng.Int64N(4)
		case 3:
			weight >>= rng.IntN(53)
			value = weight + rng.Int64N(3)
		}
		item := Item{Value: float64(min(max(value, 1), largest)), Weight: float64(weight), Max: 1 + rng.IntN(5)/2*rng.IntN(3)}
		p.Items = append(p.Items, item)
		vectors *= item.Max + 1
		if more := total + weight*rng.Int64N(int64(item.Max)+1); more < largest {
			total = more
		}
	}
	p.Capacity = float64(max(total+rng.Int64N(3)-1, 0))
	if total < 1<<50 && rng.IntN(4) == 0 {
		p.Capacity += 0.5
	}
	if rng.IntN(50) == 0 {
		p.Capacity = 1e30
	}
	if rng.IntN(2) == 0 {
		p.Price = []float64{0, 0.25, 1, 1.5, 2, 3, 1e6, largest}[rng.IntN(8)]
		p.Penalty = []float64{0, 1, 2.5, float64(rng.Int64N(top))}[rng.IntN(4)]
	}
	return p
}

func TestWholeNumbersMatchBruteForce(t *testing.T) {
	defer func(usual int) { maxStates = usual }(maxStates)
	defer func(usual int) { firstWidth = usual }(firstWidth)
	rng := rand.New(rand.NewPCG(6, 4))
	for range soak.Rounds(3000) {
		p := edgeProblem(rng)
		optimum := byBruteForce(p, p.Items, new(big.Int), new(big.Int))
		want := new(big.Float).SetInt(optimum)
		for _, limits := range []Limits{{}, {States: 1 + rng.IntN(20)}, {Gap: 0.01}} {
			maxStates = []int{1, 4, 1000}[rng.IntN(3)] // few states hand the search to the pairing
			firstWidth = []int{1, noSweeps, noSweeps}[rng.IntN(3)]
			got := Solve(t.Context(), p, limits)
			value, weight := new(big.Int), new(big.Int)
			for i, count := range got.Counts {
				if count < 0 || count > p.Items[i].Max {
					t.Fatalf("%+v: the counts %v break the supply", p, got.Counts)
				}
				value = plusCopies(value, p.Items[i].Value, count)
				weight = plusCopies(weight, p.Items[i].Weight, count)
			}
			worth := sixteenths(p, value, weight)
			if worth == nil {
				t.Fatalf("%+v: the counts %v do not fit", p, got.Counts)
			}
			nearest, _ := new(big.Float).SetInt(worth).Float64()
			switch {
			case 16*got.Value != nearest:
				t.Fatalf("%+v: got %+v, but the counts are worth %v", p, got, nearest/16)
			case big.NewFloat(16*got.Bound).Cmp(want) < 0:
				t.Fatalf("%+v, %+v: the bound of %+v is below %v/16", p, limits, got, optimum)
			case got.Proven && worth.Cmp(optimum) != 0, limits == Limits{} && !got.Proven:
				t.Fatalf("%+v, %+v: got %+v, want %v/16", p, limits, got, optimum)
			case got.Proven && got.Error == 0 && got.Value < 1<<53 && got.Bound != got.Value:
				t.Fatalf("%+v, %+v: the proven %+v leaves a gap", p, limits, got)
			case limits.Gap > 0 && got.Bound > got.Value*(1+limits.Gap)*(1+1e-15):
				t.Fatalf("%+v: %+v is not within the gap", p, got)
			}
		}
	}
}

// subsetSum has a capacity that every second item fills exactly.
func subsetSum(items int, top int64) Problem {
	rng := rand.New(rand.NewPCG(7, 4))
	p := Problem{Price: math.Inf(1)}
	for i := range items {
		weight := float64(1 + rng.Int64N(top))
		p.Items = append(p.Items, Item{Value: weight, Weight: weight, Max: 1})
		p.Capacity += weight * float64(i%2)
	}
	return p
}

func TestASubsetSumTooLargeForMemoryIsProven(t *testing.T) {
	p := subsetSum(36, 1e14)
	got := Solve(t.Context(), p, Limits{})
	if got.Value != p.Capacity || !got.Proven {
		t.Errorf("got %+v, want %v", got, p.Capacity)
	}
}

func TestTheGapAndTheContextStopAHopelessSearch(t *testing.T) {
	p := subsetSum(100, 1e14)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	stopped := Solve(ended, p, Limits{})
	near := Solve(t.Context(), p, Limits{Gap: 1e-5})
	if stopped.Proven || stopped.Bound != p.Capacity || near.Proven || near.Bound != p.Capacity || near.Value*(1+1e-5) < p.Capacity {
		t.Errorf("got %+v when stopped and %+v with a gap, for an optimum of %v", stopped, near, p.Capacity)
	}
}

// Totals beyond the grid round the values, so that the search cannot tell some loads apart.
func TestTotalsBeyondTheGridAreProvenOnlyIfExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 4))
	for range soak.Rounds(200) {
		base := 1<<51 + rng.Int64N(1<<50)
		light := Item{Value: float64(base), Weight: 2, Max: 300 + rng.IntN(700)}
		heavy := Item{Value: float64(3*base/2 + rng.Int64N(3) - 1), Weight: 3, Max: 300 + rng.IntN(700)}
		capacity := 600 + rng.IntN(3000)
		p := Problem{Items: []Item{light, heavy}, Capacity: float64(capacity), Price: math.Inf(1)}
		worth := func(lights, heavies int) *big.Int {
			return plusCopies(plusCopies(new(big.Int), light.Value, lights), heavy.Value, heavies)
		}
		optimum := new(big.Int)
		for lights := range min(light.Max, capacity/2) + 1 {
			if total := worth(lights, min(heavy.Max, (capacity-2*lights)/3)); total.Cmp(optimum) > 0 {
				optimum = total
			}
		}
		got := Solve(t.Context(), p, Limits{})
		if big.NewFloat(got.Bound).Cmp(new(big.Float).SetInt(optimum)) < 0 {
			t.Errorf("%+v: the bound of %+v is below %v", p, got, optimum)
		}
		if found := worth(got.Counts[0], got.Counts[1]); got.Proven && found.Cmp(optimum) != 0 {
			t.Errorf("%+v: %+v is worth %v, want %v", p, got, found, optimum)
		}
		if allFit := 2*light.Max+3*heavy.Max <= capacity; allFit && !got.Proven {
			t.Errorf("%+v: everything fits, but %+v is not proven", p, got)
		}
	}
}
