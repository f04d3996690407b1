package renewal_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/markov"
	"github.com/stochknap/skp/solvers/sim"
)

// countdown is a context that ends once Err has been called a number of times.
type countdown struct {
	context.Context
	left atomic.Int64
}

func endingAfter(calls int64) *countdown {
	c := &countdown{Context: context.Background()}
	c.left.Store(calls)
	return c
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

var mixed = []burglar.Item{{Success: 0.8, Value: dist.Constant(math.Sqrt2)}, {Success: 0.5, Value: dist.Exponential{Mean: 1e3}}}

var chain = markov.Problem{Items: mixed, Transition: [][]float64{{0.9, 0.1}, {0.5, 0.5}}}

func TestSolversStopAtAnyPointAndKeepAnHonestAnswer(t *testing.T) {
	ofBurglar := func(p *burglar.Policy, err error) (float64, float64, error) {
		if err != nil {
			return 0, 0, err
		}
		return p.Value, p.Error, nil
	}
	ofMarkov := func(p *markov.Policy, err error) (float64, float64, error) {
		if err != nil {
			return 0, 0, err
		}
		return p.Value, p.Error, nil
	}
	for name, solve := range map[string]func(context.Context) (value, accuracy float64, err error){
		"burglar": func(ctx context.Context) (float64, float64, error) {
			return ofBurglar(burglar.Solve(ctx, burglar.Problem{Items: mixed}, burglar.Optimal))
		},
		"burglar thresholds": func(ctx context.Context) (float64, float64, error) {
			return ofBurglar(burglar.Follow(ctx, burglar.Problem{Items: mixed}, []burglar.Stretch{{Below: 5, Item: 0}, {Below: 900, Item: 1}}))
		},
		"markov": func(ctx context.Context) (float64, float64, error) {
			return ofMarkov(markov.Solve(ctx, chain, markov.Optimal))
		},
		"markov thresholds": func(ctx context.Context) (float64, float64, error) {
			return ofMarkov(markov.Solve(ctx, chain, markov.LookAhead))
		},
	} {
		unending := endingAfter(math.MaxInt64)
		want, _, err := solve(unending)
		if err != nil {
			t.Fatal(name, err)
		}
		all := math.MaxInt64 - unending.left.Load()
		for calls := int64(0); calls < all; calls = 3*calls + 1 {
			ctx := endingAfter(calls)
			value, accuracy, err := solve(ctx)
			if late := -ctx.left.Load(); late < 1 || late > 2 {
				t.Errorf("%s asked an ended context %d times", name, late)
			}
			if err != nil && !errors.Is(err, context.Canceled) || err == nil && math.Abs(value-want) > accuracy {
				t.Errorf("%s, ended after %d calls: got %v ± %v and %v, want %v", name, calls, value, accuracy, err, want)
			}
		}
	}
}

// A run of this problem has about 1e10 attempts.
func TestALongRunEndsInTheMiddleAndItsCurveIsSmall(t *testing.T) {
	p, err := burglar.Solve(t.Context(), burglar.Problem{Items: []burglar.Item{{Success: 1 - 1e-10, Value: dist.Exponential{Mean: 1}}}}, burglar.Optimal)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := p.Simulate(endingAfter(2), sim.Options{Samples: 2}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	held, values, err := p.Curve(t.Context())
	if err != nil || len(held) > 2000 || values[0] != p.Value || !slices.IsSorted(values) {
		t.Errorf("got %d points and %v", len(held), err)
	}
}

func TestEndlessRejectionIsStoppedOrRefused(t *testing.T) {
	rare := markov.Problem{Items: mixed, Transition: [][]float64{{1 - 1e-10, 1e-10}, {0, 1}}, Initial: []float64{1, 0}, RejectCost: new(0.0)}
	p, err := markov.Solve(t.Context(), rare, markov.Optimal)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := p.Simulate(endingAfter(2), sim.Options{Samples: 1000}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if _, err := p.Simulate(t.Context(), sim.Options{Samples: 1000}); !errors.Is(err, solvers.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestCurvesStartAtTheValues(t *testing.T) {
	smooth := chain
	smooth.Items = []burglar.Item{{Success: 0.8, Value: dist.Exponential{Mean: 1}}, mixed[1]}
	for rule := markov.Optimal; rule <= markov.LookAhead; rule++ {
		p, err := markov.Solve(t.Context(), smooth, rule)
		if err != nil {
			t.Fatal(err)
		}
		held, curves, err := p.Curves(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for i, curve := range curves {
			if last := len(held) - 1; math.Abs(curve[0]/p.Values[i]-1) > 1e-3 || math.Abs(curve[last]/held[last]-1) > 1e-3 {
				t.Errorf("rule %d, type %d: the curve runs from %v to %v", rule, i, curve[0], curve[last])
			}
		}
	}
}
