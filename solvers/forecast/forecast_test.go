package forecast_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/forecast"
	"github.com/stochknap/skp/solvers/static"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func drawn(n int, draw func() float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = draw()
	}
	return values
}

func chance(capacity, limit float64, items ...static.Item) static.Problem {
	return static.Problem{
		Model: static.Chance, Capacity: dist.Constant(capacity), MaxOverflowProbability: limit,
		Items: items,
	}
}

// Three exponential weights with the mean 1 exceed w with the probability e⁻ʷ(1 + w + w²/2), and
// by e⁻ʷ(3 + 2w + w²/2) on average.
func TestManyRowsGiveTheClosedForm(t *testing.T) {
	samples := drawn(50_000, rand.New(rand.NewPCG(1, 1)).ExpFloat64)
	weight := dist.Shifted{Dist: dist.Empirical{Samples: samples}, Shift: 2}
	risk, overrun := math.Exp(-5)*18.5, math.Exp(-5)*25.5
	for model, want := range map[static.Model]float64{
		static.Broken: 3 * (1 - risk), static.Recourse: 3 - 2*risk - overrun, static.Chance: 3,
	} {
		p := static.Problem{Model: model, Capacity: dist.Constant(11)}
		p.Items = []static.Item{{Value: 1, Weight: weight, MaxCount: new(3)}}
		if model == static.Recourse {
			p.OverflowPenalty, p.OverflowCost = 2, 1
		}
		m := must(forecast.Fit(p, nil))
		f := must(m.Forecast(t.Context(), []int{3}))
		e := must(static.Evaluate(t.Context(), must(m.Calibrated(t.Context())), []int{3}))
		for _, got := range [][2]float64{{f.OverflowProbability, f.Value}, {e.OverflowProbability, e.Value}} {
			if math.Abs(got[0]-risk) > 0.006 || math.Abs(got[1]-want) > 0.025 {
				t.Errorf("model %d: risk and value are %v, want %g and %g", model, got, risk, want)
			}
		}
	}
}

func TestEstimatesScaleTheWeights(t *testing.T) {
	log := &forecast.Log{
		Events: []forecast.Event{
			{Weight: 3, Estimate: 2}, {Kind: 1, Weight: 6, Estimate: 4}, {Weight: 12, Estimate: 8},
		},
		Items: []forecast.Source{
			{Estimate: 10}, {Kind: forecast.Pooled, Estimate: 2}, {Kind: forecast.NotLogged},
		},
		Shift: 1,
	}
	want := []dist.Dist{
		dist.Empirical{Samples: []float64{16, 16}}, dist.Empirical{Samples: []float64{4, 4, 4}}, nil,
	}
	if got := log.Weights(); !reflect.DeepEqual(got, want) {
		t.Fatalf("the weights are %v, want %v", got, want)
	}
	p := chance(30, 0.1,
		static.Item{Weight: want[0]}, static.Item{Weight: want[1]}, static.Item{Weight: dist.Constant(7)})
	for i, weight := range must(forecast.Fit(p, log)).Weights() {
		if got, want := weight.Moments().Mean, []float64{16, 4, 7}[i]; math.Abs(got-want) > 1e-6 {
			t.Errorf("item %d has the mean %g, want %g", i+1, got, want)
		}
	}
}

func TestRowsWithoutSpread(t *testing.T) {
	of := func(samples ...float64) static.Problem {
		return chance(30, 0.05, static.Item{Value: 1, Weight: dist.Empirical{Samples: samples}, MaxCount: new(20)})
	}
	if _, err := forecast.Fit(of(5), nil); err == nil {
		t.Error("one row gives a model")
	}
	for weight, want := range map[float64]int{0: 20, 3: 10, 5: 6, 7: 4} {
		m := must(forecast.Fit(of(weight, weight, weight), nil))
		plan := must(static.Solve(t.Context(), must(m.Calibrated(t.Context()))))
		f := must(m.Forecast(t.Context(), plan.Counts))
		if plan.Counts[0] != want || f.OverflowProbability != 0 {
			t.Errorf("weight %g: the plan is %v with %+v, want %d", weight, plan.Counts, f, want)
		}
	}
}

// Plans from a few rows are scored on fresh draws from the source of the rows.
func TestCalibratedPlansKeepTheLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("solves 32 problems")
	}
	const items, rows, trials, limit, capacity = 8, 20, 8, 0.1, 65
	for name, correlation := range map[string]float64{"observations": 0, "scenarios": 0.3} {
		random := rand.New(rand.NewPCG(2, 2))
		row := func() []float64 {
			common := math.Sqrt(correlation) * random.NormFloat64()
			return drawn(items, func() float64 {
				return 10 * math.Exp(0.5*(common+math.Sqrt(1-correlation)*random.NormFloat64()))
			})
		}
		trueRisk := func(counts []int) (risk float64) {
			for range 4000 {
				total := 0.0
				for i, weight := range row() {
					total += float64(counts[i]) * math.Round(weight)
				}
				if total > capacity {
					risk += 1.0 / 4000
				}
			}
			return risk
		}
		var plain, predicted, calibrated float64
		for range trials {
			p := chance(capacity, limit)
			for range items {
				p.Items = append(p.Items, static.Item{Value: 8 + 4*random.Float64(), MaxCount: new(1)})
			}
			for range rows {
				weights := row()
				for i := range weights {
					weights[i] = math.Round(weights[i])
				}
				p.Scenarios = append(p.Scenarios, weights)
			}
			if correlation == 0 {
				p = p.Independent()
			}
			m := must(forecast.Fit(p, nil))
			counts := must(static.Solve(t.Context(), p)).Counts
			plain += trueRisk(counts) / trials / limit
			predicted += must(m.Forecast(t.Context(), counts)).OverflowProbability / trials / limit
			counts = must(static.Solve(t.Context(), must(m.Calibrated(t.Context())))).Counts
			calibrated += trueRisk(counts) / trials / limit
		}
		t.Logf("%s: plain %.2f, forecast %.2f, calibrated %.2f", name, plain, predicted, calibrated)
		if calibrated > 1.25 || calibrated < 0.3 || predicted < plain/1.5 || predicted > plain*1.5 {
			t.Errorf("%s: those multiples of the limit are too far apart", name)
		}
	}
}

func TestCalibrationIsRepeatable(t *testing.T) {
	weight := dist.Empirical{Samples: drawn(30, rand.New(rand.NewPCG(3, 3)).ExpFloat64)}
	for _, limit := range []float64{0, 1e-4, 0.05, 0.9, 1} {
		p := chance(20, limit, static.Item{Value: 1, Weight: weight, MaxCount: new(50)})
		first := must(must(forecast.Fit(p, nil)).Calibrated(t.Context()))
		second := must(must(forecast.Fit(p, nil)).Calibrated(t.Context()))
		if !reflect.DeepEqual(first, second) || first.Validate() != nil || first.MaxOverflowProbability > limit {
			t.Errorf("the limit %g became %g and %g", limit, first.MaxOverflowProbability, second.MaxOverflowProbability)
		}
	}
}

func BenchmarkForecastFromALongLog(b *testing.B) {
	random := rand.New(rand.NewPCG(4, 4))
	log, p := &forecast.Log{}, chance(5000, 0.05)
	for i := range 100_000 {
		estimate := 1 + 9*random.Float64()
		log.Events = append(log.Events, forecast.Event{Kind: i % 50, Weight: estimate * random.ExpFloat64(), Estimate: estimate})
	}
	var counts []int
	for i := range 1000 {
		log.Items = append(log.Items, forecast.Source{Kind: i % 50, Estimate: 1 + 9*random.Float64()})
		p.Items, counts = append(p.Items, static.Item{Value: 1}), append(counts, 1)
	}
	for b.Loop() {
		must(must(forecast.Fit(p, log)).Forecast(b.Context(), counts))
	}
}
