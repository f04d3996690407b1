package relax

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/internal/correlation"
	"github.com/stochknap/skp/solvers/internal/load"
)

// singles are single items, with the risk and the deviation of any set of them by definition.
type singles struct {
	bounder Bounder
	truth   func(counts []float64) (risk, sd float64)
}

func randomCorrelated(rng *rand.Rand, means []float64, capacity float64, price Price) singles {
	factors := 1 + rng.IntN(len(means)+2)
	lean := float64(rng.IntN(3))
	var sds []float64
	var directions, rows [][]float64
	for _, mean := range means {
		direction := make([]float64, factors)
		for k := range direction {
			direction[k] = lean + rng.NormFloat64()
		}
		floats.Scale(1/floats.Norm(direction, 2), direction)
		directions = append(directions, direction)
		sds = append(sds, mean*rng.Float64()*float64(min(rng.IntN(6), 1))/2)
	}
	for _, a := range directions {
		var row []float64
		for _, b := range directions {
			row = append(row, floats.Dot(a, b))
		}
		rows = append(rows, row)
	}
	truth := func(counts []float64) (risk, sd float64) {
		total := make([]float64, factors)
		for i, count := range counts {
			floats.AddScaled(total, count*sds[i], directions[i])
		}
		sd = floats.Norm(total, 2)
		room := capacity - floats.Dot(counts, means)
		z := room / sd
		over := math.Erfc(z/math.Sqrt2) / 2
		return price.Penalty*over + price.Cost*(sd*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)-room*over), sd
	}
	return singles{NewCorrelated(context.Background(), means, sds, correlation.New(rows), capacity, price), truth}
}

func randomJoint(rng *rand.Rand, means []float64, capacity float64, price Price) singles {
	rows := 1 + rng.IntN(20)
	spread := rng.Float64()
	columns := make([][]float64, len(means))
	for i, mean := range means {
		for range rows {
			columns[i] = append(columns[i], mean*math.Exp(spread*rng.NormFloat64()))
		}
	}
	truth := func(counts []float64) (risk, sd float64) {
		for row := range rows {
			excess := -capacity
			for i, count := range counts {
				excess += count * columns[i][row]
			}
			if excess > 0 {
				risk += (price.Penalty + price.Cost*excess) / float64(rows)
			}
		}
		return risk, 0
	}
	return singles{NewJoint(means, columns, capacity, price), truth}
}

// regionAround returns a random region that holds the counts, whose deviation is sd.
func regionAround(rng *rand.Rand, counts []float64, features []Point, sd float64) *Region {
	var region Region
	var at Point
	for i, count := range counts {
		at.Add(count, &features[i])
		if rng.IntN(3) > 0 {
			region.Free = append(region.Free, Span{Type: int32(i), Hi: 1})
		} else if count > 0 {
			region.Base = append(region.Base, load.Term{Type: i, Count: 1})
			region.Origin.Add(1, &features[i])
		}
	}
	width := math.Pow(10, -3*rng.Float64())
	for f, x := range at {
		region.Min[f] = x - math.Abs(x)*width*rng.Float64()
		region.Max[f] = x + math.Abs(x)*width*rng.Float64()
	}
	if rng.IntN(2) == 0 {
		region.Deviation = Deviation{Lo: sd * (1 - width*rng.Float64()), Hi: sd * (1 + width*rng.Float64())}
	}
	return &region
}

// The count of sharp cuts makes sure that the test does not pass on cuts that say nothing.
func TestSeparatedCutsNeverExceedTheRisk(t *testing.T) {
	rounds := soak.Rounds(20_000)
	kinds := []func(*rand.Rand, []float64, float64, Price) singles{randomCorrelated, randomJoint}
	sharp := make([]int, len(kinds))
	for round := range rounds {
		rng := rand.New(rand.NewPCG(4, uint64(round)))
		scale := math.Pow(10, float64(rng.IntN(19)-9))
		means, counts := make([]float64, 1+rng.IntN(8)), []float64(nil)
		for i := range means {
			means[i] = scale * (0.1 + rng.Float64())
			counts = append(counts, float64(min(rng.IntN(3), 1)))
		}
		price := []Price{{Penalty: 1}, {Cost: 1 / scale}, {Penalty: 1, Cost: 1 / scale}, {Penalty: 1, Level: rng.Float64()}}[rng.IntN(4)]
		capacity := (floats.Dot(counts, means) + scale/10) * (0.6 + rng.Float64())
		items := kinds[round%2](rng, means, capacity, price)
		risk, sd := items.truth(counts)
		region := regionAround(rng, counts, items.bounder.Features(), sd)
		point := append([]float64(nil), counts...)
		away := math.Pow(10, -2*rng.Float64())
		for _, s := range region.Free {
			point[s.Type] = math.Abs(counts[s.Type] - away*rng.Float64())
		}
		items.bounder.Enter(region)
		cut := items.bounder.(Separator).Separate(point)
		height := cut.Const
		for j, s := range region.Free {
			height += cut.Slope[j] * counts[s.Type]
		}
		if price.Level > 0 { // the cut need only keep what is feasible
			if risk > price.Level {
				continue
			}
			risk = price.Level
		}
		if !(height <= risk+1e-10) {
			t.Fatalf("round %d: the cut is %v where the risk is %v", round, height, risk)
		}
		if risk > 0.05 && height > 0.95*risk {
			sharp[round%2]++
		}
	}
	if min(sharp[0], sharp[1]) < rounds/20 {
		t.Errorf("only %v of %d cuts were sharp", sharp, rounds)
	}
}

// Under static-broken the value is in proportion to 1 − risk, which here is one row in a million.
func TestJointCutAllowsForRoundingOverManyRows(t *testing.T) {
	const rows = 1_000_000
	column := slices.Repeat([]float64{2}, rows)
	column[0] = 0
	features := Point{Mean: floats.Sum(column) / rows}
	for name, region := range map[string]*Region{
		"taken": {Base: []load.Term{{Count: 1}}, Origin: features, Min: features, Max: features},
		"free":  {Free: []Span{{Hi: 1}}, Max: features},
	} {
		for _, capacity := range []float64{0, 1, 1.9, 1.99} {
			bounder := NewJoint([]float64{features[Mean]}, [][]float64{column}, capacity, Price{Penalty: 1})
			bounder.Enter(region)
			cut := bounder.(Separator).Separate([]float64{1})
			height := cut.Const + floats.Sum(cut.Slope)
			if risk := float64(rows-1) / rows; height > risk || height < 0.999*risk {
				t.Errorf("%s, capacity %v: the cut is %v where the risk is %v", name, capacity, height, risk)
			}
		}
	}
}
