package sequential_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sequential"
)

// onGrids adds a last item that has a density and no value. It keeps the optimum, and rules out a lattice.
func onGrids(p sequential.Problem) sequential.Problem {
	p.Items = append(p.Items[:len(p.Items):len(p.Items)], sequential.Item{Weight: dist.Uniform{Max: p.Capacity + 1}})
	return p
}

// constants has an item of value 1 for each weight.
func constants(capacity float64, weights ...float64) sequential.Problem {
	p := sequential.Problem{Capacity: capacity, OverflowPenalty: 20}
	for _, weight := range weights {
		p.Items = append(p.Items, sequential.Item{Value: 1, Weight: dist.Constant(weight)})
	}
	return p
}

func band(above, upTo float64) sequential.Band {
	return sequential.Band{Above: above, UpTo: upTo, MaxWeight: math.Inf(1)}
}

// checkBriefly is check for a problem that may need the finest grids. The error must cover the truth whenever the run ends.
func checkBriefly(t *testing.T, p sequential.Problem, take [][]sequential.Band, truth float64) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	var policy *sequential.Policy
	var err error
	if take == nil {
		policy, err = sequential.Solve(ctx, p)
	} else {
		policy, err = sequential.Follow(ctx, p, take)
	}
	if err == nil {
		check(t, p, policy, truth, 1e-12*math.Abs(truth))
	} else if ctx.Err() == nil {
		t.Errorf("%+v: %v", p, err)
	}
}

func TestOneUnitCountsInLargeWholeNumbers(t *testing.T) {
	for _, p := range []sequential.Problem{
		constants(1<<44, 1<<43, 1<<43+1),
		constants(3<<49-1, 1<<49, 1<<50),
		constants(1<<45+3, 1, 1<<45+1),
		constants(8e13+7, 7e13+6, 1e13+1),
	} {
		for _, p.Reveal = range reveals {
			checkBriefly(t, p, nil, bruteForce(p, nil, 0, 0))
			checkBriefly(t, onGrids(p), nil, bruteForce(p, nil, 0, 0))
		}
	}
}

func TestBandEndsJustBesideALoad(t *testing.T) {
	p := constants(5000, 1)
	check(t, p, score(t, p, [][]sequential.Band{{band(-1e-9, math.Inf(1))}}), 1, 0)

	p = constants(1e14, 1e13, 1e13)
	check(t, p, score(t, p, [][]sequential.Band{{sequential.Always()}, {band(1e13-1, math.Inf(1))}}), 2, 0)
}

func TestItemThatFillsADecimalCapacityIsTaken(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for range soak.Rounds(20) {
		first := float64(1+rng.IntN(40)) / 10
		capacity := first + float64(1+rng.IntN(40))/10
		p := constants(capacity, capacity, first)
		p.Items[0].Value = 2
		if !score(t, onGrids(p), nil).Takes(0, 0, 0) {
			t.Errorf("%+v: the first item is skipped", p)
		}
	}
}

func TestDecideFillsASmallRoom(t *testing.T) {
	for tenths := 1.0; tenths < 10; tenths++ {
		p := constants(1e6+tenths/10, tenths/10)
		got, err := score(t, p, nil).Decide(t.Context(), sequential.State{Held: 1e6})
		if err != nil || !got.Take || got.Value != 1 {
			t.Errorf("%+v: %+v, %v", p, got, err)
		}
	}
}

func TestOneOfVeryManyAtomsLiesOnTheCapacity(t *testing.T) {
	weight := dist.Geometric{P: 1e-5}
	p := constants(190666, 0, 16.799999999999997)
	p.Items[0] = sequential.Item{Value: 5, Weight: weight}
	policy := score(t, p, [][]sequential.Band{{sequential.Always()}, nil})
	check(t, p, policy, 5-p.OverflowPenalty*weight.Above(p.Capacity).Prob, 1e-10)
}

func TestBandsNarrowerThanACell(t *testing.T) {
	p := onGrids(constants(100, 0, 1))
	p.Items[0].Weight = dist.Empirical{Samples: []float64{math.Pi, 60}}
	always := sequential.Always()
	const width = 1e-7
	checkBriefly(t, p, [][]sequential.Band{{always}, {band(math.Pi-width, math.Pi+width)}, nil}, 1.5)
	checkBriefly(t, p, [][]sequential.Band{{always}, {band(-1, math.Pi-width), band(math.Pi+width, 50)}, nil}, 1)
}

func TestWeightsThatNeverFit(t *testing.T) {
	for _, c := range []struct {
		capacity, cost float64
		weights        []float64
	}{
		{0, 1, []float64{1, 1e20}},
		{811391105, 1, []float64{811391106}},
		{1e15, 1, []float64{1e15 + 1, 1e15 + 2, 1e15 + 4}},
		{30001, 1e6, []float64{30000, 30002}},
	} {
		item := sequential.Item{Value: 6.1, Weight: dist.Empirical{Samples: c.weights}}
		p := sequential.Problem{Capacity: c.capacity, OverflowCost: c.cost, Items: []sequential.Item{item}}
		for _, p.Reveal = range reveals {
			checkBriefly(t, p, nil, bruteForce(p, nil, 0, 0))
			checkBriefly(t, onGrids(p), nil, bruteForce(p, nil, 0, 0))
		}
	}
}

func TestHugeCostsOfAnOverflowThatNeverHappens(t *testing.T) {
	for _, weight := range []dist.Dist{dist.Poisson{Mean: 3}, dist.Geometric{P: 0.5}, dist.Exponential{Mean: 1}} {
		items := []sequential.Item{{Value: 1, Weight: weight}}
		for _, cost := range []float64{1e9, 1e20} {
			checkBriefly(t, sequential.Problem{Capacity: 1000, OverflowPenalty: cost, Items: items}, nil, 1)
			checkBriefly(t, sequential.Problem{Capacity: 1000, OverflowCost: cost, Items: items}, nil, 1)
		}
	}
}

func TestHugeValueThatIsNeverTakenHidesNoOther(t *testing.T) {
	p := constants(5, 1e16, 1)
	p.OverflowCost = 10
	p.Items[0].Value = 1e15
	if !score(t, p, nil).Takes(1, 0, 0) {
		t.Error("the second item is skipped")
	}
}

func TestContextEndsWhileAtomsAreListed(t *testing.T) {
	p := sequential.Problem{Capacity: 1e5, OverflowPenalty: 5}
	for range 300 {
		p.Items = append(p.Items, sequential.Item{Value: 1, Weight: dist.Geometric{P: 1e-4}})
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	start := time.Now()
	_, _ = sequential.Solve(ctx, p)
	if time.Since(start) > 2*time.Second {
		t.Errorf("it returned after %v", time.Since(start))
	}
}
