package forecast

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/static"
)

// The random streams, one for each use.
const (
	forecastSeed = iota + 1
	limitSeed
	scenarioSeed
	meanErrorSeed
)

const (
	// A forecast draws about forecastWork weights, in fewestDraws to mostDraws loads.
	forecastWork           = 10_000_000
	fewestDraws, mostDraws = 2_000, 50_000
	// mostCopiesDrawn is how many copies of an item are drawn. Their sum is stretched to the mean
	// and the variance of more.
	mostCopiesDrawn = 64
	// scenarioCost is the work of a weight in a scenario, in independent weights.
	scenarioCost = 40
)

// Forecast is how a load is expected to do on new events.
type Forecast struct {
	OverflowProbability float64
	Value               float64 // the objective of the problem's model

	// SamplingError is the standard error that simulation adds to OverflowProbability.
	// It says nothing of how well the model fits.
	SamplingError float64
}

// Forecast scores a load on new events, by simulation. It includes the error in a kind's mean that
// its items share, unless the problem has a Correlation. It ignores how the load was chosen.
func (m *Model) Forecast(ctx context.Context, counts []int) (Forecast, error) {
	p := m.problem
	if err := m.checkCounts(counts); err != nil {
		return Forecast{}, err
	}
	if err := ctx.Err(); err != nil {
		return Forecast{}, err
	}
	if p.Correlation != nil {
		e, err := static.Evaluate(ctx, m.predictive(), counts)
		return Forecast{OverflowProbability: e.OverflowProbability, Value: e.Value}, err
	}
	excesses := m.excesses(counts, m.forecastDraws(counts), true, stream.New(forecastSeed, 0))
	return m.score(counts, excesses), nil
}

func (m *Model) checkCounts(counts []int) error {
	if len(counts) != len(m.items) {
		return check.Invalid("counts", "has %d entries for %d items", len(counts), len(m.items))
	}
	for i, count := range counts {
		if count < 0 {
			return check.Invalid("counts", "item %d has %d, below 0", i+1, count)
		}
	}
	return nil
}

// tie returns the greatest excess that is no overflow, since a load that fits exactly may be
// rounded above.
func (m *Model) tie() float64 { return 1e-12 * m.problem.Capacity.Moments().Mean }

// share returns the share of the draws that overflow, and its standard error.
func share(overflows, draws int) (risk, samplingError float64) {
	risk = float64(overflows) / float64(draws)
	return risk, math.Sqrt(risk * (1 - risk) / float64(draws))
}

// score sums up draws of a load's weight less the capacity.
func (m *Model) score(counts []int, excesses []float64) Forecast {
	p, draws, tie := m.problem, len(excesses), m.tie()
	overflows, overrun := 0, 0.0
	for _, excess := range excesses {
		if excess > tie {
			overflows++
			overrun += excess
		}
	}
	risk, samplingError := share(overflows, draws)
	f := Forecast{OverflowProbability: risk, SamplingError: samplingError}
	for i, count := range counts {
		f.Value += float64(count) * p.Items[i].Value
	}
	switch p.Model {
	case static.Broken:
		f.Value *= 1 - risk
	case static.Recourse:
		f.Value -= p.OverflowPenalty*risk + p.OverflowCost*overrun/float64(draws)
	}
	return f
}

func (m *Model) forecastDraws(counts []int) int { return drawsFor(m.workOfDraw(counts)) }

func drawsFor(workOfDraw int) int { return min(max(forecastWork/workOfDraw, fewestDraws), mostDraws) }

// workOfDraw returns about how many independent weights one draw of a load costs.
func (m *Model) workOfDraw(counts []int) int {
	work := 1
	for _, count := range counts {
		work += min(count, mostCopiesDrawn)
	}
	if m.joint != nil {
		work *= scenarioCost
	}
	return work
}

// excesses returns draws of a load's weight less the capacity. If uncertainMeans is set, the items
// of a group share an error in its mean.
func (m *Model) excesses(counts []int, draws int, uncertainMeans bool, random *stream.Stream) []float64 {
	if !uncertainMeans {
		return m.excessesWith(counts, draws, nil, random)
	}
	return m.excessesWith(counts, draws, func(int) *stream.Stream { return random }, random)
}

// excessesWith draws the errors in each group's mean from meanErrors, unless that is nil.
func (m *Model) excessesWith(
	counts []int, draws int, meanErrors func(group int) *stream.Stream, random *stream.Stream,
) []float64 {
	totals := make([]float64, draws)
	for d := range totals {
		totals[d] = -m.problem.Capacity.Rand(random.Rand)
	}
	if m.joint != nil {
		column := m.columnSampler(draws, random)
		for i, count := range counts {
			if count > 0 {
				addScaled(totals, float64(count), column(i), 0)
			}
		}
		return totals
	}
	taken := make([][]int, len(m.groups))
	for i, count := range counts {
		switch item := m.items[i]; {
		case count == 0:
		case item.group == stated:
			weight := m.problem.Items[i].Weight
			drawn, stretch, rest := copiesToDraw(count)
			rest *= weight.Moments().Mean
			for d := range totals {
				totals[d] += rest
				for range drawn {
					totals[d] += stretch * weight.Rand(random.Rand)
				}
			}
		default:
			taken[item.group] = append(taken[item.group], i)
		}
	}
	sums := make([]float64, draws)
	for k, g := range m.groups {
		if taken[k] == nil {
			continue
		}
		clear(sums)
		var shifts, scales, offsets float64
		for _, i := range taken[k] {
			item, count := m.items[i], float64(counts[i])
			scale := g.scale(item.estimate)
			g.addCopies(sums, counts[i], scale, random)
			shifts += count * item.shift
			scales += count * scale
			offsets += count * scale * g.offset(item.estimate)
		}
		if meanErrors != nil {
			errors := meanErrors(k)
			deviation := math.Sqrt(g.sharedVariance(offsets / scales))
			for d := range sums {
				sums[d] *= math.Exp(deviation * errors.Rand.NormFloat64())
			}
		}
		addScaled(totals, 1, sums, shifts)
	}
	return totals
}

// copiesToDraw says how to draw the sum of count copies: as stretch times the sum of so many drawn
// ones, plus rest times the mean.
func copiesToDraw(count int) (drawn int, stretch, rest float64) {
	drawn = min(count, mostCopiesDrawn)
	stretch = math.Sqrt(float64(count) / float64(drawn))
	return drawn, stretch, float64(count) - stretch*float64(drawn)
}

// addCopies adds to each sum the weight of new events of one scale.
func (g *group) addCopies(sums []float64, count int, scale float64, random *stream.Stream) {
	drawn, stretch, rest := copiesToDraw(count)
	for d := range sums {
		ratios := 0.0
		for range drawn {
			ratios += g.table.draw(random)
		}
		sums[d] += scale * (stretch*ratios + rest*g.meanRatio)
	}
}

func addScaled(totals []float64, factor float64, terms []float64, constant float64) {
	for d, term := range terms {
		totals[d] += factor*term + constant
	}
}
