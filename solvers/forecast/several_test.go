package forecast_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/forecast"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

func forecastOfPlan(t *testing.T, p multiple.Problem, plan multiple.Plan) forecast.PlanForecast {
	t.Helper()
	fit, err := forecast.FitSeveral(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	f, err := fit.Forecast(t.Context(), plan)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestKnapsacksWithStatedWeightsOverflowIndependently(t *testing.T) {
	p := multiple.Problem{
		Model:     static.Broken,
		Knapsacks: []multiple.Knapsack{{Capacity: 1, Cost: 2}, {Capacity: 2}},
		Items:     []multiple.Item{{Value: 10, Weight: dist.Exponential{Mean: 1}}},
	}
	f := forecastOfPlan(t, p, multiple.Plan{{Counts: []int{1}}, {Knapsack: 1, Counts: []int{1}}})
	first, second := math.Exp(-1), math.Exp(-2)
	for name, pair := range map[string][2]float64{
		"first":  {f.Loads[0].OverflowProbability, first},
		"second": {f.Loads[1].OverflowProbability, second},
		"any":    {f.OverflowProbability, 1 - (1-first)*(1-second)},
		"value":  {f.Value / 10, 2 - first - second - 0.2},
	} {
		if math.Abs(pair[0]-pair[1]) > 0.01 {
			t.Errorf("%s is %g, want %g", name, pair[0], pair[1])
		}
	}
}

func TestKnapsacksShareTheErrorInAMean(t *testing.T) {
	p := multiple.Problem{
		Model:     static.Broken,
		Knapsacks: []multiple.Knapsack{{Capacity: 450, Count: new(2)}},
		Items:     []multiple.Item{{Value: 1, Weight: dist.Empirical{Samples: []float64{8, 9, 11, 12}}}},
	}
	f := forecastOfPlan(t, p, multiple.Plan{{Counts: []int{42}}, {Counts: []int{42}}})
	ifIndependent := 1 - math.Pow(1-f.Loads[0].OverflowProbability, 2)
	if f.OverflowProbability > ifIndependent-0.05 {
		t.Errorf("any overflows with %g, and independent ones with %g", f.OverflowProbability, ifIndependent)
	}
}

// The truth is normal, so each load's true risk has a closed form.
func TestCalibratedKnapsacksKeepTheirLimitOnAverage(t *testing.T) {
	const kinds, rows, items, limit, spread = 8, 15, 80, 0.1, 0.25
	meanOf := func(item int) float64 { return 40 + 12*float64(item%kinds) }
	trueRisk := func(p multiple.Problem) (risk float64) {
		s, err := multiple.LocalSearch(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		for _, l := range s.Plan {
			room, variance := p.Knapsacks[l.Knapsack].Capacity, 0.0
			for i, count := range l.Counts {
				room -= float64(count) * meanOf(i)
				variance += float64(count) * math.Pow(spread*meanOf(i), 2)
			}
			risk += math.Erfc(room/math.Sqrt(2*variance)) / 2 / float64(len(s.Plan))
		}
		return risk
	}
	logs := soak.Rounds(3)
	var plain, calibrated float64
	for round := range logs {
		random := rand.New(rand.NewPCG(1, uint64(round)))
		p := multiple.Problem{Model: static.Chance, Knapsacks: []multiple.Knapsack{
			{Capacity: 480, Count: new(6), MaxOverflowProbability: limit},
			{Capacity: 270, Count: new(4), MaxOverflowProbability: limit},
		}}
		samples := make([][]float64, kinds)
		for n := range kinds * rows {
			weight := math.Round(meanOf(n) * (1 + spread*random.NormFloat64()))
			samples[n%kinds] = append(samples[n%kinds], max(weight, 1))
		}
		for i := range items {
			p.Items = append(p.Items, multiple.Item{
				Value: meanOf(i) * (0.8 + 0.4*random.Float64()), MaxCount: new(1),
				Weight: dist.Empirical{Samples: samples[i%kinds]},
			})
		}
		fit, err := forecast.FitSeveral(p, nil)
		if err != nil {
			t.Fatal(err)
		}
		posed, err := fit.Calibrated(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		plain += trueRisk(p) / float64(logs)
		calibrated += trueRisk(posed) / float64(logs)
	}
	t.Logf("over %d logs, the true risk is %.4f, and %.4f with calibration", logs, plain, calibrated)
	if plain <= limit || calibrated > 1.2*limit || calibrated < 0.3*limit {
		t.Errorf("the true risk is %g, and %g with calibration; the limit is %g", plain, calibrated, limit)
	}
}
