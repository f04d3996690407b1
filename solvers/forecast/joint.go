package forecast

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/atom"
	"github.com/stochknap/skp/solvers/internal/stream"
)

// noiseRows is how many rows are mixed into noise that has the correlations of the scenarios.
const noiseRows = 4

// joint says how the columns of scenarios move together. A new scenario is one of the rows in
// normal scores, blurred by noise so that a load cannot profit from the flukes of that row.
type joint struct {
	scores      [][]float64 // by item and row, with mean 0 and variance 1
	correlation float64     // the mean over all pairs of items, but at least 0
}

// withScenarios fits a model that has no groups yet, with a group for each column.
func (m *Model) withScenarios(rows [][]float64) (*Model, error) {
	m.joint = &joint{}
	m.items = make([]member, len(m.problem.Items))
	sums := make([]float64, len(rows))
	for i := range m.items {
		events, column := make([]Event, len(rows)), make([]float64, len(rows))
		for r, row := range rows {
			events[r].Weight, column[r] = row[i], row[i]
		}
		m.items[i].group = m.addGroup(events)
		scores := normalScores(column)
		m.joint.scores = append(m.joint.scores, scores)
		for r, score := range scores {
			sums[r] += score
		}
	}
	// The variance of a sum of d scores is d + d(d − 1)ρ.
	if d := float64(len(m.items)); d > 1 {
		m.joint.correlation = min(max((meanSquare(sums)-d)/(d*(d-1)), 0), 1)
	}
	return m, fitGroups(m.groups)
}

func meanSquare(values []float64) float64 {
	sum := 0.0
	for _, x := range values {
		sum += x * x
	}
	return sum / float64(len(values))
}

// normalQuantile returns Φ⁻¹(p).
func normalQuantile(p float64) float64 { return math.Sqrt2 * math.Erfinv(2*p-1) }

// ascending returns the indices of the values, from that of the least on.
func ascending(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	return order
}

// normalScores returns the standardised normal quantile of each value's rank. Ties share theirs.
func normalScores(values []float64) []float64 {
	order := ascending(values)
	scores := make([]float64, len(values))
	for from, to := 0, 0; from < len(order); from = to {
		for to < len(order) && values[order[to]] == values[order[from]] {
			to++
		}
		score := normalQuantile(float64(from+to) / float64(2*len(order)))
		for _, r := range order[from:to] {
			scores[r] = score
		}
	}
	subtractMean(scores)
	deviation := cmp.Or(math.Sqrt(meanSquare(scores)), 1)
	for r := range scores {
		scores[r] /= deviation
	}
	return scores
}

// columnSampler returns a function that gives an item's weights in so many new scenarios.
func (m *Model) columnSampler(draws int, random *stream.Stream) func(item int) []float64 {
	rows, items := len(m.groups[0].events), float64(len(m.items))
	// The noise has Silverman's share of the variance. With few rows for each item their
	// correlations are mostly flukes, so a part of it has only the mean correlation.
	noise := math.Pow(float64(rows), -2/(items+4))
	plain := noise * items / (items + float64(rows))
	ofRow, ofNoiseRow := math.Sqrt(1-noise), math.Sqrt((noise-plain)/noiseRows)
	ofCommon, ofOwn := math.Sqrt(plain*m.joint.correlation), math.Sqrt(plain*(1-m.joint.correlation))

	mixed := make([][1 + noiseRows]int, draws)
	common := make([]float64, draws)
	for d := range mixed {
		for k := range mixed[d] {
			mixed[d][k] = random.Rand.IntN(rows)
		}
		common[d] = ofCommon * random.Rand.NormFloat64()
	}
	return func(item int) []float64 {
		scores, column := m.joint.scores[item], make([]float64, draws)
		for d, from := range mixed {
			column[d] = ofRow*scores[from[0]] + common[d] + ofOwn*random.Rand.NormFloat64()
			for _, r := range from[1:] {
				column[d] += ofNoiseRow * scores[r]
			}
		}
		m.groups[item].replaceByQuantiles(column, random.Rand.Float64())
		return column
	}
}

// replaceByQuantiles gives the value of rank k among n the group's quantile at (k + offset)/n.
func (g *group) replaceByQuantiles(values []float64, offset float64) {
	atoms := slices.Clone(g.ratios)
	slices.SortFunc(atoms, func(a, b atom.Atom) int { return cmp.Compare(a.At, b.At) })
	scale, below := g.scale(0), 0.0
	for rank, i := range ascending(values) {
		level := (float64(rank) + offset) / float64(len(values))
		for len(atoms) > 1 && below+atoms[0].Prob <= level {
			below, atoms = below+atoms[0].Prob, atoms[1:]
		}
		values[i] = scale * atoms[0].At
	}
}

// drawScenarios returns new scenarios, by row and item.
func (m *Model) drawScenarios(draws int, random *stream.Stream) [][]float64 {
	rows := make([][]float64, draws)
	for r := range rows {
		rows[r] = make([]float64, len(m.items))
	}
	column := m.columnSampler(draws, random)
	for i := range m.items {
		for r, weight := range column(i) {
			rows[r][i] = weight
		}
	}
	return rows
}
