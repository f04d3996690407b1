package knapsack

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
)

// byTable is the textbook dynamic program over whole weights.
func byTable(p Problem) float64 {
	best := []float64{0}
	for _, item := range p.Items {
		for range item.Max {
			weight := int(item.Weight)
			for range weight {
				best = append(best, math.Inf(-1))
			}
			for w := len(best) - 1; w >= weight; w-- {
				best[w] = max(best[w], best[w-weight]+item.Value)
			}
		}
	}
	optimum := 0.0
	for w, value := range best {
		if float64(w) > p.Capacity {
			value -= p.Price * (float64(w) - p.Capacity)
		}
		optimum = max(optimum, value)
	}
	return optimum
}

func TestMatchesTheTextbookTable(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for trial := range soak.Rounds(3000) {
		p := Problem{Capacity: float64(rng.IntN(400)) / 2, Price: []float64{math.Inf(1), math.Inf(1), 3 * rng.Float64()}[trial%3]}
		for range 1 + rng.IntN(10) {
			weight := float64(rng.IntN(40))
			p.Items = append(p.Items, Item{Value: []float64{weight + 5, weight + 0.5, 1 + 50*rng.Float64()}[trial/3%3], Weight: weight, Max: rng.IntN(7)})
		}
		want := byTable(p)
		got := Solve(t.Context(), p, Limits{})
		var worth, load float64
		for i, count := range got.Counts {
			worth += float64(count) * p.Items[i].Value
			load += float64(count) * p.Items[i].Weight
		}
		if load > p.Capacity {
			worth -= p.Price * (load - p.Capacity)
		}
		if math.Abs(worth-want)+math.Abs(got.Value-want)+math.Abs(got.Bound-want) > 1e-8 {
			t.Fatalf("%+v: got %+v worth %v, want %v", p, got, worth, want)
		}
		if early := Solve(t.Context(), p, Limits{States: 3}); early.Value > want+1e-8 || early.Bound < want-1e-8 {
			t.Fatalf("%+v: %+v does not bracket %v", p, early, want)
		}
	}
}

func TestDroppingLinksKeepsTheSolution(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	defer func(usual int) { firstWidth = usual }(firstWidth)
	firstWidth = noSweeps
	rng := rand.New(rand.NewPCG(5, 4))
	p := Problem{Capacity: 1000 * math.Pi, Price: math.Inf(1)}
	for range 400 { // so strongly correlated that the lists outgrow their room
		weight := 1 + 99*rng.Float64()
		p.Items = append(p.Items, Item{Value: weight + 10, Weight: weight, Max: 1})
	}
	got := Solve(t.Context(), p, Limits{States: 2e7})
	var value, weight float64
	for i, count := range got.Counts {
		value, weight = value+float64(count)*p.Items[i].Value, weight+float64(count)*p.Items[i].Weight
	}
	if math.Abs(value-got.Value) > 1e-8 || weight > p.Capacity || got.Bound < got.Value {
		t.Errorf("counts worth %v and weighing %v, but value %v and bound %v", value, weight, got.Value, got.Bound)
	}
}
