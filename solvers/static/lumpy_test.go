package static_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// groups returns bookings that come whole or cancel, each worth about its expected size.
func groups(items int, capacity float64) static.Problem {
	rng := rand.New(rand.NewPCG(uint64(items), 1))
	p := static.Problem{Model: static.Chance, Capacity: dist.Constant(capacity), MaxOverflowProbability: 0.01}
	for range items {
		size := []float64{1, 2, 3, 6, 12, 30}[rng.IntN(6)]
		comes := 0.6 + 0.35*rng.Float64()
		weight := dist.Discrete{Values: []float64{0, size}, Probs: []float64{1 - comes, comes}}
		p.Items = append(p.Items, static.Item{Value: math.Round(size * comes * (120 + 60*rng.Float64())), Weight: weight, MaxCount: new(1)})
	}
	return p
}

// skewed returns smooth items under a small limit, which take the tree many nodes.
func skewed(items int) static.Problem {
	rng := rand.New(rand.NewPCG(uint64(items), 2))
	p := static.Problem{Model: static.Chance, Capacity: dist.Constant(float64(items) / 2), MaxOverflowProbability: 1e-4}
	for range items {
		mean, shape := 1+2*rng.Float64(), 2+8*rng.Float64()
		weight := dist.Gamma{Shape: shape, Scale: mean / shape}
		p.Items = append(p.Items, static.Item{Value: mean * (1 + 1/shape), Weight: weight, MaxCount: new(1)})
	}
	return p
}

func TestLumpyWeightsAreProvenOptimal(t *testing.T) {
	s, err := static.BranchAndBound(t.Context(), groups(60, 150), static.Limits{Nodes: 20_000})
	if err != nil || s.Status != solvers.Optimal {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestTheAnswerDoesNotDependOnTheWorkers(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for name, c := range map[string]struct {
		problem static.Problem
		nodes   int
	}{"on grids": {groups(150, 400), 1500}, "in the tree": {skewed(120), 3000}} {
		var answers []static.Solution
		for _, workers := range []int{1, 5} {
			s, err := static.BranchAndBound(t.Context(), c.problem, static.Limits{Nodes: c.nodes, Workers: workers})
			if err != nil || s.Status != solvers.Limit {
				t.Fatalf("%s: got %+v, %v, and the test needs a search that is cut short", name, s, err)
			}
			answers = append(answers, s)
		}
		if !reflect.DeepEqual(answers[0], answers[1]) {
			t.Errorf("%s: one worker gives %+v, and five %+v", name, answers[0], answers[1])
		}
	}
}

func BenchmarkLumpy(b *testing.B) {
	p := groups(100, 250)
	for b.Loop() {
		if _, err := static.Solve(b.Context(), p); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkRepeatedCall asks about the same 30 observed items with new values, as pricing does.
func BenchmarkRepeatedCall(b *testing.B) {
	rng := rand.New(rand.NewPCG(30, 3))
	p := static.Problem{Model: static.Chance, Capacity: dist.Constant(480), MaxOverflowProbability: 0.05}
	var means []float64
	for range 30 {
		typical := 30 + 90*rng.Float64()
		var observed dist.Discrete
		for range 40 {
			observed.Values = append(observed.Values, math.Round(typical*math.Exp(0.35*rng.NormFloat64())))
			observed.Probs = append(observed.Probs, 1.0/40)
		}
		means = append(means, typical)
		p.Items = append(p.Items, static.Item{Weight: observed, MaxCount: new(1)})
	}
	for name, leastShare := range map[string]float64{"positive": 0.8, "half negative": -1.2} {
		b.Run(name, func(b *testing.B) {
			rng := rand.New(rand.NewPCG(30, 4))
			var series static.Series
			for b.Loop() {
				for i, mean := range means {
					p.Items[i].Value = mean * (leastShare + (1.2-leastShare)*rng.Float64())
				}
				s, err := series.BranchAndBound(b.Context(), p, static.Limits{Workers: 1})
				if err != nil || s.Status != solvers.Optimal {
					b.Fatalf("got %+v, %v", s, err)
				}
			}
		})
	}
}
