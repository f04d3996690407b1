package solvers_test

import (
	"context"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sequential"
	"github.com/stochknap/skp/solvers/static"
)

// longLog has so many different values from 10 to 30.
func longLog(rows int) dist.Empirical {
	samples := make([]float64, rows)
	for i := range samples {
		samples[i] = 10 + 20*float64(i)/float64(rows)
	}
	return dist.Empirical{Samples: samples}
}

func itemsOf[Item any](count int, item func(value float64) Item) []Item {
	items := make([]Item, count)
	for i := range items {
		items[i] = item(float64(1 + i))
	}
	return items
}

func TestAFurtherItemDoesNotCopyASharedLog(t *testing.T) {
	const rows, few, many = 20_000, 100, 300
	log := longLog(rows)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, prepare := range map[string]func(items int) error{
		"static": func(n int) error {
			p := static.Problem{Capacity: dist.Constant(25), Items: itemsOf(n, func(v float64) static.Item {
				return static.Item{Value: v, Weight: log, MaxCount: new(1)}
			})}
			_, err := static.Solve(ended, p)
			return err
		},
		"adaptive": func(n int) error {
			p := adaptive.Problem{Capacity: 5, Items: itemsOf(n, func(v float64) adaptive.Item {
				return adaptive.Item{UnitValue: v, Weight: log}
			})}
			_, err := adaptive.Solve(t.Context(), p, adaptive.Optimal)
			return err
		},
		"sequential": func(n int) error {
			p := sequential.Problem{Capacity: 5, Items: itemsOf(n, func(v float64) sequential.Item {
				return sequential.Item{Value: v, Weight: log}
			})}
			_, err := sequential.Solve(t.Context(), p)
			return err
		},
		"burglar": func(n int) error {
			return burglar.Problem{MeanCapacity: 50, Items: itemsOf(n, func(v float64) burglar.Item {
				return burglar.Item{UnitValue: v, Weight: log}
			})}.Validate()
		},
	} {
		allocated := func(items int) float64 {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			if err := prepare(items); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			runtime.ReadMemStats(&after)
			return float64(after.TotalAlloc - before.TotalAlloc)
		}
		// One copy of the log has 8 bytes for each row.
		if perItem := (allocated(many) - allocated(few)) / (many - few); perItem > 4*rows {
			t.Errorf("%s allocates %.0f bytes for each further item", name, perItem)
		}
	}
}

func TestItemsThatShareALogHaveTheOptimumOfBruteForce(t *testing.T) {
	const rows, capacity = 80, 61.1
	log := longLog(rows)
	p := static.Problem{Capacity: dist.Constant(capacity), Items: itemsOf(6, func(v float64) static.Item {
		return static.Item{Value: 20 + v, Weight: log, MaxCount: new(1)}
	})}
	// The best load of each size has the most valuable items. Totals are counted by their rows' sum.
	best, gross := 0.0, 0.0
	probs := []float64{1}
	for size, item := range slices.Backward(p.Items) {
		size = len(p.Items) - size
		gross += item.Value
		next := make([]float64, len(probs)+rows-1)
		fit := 0.0
		for sum, prob := range probs {
			for row := range rows {
				next[sum+row] += prob / rows
				if 10*float64(size)+20*float64(sum+row)/rows <= capacity {
					fit += prob / rows
				}
			}
		}
		probs, best = next, max(best, gross*fit)
	}
	got, err := static.Solve(t.Context(), p)
	if err != nil || math.Abs(got.Value-best) > 1e-6*best || got.UpperBound < best*(1-1e-12) {
		t.Errorf("got %+v and %v, want %g", got, err, best)
	}
}
