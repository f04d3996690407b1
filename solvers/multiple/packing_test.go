package multiple

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// noPacking is what fewestByBruteForce returns if there is none.
const noPacking = 1000

// fewestByBruteForce tries every partition of the copies, whose weights must be normal.
func fewestByBruteForce(p Packing) int {
	var copies []dist.Normal
	for _, item := range p.Items {
		for range *item.Count {
			copies = append(copies, item.Weight.(dist.Normal))
		}
	}
	fits, fewest := make([]bool, 1<<len(copies)), make([]int, 1<<len(copies))
	for set := 1; set < len(fits); set++ {
		mean, variance := 0.0, 0.0
		for i, w := range copies {
			if set>>i&1 == 1 {
				mean, variance = mean+w.Mean, variance+w.SD*w.SD
			}
		}
		limit := p.MaxOverflowProbability
		fits[set] = limit == 1 || mean <= p.Capacity
		if variance > 0 {
			fits[set] = limit > 0 && math.Erfc((p.Capacity-mean)/math.Sqrt(2*variance))/2 <= limit
		}
		fewest[set] = noPacking
		for part := set; part > 0; part = (part - 1) & set {
			if fits[part] {
				fewest[set] = min(fewest[set], fewest[set^part]+1)
			}
		}
	}
	return fewest[len(fewest)-1]
}

// smallPacking has whole means, so that loads often meet the capacity exactly.
func smallPacking(random *rand.Rand) Packing {
	limits := []float64{0, 1e-20, 0.01, 0.1, 0.1, 0.3, 0.5, 0.7, 0.95, 1}
	p := Packing{Capacity: float64(9 + random.IntN(12)), MaxOverflowProbability: limits[random.IntN(len(limits))]}
	spread := []float64{0, 0.3, 2, 5}[random.IntN(4)]
	for range 1 + random.IntN(5) {
		weight := dist.Normal{Mean: float64(random.IntN(12))}
		if random.IntN(4) > 0 {
			weight.SD = spread * random.Float64()
		}
		p.Items = append(p.Items, PackedItem{Weight: weight, Count: new(random.IntN(3))})
	}
	return p
}

func TestPackingBoundHoldsWithoutHeuristics(t *testing.T) {
	random, met := rand.New(rand.NewPCG(1, 1)), 0
	rounds := soak.Rounds(3000)
	for range rounds {
		p := smallPacking(random)
		s, err := newPacker(t.Context(), p, static.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		bound, fewest := s.lowerBound(), fewestByBruteForce(p)
		if fewest != noPacking && (bound > fewest || s.itemsThatFitNowhere() != nil) {
			t.Fatalf("%+v: bound %d, unplaced %v, but %d will do", p, bound, s.itemsThatFitNowhere(), fewest)
		}
		if bound == fewest {
			met++
		}
	}
	if met < rounds/2 {
		t.Errorf("the bound was met in only %d of %d packings", met, rounds)
	}
}

func TestPackMatchesBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range soak.Rounds(500) {
		p := smallPacking(random)
		got, err := Pack(t.Context(), p, static.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		status, fewest := solvers.Optimal, fewestByBruteForce(p)
		if fewest == noPacking {
			status, fewest = solvers.Infeasible, 0
		}
		if got.Status != status || got.Knapsacks != fewest || got.LowerBound != fewest {
			t.Fatalf("%+v: %s with %d, bound %d; want %s with %d",
				p, got.Status, got.Knapsacks, got.LowerBound, status, fewest)
		}
	}
}

func TestPackingBoundAllowsTheSlackOfTheEvaluator(t *testing.T) {
	const z = 1.2815515655446004 // of a limit of 0.1
	for _, weight := range []dist.Dist{dist.Constant(5 + 1e-12), dist.Normal{Mean: 5 - z*math.Sqrt2 + 1e-10, SD: 2}} {
		p := Packing{Capacity: 10, MaxOverflowProbability: 0.1, Items: []PackedItem{{weight, new(200)}}}
		got, err := PackFirstFit(t.Context(), p)
		if err != nil || got.Knapsacks != 100 || got.LowerBound != 100 {
			t.Errorf("%v: %d knapsacks, bound %d, %v; want 100", weight, got.Knapsacks, got.LowerBound, err)
		}
	}
}

// The first item overflows alone with probability 0.15, and with the second about half as often.
func TestPackFindsAnItemThatFitsOnlyInCompany(t *testing.T) {
	p := Packing{Capacity: 100, MaxOverflowProbability: 0.1, Items: []PackedItem{
		{Weight: dist.Discrete{Values: []float64{1, 100.01}, Probs: []float64{0.85, 0.15}}},
		{Weight: dist.Normal{SD: 5}},
	}}
	if got, err := Pack(t.Context(), p, static.Limits{}); err != nil || got.Knapsacks != 1 {
		t.Errorf("together: %s with %d, %v", got.Status, got.Knapsacks, err)
	}
	p.Items[1].Weight = dist.Constant(1)
	got, err := Pack(t.Context(), p, static.Limits{})
	if err != nil || got.Status != solvers.Infeasible || len(got.Unplaced) != 1 || got.Unplaced[0].Item != 0 {
		t.Errorf("without the normal item: %s, %v, %v", got.Status, got.Unplaced, err)
	}
}

func TestPackRefusals(t *testing.T) {
	items := func(count int) []PackedItem { return []PackedItem{{dist.Constant(6), &count}} }
	for _, c := range []struct {
		p     Packing
		kind  error
		field string
	}{
		{Packing{Capacity: -1, Items: items(1)}, solvers.ErrInvalid, "capacity"},
		{Packing{MaxOverflowProbability: 2, Items: items(1)}, solvers.ErrInvalid, "max_overflow_probability"},
		{Packing{Capacity: 10, Items: items(-1)}, solvers.ErrInvalid, "count"},
		{Packing{Capacity: 10, Items: items(MaxKnapsacks + 1)}, solvers.ErrTooLarge, ""},
	} {
		_, err := Pack(t.Context(), c.p, static.Limits{})
		var refusal *solvers.Error
		if !errors.Is(err, c.kind) || !errors.As(err, &refusal) || refusal.Field != c.field {
			t.Errorf("%+v: %v", c.p, err)
		}
	}
}

// largePacking has many small items and some large ones.
func largePacking(seed uint64, items int) Packing {
	random := rand.New(rand.NewPCG(seed, 3))
	p := Packing{Capacity: 72, MaxOverflowProbability: 0.01}
	for range items {
		mean := 0.5 * math.Pow(30, random.Float64())
		p.Items = append(p.Items, PackedItem{Weight: dist.Normal{Mean: mean, SD: mean * (0.9 + random.Float64()/5)}})
	}
	return p
}

func TestRefillingSavesKnapsacks(t *testing.T) {
	saved := 0
	for seed := range uint64(20) {
		p := largePacking(seed, 300)
		s, err := startPacking(t.Context(), p, static.Limits{Nodes: 500})
		if err != nil {
			t.Fatal(err)
		}
		before := len(s.loads)
		s.run(newRefilling(s))
		got, _ := s.answer()
		if e, err := Evaluate(t.Context(), p.Problem(), got.Plan); err != nil || !e.Feasible {
			t.Fatalf("seed %d: %v, %v", seed, e.Violations, err)
		}
		saved += before - got.Knapsacks
	}
	if saved == 0 {
		t.Error("no packing has fewer knapsacks than first fit")
	}
}

func TestPackAnswersAfterItsDeadline(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	got, err := Pack(ctx, largePacking(1, 300), static.Limits{})
	if err != nil || !got.Feasible || got.LowerBound < 2 || got.LowerBound > got.Knapsacks {
		t.Errorf("%d knapsacks, bound %d, %v", got.Knapsacks, got.LowerBound, err)
	}
}

func BenchmarkPack(b *testing.B) {
	p := largePacking(1, 1000)
	for b.Loop() {
		got, err := Pack(b.Context(), p, static.Limits{Nodes: 2000})
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(got.Knapsacks-got.LowerBound), "above-bound")
	}
}
