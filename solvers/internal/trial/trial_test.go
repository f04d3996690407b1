package trial

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/sim"
)

func uniform(rng *stream.Stream) (float64, bool) {
	u := rng.Rand.Float64()
	return u, u > 0.9
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	opts := sim.Options{Samples: 100_001, Seed: 7, Workers: 1, Quantiles: []float64{0.25}}
	one, err := Run(t.Context(), opts, 1, uniform)
	opts.Workers = 5
	five, _ := Run(t.Context(), opts, 1, uniform)
	if err != nil || !reflect.DeepEqual(one, five) {
		t.Fatalf("one worker gives %v (%v), five give %v", one, err, five)
	}
	if math.Abs(one.Quantiles[0]-0.25) > 0.01 || math.Abs(one.Overflow-0.1) > 0.01 || one.Samples != opts.Samples {
		t.Errorf("got %+v", one)
	}
}

func TestIntervalCoversTheMean95TimesIn100(t *testing.T) {
	covered := 0
	for seed := range uint64(1000) {
		if s, _ := Run(t.Context(), sim.Options{Samples: 2500, Seed: seed}, 1, uniform); s.Low < 0.5 && 0.5 < s.High {
			covered++
		}
	}
	if covered < 930 || covered > 970 {
		t.Errorf("%d of 1000 intervals cover the mean", covered)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, sim.Options{Samples: sim.MaxSamples}, 1, uniform); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
