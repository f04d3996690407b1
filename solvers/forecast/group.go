package forecast

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/atom"
	"github.com/stochknap/skp/solvers/internal/check"
)

const (
	// priorRows is the weight, in rows, of all groups in one group's variance and share of zeros.
	priorRows = 3
	// shapeRows is their weight in the shape of its distribution, which takes more rows to learn.
	shapeRows = 30
	// reach is by how many deviations a new event may exceed the greatest residual of any group.
	reach = 2
)

// group holds the events that some items resemble. A new one weighs scale(estimate) times a ratio.
type group struct {
	events []Event

	// Of the events with a positive weight, with x = log estimate and y = log (weight ÷ estimate):
	xs, residuals   []float64
	meanX, meanY    float64
	leastX, mostX   float64
	squares         float64 // of the residuals
	slope, slopeVar float64 // of y on x

	variance  float64 // of y
	drift     float64 // the variance of a bias in y that new events share
	zeroShare float64
	ratios    []atom.Atom
	meanRatio float64
	table     aliasTable // of the ratios
}

// logEstimate counts a missing estimate as 1, which leaves the weight as it is.
func logEstimate(estimate float64) float64 {
	if estimate == 0 {
		return 0
	}
	return math.Log(estimate)
}

// offset returns how far an estimate lies from the group's. The slope is not carried beyond the
// estimates that were seen.
func (g *group) offset(estimate float64) float64 {
	return min(max(logEstimate(estimate), g.leastX), g.mostX) - g.meanX
}

// scale returns the geometric mean of the positive weights that have an estimate.
func (g *group) scale(estimate float64) float64 {
	return math.Exp(logEstimate(estimate) + g.meanY + g.slope*g.offset(estimate))
}

// sharedVariance returns the variance of the error in the logarithm of the mean weight.
func (g *group) sharedVariance(offset float64) float64 {
	if len(g.residuals) == 0 {
		return 0
	}
	sampling := (g.variance + g.zeroShare) / float64(len(g.residuals))
	return sampling + offset*offset*g.slopeVar + g.drift
}

// driftVariance returns the variance of a bias that neighbouring estimates share, as when a team
// is too hopeful for a while. It is that of the means of runs of rows, less what chance explains.
func (g *group) driftVariance() float64 {
	const runRows, fewestRuns = 10, 3
	const mostShare = 0.25 // of the variance; more suggests a log that is sorted by weight
	runs := len(g.residuals) / runRows
	if runs < fewestRuns || g.events[0].Estimate == 0 {
		return 0
	}
	means := make([]float64, runs)
	for r := range means {
		means[r] = mean(g.residuals[r*runRows : (r+1)*runRows])
	}
	subtractMean(means)
	between := meanSquare(means) * float64(runs) / float64(runs-1)
	drift := (runRows*between - g.variance) / (runRows - 1)
	// The log's own mean has the bias of its runs too.
	return min(max(drift, 0), mostShare*g.variance) * (1 + 1/float64(runs))
}

// fitGroups fits groups of which only the events are set.
func fitGroups(groups []*group) error {
	var rows, positive, freedom float64
	for _, g := range groups {
		g.centre()
		rows += float64(len(g.events))
		positive += float64(len(g.residuals))
		freedom += float64(max(len(g.residuals)-1, 0))
	}
	if freedom == 0 && positive > 0 {
		return check.Invalid("weight", "has too few observations to show how much new ones vary")
	}
	pooledVariance := removeSlope(groups, max(freedom, 1))
	var standardised []float64
	greatest := 0.0
	for _, g := range groups {
		n, all := float64(len(g.residuals)), float64(len(g.events))
		g.variance = (g.squares + priorRows*pooledVariance) / (max(n-1, 0) + priorRows)
		g.zeroShare = (all - n + priorRows*(1-positive/rows)) / (all + priorRows)
		g.drift = g.driftVariance()
		if n < 2 {
			continue
		}
		for i, inSample := range g.residuals {
			// A row is judged by the mean and variance of the others, as a new event would be.
			leftOut := inSample * n / (n - 1)
			squares := max(g.squares-inSample*leftOut, 0)
			variance := (squares + priorRows*pooledVariance) / (n - 2 + priorRows)
			g.residuals[i] = leftOut
			greatest = max(greatest, leftOut)
			standardised = append(standardised, leftOut/max(math.Sqrt(variance), 1e-9))
		}
	}
	pooled := withTail(standardised)
	for _, g := range groups {
		g.predict(pooled, greatest)
	}
	return nil
}

// centre takes the logarithms, and subtracts their means.
func (g *group) centre() {
	for _, event := range g.events {
		if event.Weight > 0 {
			x := logEstimate(event.Estimate)
			g.xs = append(g.xs, x)
			g.residuals = append(g.residuals, math.Log(event.Weight)-x)
		}
	}
	if len(g.xs) == 0 {
		return
	}
	g.leastX, g.mostX = slices.Min(g.xs), slices.Max(g.xs)
	g.meanX, g.meanY = subtractMean(g.xs), subtractMean(g.residuals)
}

func subtractMean(values []float64) float64 {
	average := mean(values)
	for i := range values {
		values[i] -= average
	}
	return average
}

func mean(values []float64) float64 {
	sum := 0.0
	for _, x := range values {
		sum += x - values[0] // so that equal values give their mean exactly
	}
	return values[0] + sum/float64(len(values))
}

// withTail returns the distribution of a new error. It exceeds all n earlier ones with the
// probability 1/(n + 1), and then by an exponential amount with the mean excess of the top √n.
func withTail(errors []float64) []atom.Atom {
	const tailAtoms = 6
	if len(errors) == 0 {
		return nil
	}
	slices.Sort(errors)
	n := len(errors)
	top := int(math.Sqrt(float64(n)))
	excess := mean(errors[n-top:]) - errors[n-top-1]
	left := 1 / float64(n+1)
	atoms := equallyLikely(errors, 1-left)
	for i := range tailAtoms {
		share := left / 2
		if i == tailAtoms-1 {
			share = left
		}
		left -= share
		at := errors[n-1] + excess*math.Ln2*(float64(i)+0.5)
		atoms = append(atoms, atom.Atom{At: at, Prob: share})
	}
	return atoms
}

// predict sets the distribution of the ratio: a mixture of zero, the group's own residuals, and
// the pooled errors at the group's deviation. With many rows, its own prevail.
func (g *group) predict(pooled []atom.Atom, greatestResidual float64) {
	n := float64(len(g.residuals))
	if n == 0 {
		g.zeroShare = 1
	} else {
		own := (1 - g.zeroShare) * (n - 1) / (n - 1 + shapeRows)
		borrowed := 1 - g.zeroShare - own
		deviation := math.Sqrt(g.variance)
		g.ratios = equallyLikely(g.residuals, own)
		for _, a := range pooled {
			at := min(a.At*deviation, greatestResidual+reach*deviation)
			g.ratios = append(g.ratios, atom.Atom{At: at, Prob: borrowed * a.Prob})
		}
	}
	const largestLog = 100 // keeps sums of squares finite, whatever the rows
	for i, a := range g.ratios {
		g.ratios[i].At = math.Exp(min(a.At, largestLog))
		g.meanRatio += a.Prob * g.ratios[i].At
	}
	if g.zeroShare > 0 {
		g.ratios = append(g.ratios, atom.Atom{Prob: g.zeroShare})
	}
	g.table = newAliasTable(g.ratios)
}
