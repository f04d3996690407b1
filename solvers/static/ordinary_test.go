package static_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

// singles returns a broken knapsack with one of each item, given as a value and a weight.
func singles(capacity float64, items ...[2]float64) static.Problem {
	p := static.Problem{Capacity: dist.Constant(capacity)}
	for _, item := range items {
		p.Items = append(p.Items, static.Item{Value: item[0], Weight: dist.Constant(item[1]), MaxCount: new(1)})
	}
	return p
}

func hardSubsetSum() static.Problem {
	var items [][2]float64
	for _, weight := range []float64{
		166070816, 35416850, 52299332, 62625890, 52645660, 164229402, 176461868, 124789166, 27091836, 36943154, 79796276, 97962848,
		131821012, 106229232, 67661878, 48753004, 144455046, 152223886, 25883876, 40460962, 101382798, 90421074, 179808500, 113013232,
	} {
		items = append(items, [2]float64{weight, weight})
	}
	return singles(1139223799, items...)
}

func TestConstantWeightsWithKnownOptima(t *testing.T) {
	for name, c := range map[string]struct {
		problem static.Problem
		want    float64
	}{
		"subset sum":    {hardSubsetSum(), 1139223770},
		"one unit over": {singles(2e12, [2]float64{10, 2e12 + 1}, [2]float64{1, 1000}), 1},
		"half a unit":   {singles(2e12+0.5, [2]float64{10, 2e12 + 1}, [2]float64{1, 1000}), 1},
		"last unit":     {singles(6, [2]float64{2e12, 5}, [2]float64{2e12 + 1, 6}, [2]float64{1, 7}), 2e12 + 1},
		"three tenths":  {singles(0.3, [2]float64{1, 0.1}, [2]float64{2, 0.1}, [2]float64{4, 0.1}), 7},
		"three thirds":  {singles(1, [2]float64{1, 1.0 / 3}, [2]float64{2, 1.0 / 3}, [2]float64{4, 1.0 / 3}), 7},
	} {
		for _, model := range []static.Model{static.Broken, static.Recourse, static.Chance} {
			p := c.problem
			p.Model = model
			if model == static.Recourse {
				p.OverflowCost = 1e13
			}
			s, err := static.Solve(t.Context(), p)
			if err != nil || s.Status != solvers.Optimal || s.Value != c.want || s.UpperBound != c.want || s.OverflowProbability != 0 {
				t.Errorf("%s, model %d: got %+v, %v; want %v", name, model, s, err, c.want)
			}
		}
	}
}

func TestAnOpenGapInWholeNumbersIsNotOptimal(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	rng := rand.New(rand.NewPCG(10, 2))
	var items [][2]float64
	var optimum float64 // every second item fills the knapsack
	for i := range 100 {
		weight := float64(1 + rng.Int64N(1e14))
		items = append(items, [2]float64{weight, weight})
		optimum += weight * float64(i%2)
	}
	for _, limits := range []static.Limits{{Gap: 1e-7}, {Nodes: 5000}} {
		s, err := static.BranchAndBound(t.Context(), singles(optimum, items...), limits)
		if err != nil || s.Status != solvers.Limit || s.UpperBound != optimum || s.Value*(1+static.Tolerance) < optimum {
			t.Errorf("%+v: got %+v, %v; the optimum is %v", limits, s, err, optimum)
		}
	}
}

func TestAGapDoesNotCostAQuickProof(t *testing.T) {
	s, err := static.BranchAndBound(t.Context(), singles(10, [2]float64{7, 6}, [2]float64{5, 5}, [2]float64{4, 5}), static.Limits{Gap: 0.9})
	if err != nil || s.Status != solvers.Optimal || s.Value != 9 {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestSamplingAgreesOnWhatFits(t *testing.T) {
	for _, c := range []struct{ capacity, weight, copies float64 }{
		{2e12, 1e12, 2}, {2e12 + 1, 1e12 + 1, 1}, {2e12 + 1.5, 1e12 + 1, 1}, {1<<53 - 3, 1<<52 - 1, 1}, {0.3, 0.1, 3},
	} {
		p := static.Problem{Capacity: dist.Constant(c.capacity), Items: []static.Item{{Value: 1, Weight: dist.Constant(c.weight)}}}
		s, err := static.Coordinate(t.Context(), p, &static.MonteCarlo{Samples: 20})
		if err != nil || s.Value != c.copies {
			t.Errorf("%+v: Monte Carlo gives %+v, %v", c, s, err)
		}
		for extra := range 2 {
			summary, err := static.Simulate(t.Context(), p, []int{int(c.copies) + extra}, sim.Options{Samples: 2})
			if err != nil || summary.Overflow != float64(extra) {
				t.Errorf("%+v: %d copies too many give %+v, %v", c, extra, summary, err)
			}
		}
	}
}

// decimalProblem is a problem of single items whose numbers are these integers divided by scale.
type decimalProblem struct {
	model                          static.Model
	values, weights                []int64
	capacity, cost, penalty, scale int64 // the cost is not divided
}

func drawDecimalProblem(rng *rand.Rand) decimalProblem {
	d := decimalProblem{model: static.Model(rng.IntN(3)), scale: []int64{1, 1, 10, 1000}[rng.IntN(4)]}
	top := []int64{20, 1e6}[rng.IntN(2)]
	if d.scale == 1 {
		top = []int64{20, 1e9, 1e13, 1 << 50}[rng.IntN(4)]
	}
	spread := []int64{1, 3, top}[rng.IntN(3)]
	for range 1 + rng.IntN(7) {
		weight := 1 + rng.Int64N(top)
		d.weights = append(d.weights, weight)
		d.values = append(d.values, weight/[]int64{1, 1, 1, 2}[rng.IntN(4)]+rng.Int64N(spread))
		d.capacity += weight * rng.Int64N(2)
	}
	d.capacity = max(d.capacity+rng.Int64N(3)-1, 1)
	if d.model == static.Recourse {
		d.cost = rng.Int64N(4)
		d.penalty = rng.Int64N(spread)
	}
	return d
}

func (d decimalProblem) problem() static.Problem {
	scale := float64(d.scale)
	p := static.Problem{
		Model: d.model, Capacity: dist.Constant(float64(d.capacity) / scale),
		OverflowCost: float64(d.cost), OverflowPenalty: float64(d.penalty) / scale,
	}
	if d.model == static.Chance {
		p.MaxOverflowProbability = 0.05 * float64(d.capacity%2)
	}
	for i, weight := range d.weights {
		p.Items = append(p.Items, static.Item{Value: float64(d.values[i]) / scale, Weight: dist.Constant(float64(weight) / scale), MaxCount: new(1)})
	}
	return p
}

// worth returns scale times the objective of the items whose bits are set, or −1 for a load that may not overflow and does.
func (d decimalProblem) worth(subset int) *big.Int {
	value, excess := new(big.Int), big.NewInt(-d.capacity)
	for i := range d.values {
		if subset>>i&1 == 1 {
			value.Add(value, big.NewInt(d.values[i]))
			excess.Add(excess, big.NewInt(d.weights[i]))
		}
	}
	if excess.Sign() <= 0 {
		return value
	}
	if d.model != static.Recourse {
		return big.NewInt(-1)
	}
	value.Sub(value, excess.Mul(excess, big.NewInt(d.cost)))
	return value.Sub(value, big.NewInt(d.penalty))
}

func TestConstantWeightsMatchBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 1))
	for range soak.Rounds(2000) {
		d := drawDecimalProblem(rng)
		optimum := new(big.Int)
		for subset := range 1 << len(d.values) {
			if worth := d.worth(subset); worth.Cmp(optimum) > 0 {
				optimum = worth
			}
		}
		s, err := static.Solve(t.Context(), d.problem())
		if err != nil {
			t.Fatalf("%+v: %v", d, err)
		}
		chosen := 0
		for i, count := range s.Counts {
			chosen |= count << i
		}
		if s.Status != solvers.Optimal || d.worth(chosen).Cmp(optimum) != 0 {
			t.Fatalf("%+v: got %+v, want %v", d, s, optimum)
		}
		if want := float64(optimum.Int64()); d.scale == 1 && want < 1<<53 && (s.Value != want || s.UpperBound != want || s.Error != 0) {
			t.Fatalf("%+v: got %+v, want exactly %v", d, s, optimum)
		}
	}
}
