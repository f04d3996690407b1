package sequential_test

import (
	"math"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sequential"
)

const roundingMargin = 1e-11

func overflowCost(p sequential.Problem, held float64) float64 {
	if held <= p.Capacity+roundingMargin {
		return 0
	}
	return p.OverflowPenalty + p.OverflowCost*(held-p.Capacity)
}

// outcomes lists an empirical weight or a constant. For a uniform one it gives the midpoints of equal parts.
func outcomes(d dist.Dist) []float64 {
	switch d := d.(type) {
	case dist.Empirical:
		return d.Samples
	case dist.Uniform:
		const parts = 200_000
		points := make([]float64, parts)
		for k := range points {
			points[k] = d.Min + (d.Max-d.Min)*(float64(k)+0.5)/parts
		}
		return points
	}
	return []float64{float64(d.(dist.Constant))}
}

// bruteForce walks every outcome. It follows the bands, or makes the best choices if they are nil.
func bruteForce(p sequential.Problem, take [][]sequential.Band, first int, held float64) float64 {
	weights := make([][]float64, len(p.Items))
	for i, item := range p.Items {
		weights[i] = outcomes(item.Weight)
	}
	var worth func(i int, held float64) float64
	worth = func(i int, held float64) float64 {
		if i == len(p.Items) {
			return -overflowCost(p, held)
		}
		skip := worth(i+1, held)
		total := 0.0
		for _, weight := range weights[i] {
			value := p.Items[i].Value + worth(i+1, held+weight)
			if take != nil && !inBands(take[i], held, weight) {
				value = skip
			}
			if take == nil && p.Reveal == sequential.Before {
				value = max(value, skip)
			}
			total += value
		}
		mean := total / float64(len(weights[i]))
		if take == nil {
			return max(mean, skip)
		}
		return mean
	}
	return worth(first, held)
}

func inBands(bands []sequential.Band, held, weight float64) bool {
	for _, b := range bands {
		if held > b.Above+roundingMargin && held <= b.UpTo+roundingMargin && weight <= b.MaxWeight+roundingMargin {
			return true
		}
	}
	return false
}

// randomProblem has a few items with a few outcomes each, whose weights come from draw.
func randomProblem(rng *rand.Rand, draw func() float64) sequential.Problem {
	p := sequential.Problem{
		Capacity:        draw() * float64(rng.IntN(4)),
		OverflowCost:    float64(rng.IntN(3)) * rng.Float64(),
		OverflowPenalty: float64(rng.IntN(3)) * 4,
		Reveal:          sequential.Reveal(rng.IntN(2)),
	}
	for range 1 + rng.IntN(4) {
		samples := make([]float64, 1+rng.IntN(3))
		for k := range samples {
			samples[k] = draw()
		}
		p.Items = append(p.Items, sequential.Item{Value: 8 * rng.Float64(), Weight: dist.Empirical{Samples: samples}})
	}
	return p
}

func randomBands(rng *rand.Rand, p sequential.Problem, draw func() float64) [][]sequential.Band {
	take := make([][]sequential.Band, len(p.Items))
	for i := range take {
		edge := draw()
		take[i] = []sequential.Band{
			{Above: math.Inf(-1), UpTo: edge, MaxWeight: math.Inf(1)},
			{Above: edge + float64(rng.IntN(2))*draw(), UpTo: math.Inf(1), MaxWeight: math.Inf(1)},
		}
		if p.Reveal == sequential.Before {
			take[i][rng.IntN(2)].MaxWeight = draw()
		}
	}
	return take
}

// normalRisk returns the expected overflow cost of a normal load.
func normalRisk(p sequential.Problem, mean, sd float64) float64 {
	z := (p.Capacity - mean) / sd
	tail := math.Erfc(z/math.Sqrt2) / 2
	return p.OverflowPenalty*tail + p.OverflowCost*sd*(math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)-z*tail)
}
