package forecast

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/static"
)

const (
	// Limit draws about limitWork weights, for fewestLogs to mostLogs logs.
	limitWork            = 40_000_000
	fewestLogs, mostLogs = 16, 100
	// drawsPerLog is how often the load of each log is weighed.
	drawsPerLog = 1000
	// rowCost is the work of drawing and fitting one row, in drawn weights.
	rowCost = 40
)

// Limit returns a limit for loads that are chosen on the Weights, at which their risk on new
// events is on average the problem's MaxOverflowProbability. It is never above that.
//
// It takes the model for the truth, draws logs from it, fits each, chooses a load, and compares
// the risk that the fit claims with the true one. The choice is greedy, and ignores correlations
// and all rules but the supplies and the least counts.
func (m *Model) Limit(ctx context.Context) (float64, error) {
	return m.limit(ctx, limitWork, func(fit *Model, _ *stream.Stream) []int { return fit.greedyLoad(1) })
}

// chooser returns a load like one that a search would choose on a fitted model.
type chooser func(fit *Model, random *stream.Stream) []int

// limit draws about so many weights.
func (m *Model) limit(ctx context.Context, weights int, choose chooser) (float64, error) {
	target := m.problem.MaxOverflowProbability
	if target == 0 || target == 1 {
		return target, nil
	}
	usual := choose(m, stream.New(forecastSeed, 0))
	work := 2*drawsPerLog*m.workOfDraw(usual) + rowCost*m.rows()
	logs := min(max(weights/work, fewestLogs), mostLogs)

	// risks[k] is the true risk at the capacity where the fit claims (k + 1)/(drawsPerLog + 1).
	risks := make([]float64, drawsPerLog)
	fitted := 0
	for number := range logs {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		random := stream.New(limitSeed, uint64(number))
		fit, err := m.refitted(random)
		if err != nil {
			continue // nearly all zeros; nobody could have planned from that log
		}
		fitted++
		counts := choose(fit, random)
		claimed := fit.excesses(counts, drawsPerLog, false, random)
		addRisks(risks, claimed, m.excesses(counts, drawsPerLog, false, random))
	}
	for k := range risks {
		risks[k] /= float64(max(fitted, 1))
	}
	return min(claimFor(risks, target), m.limitForSharedError(usual), target), nil
}

// limitForSharedError returns the limit at which a load's Forecast meets the problem's limit.
// The Weights are independent, so they lack the error in a mean that the forecast has.
func (m *Model) limitForSharedError(counts []int) float64 {
	draws := m.forecastDraws(counts)
	claimed := m.excesses(counts, draws, false, stream.New(forecastSeed, 0))
	risks := make([]float64, draws)
	addRisks(risks, claimed, m.excesses(counts, draws, true, stream.New(forecastSeed, 0)))
	return claimFor(risks, m.problem.MaxOverflowProbability)
}

// addRisks adds to risks[k] the share of the actual draws that exceed all claimed ones but k.
// It sorts both.
func addRisks(risks, claimed, actual []float64) {
	slices.Sort(claimed)
	slices.Sort(actual)
	last, above := len(risks)-1, 0
	for k := range risks {
		for above <= last && actual[last-above] > claimed[last-k] {
			above++
		}
		risks[k] += float64(above) / float64(len(risks))
	}
}

// claimFor returns the greatest claimed risk whose true risk is within the target.
func claimFor(risks []float64, target float64) float64 {
	const fewestOverflows, leastClaim = 5, 1e-12
	claim := func(k int) float64 { return float64(k+1) / float64(len(risks)+1) }
	k := sort.Search(len(risks), func(k int) bool { return risks[k] > target }) - 1
	if k >= fewestOverflows {
		return claim(k)
	}
	// Too few draws reach so far. Keep the ratio of the normal quantiles where enough of them do.
	const highestRisk = 0.4 // the ratio has no meaning from the median on
	known := min(risks[fewestOverflows], highestRisk)
	if known <= claim(fewestOverflows) {
		return target
	}
	z := normalQuantile(min(target, known)) * normalQuantile(claim(fewestOverflows)) / normalQuantile(known)
	return max(math.Erfc(-z/math.Sqrt2)/2, leastClaim)
}

// greedyLoad returns a load like the one that a search would choose. It takes the items by value
// for each unit of mean and margin, while mean + z·deviation is within the capacity. For more
// knapsacks than one it returns what they hold together, each with a margin of its own.
func (m *Model) greedyLoad(knapsacks float64) []int {
	p := m.problem
	capacity := p.Capacity.Moments().Mean
	z := -normalQuantile(min(max(p.MaxOverflowProbability, 1e-9), 0.5))
	means, variances := m.cappedMoments(capacity)
	capacity, z = capacity*knapsacks, z*math.Sqrt(knapsacks)
	counts := make([]int, len(p.Items))
	price := 0.0  // of a unit of variance, in weight
	for range 2 { // the first load gives the price for the second
		costs := make([]float64, len(p.Items))
		var mean, variance float64
		clear(counts)
		copy(counts, p.Rules.MinCounts)
		for i, item := range p.Items {
			costs[i] = -item.Value / (means[i] + price*variances[i])
			mean += float64(counts[i]) * means[i]
			variance += float64(counts[i]) * variances[i]
		}
		for _, i := range ascending(costs) {
			if p.Items[i].Value <= 0 {
				continue
			}
			more := sort.Search(m.supply(i)-counts[i], func(k int) bool {
				copies := float64(k + 1)
				return mean+copies*means[i]+z*math.Sqrt(variance+copies*variances[i]) > capacity
			})
			if mean == 0 && counts[i] < m.supply(i) {
				more = max(more, 1) // an empty load would show nothing
			}
			counts[i] += more
			mean += float64(more) * means[i]
			variance += float64(more) * variances[i]
		}
		if variance > 0 {
			price = z / (2 * math.Sqrt(variance))
		}
	}
	return counts
}

func (m *Model) supply(item int) int {
	if most := m.problem.Items[item].MaxCount; most != nil {
		return *most
	}
	if m.problem.Dependent() {
		return 1
	}
	return static.MaxCopies
}

// cappedMoments returns each weight's mean and variance. Observed weights count up to the
// capacity, since it does not matter by how much one alone overflows.
func (m *Model) cappedMoments(capacity float64) (means, variances []float64) {
	for i, item := range m.items {
		if item.group == stated {
			moments := m.problem.Items[i].Weight.Moments()
			means, variances = append(means, moments.Mean), append(variances, moments.Variance)
			continue
		}
		g := m.groups[item.group]
		scale := g.scale(item.estimate)
		var mean, square float64
		for _, ratio := range g.ratios {
			weight := min(scale*ratio.At+item.shift, capacity)
			mean += ratio.Prob * weight
			square += ratio.Prob * weight * weight
		}
		means, variances = append(means, mean), append(variances, max(square-mean*mean, 0))
	}
	return means, variances
}
