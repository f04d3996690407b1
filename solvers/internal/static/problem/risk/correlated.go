package risk

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/correlation"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/relax"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/internal/total"
)

// Correlated is the risk of jointly normal weights, whose total is normal.
type Correlated struct {
	dependent
	matrix     *correlation.Matrix
	deviations []float64 // by item
	taken      []float64 // scratch: the deviations of a load's items, and 0 for the others
}

// NewCorrelated takes normal or constant weights, and a constant capacity.
func NewCorrelated(weights []dist.Dist, matrix *correlation.Matrix, capacity dist.Dist) *Correlated {
	r := &Correlated{matrix: matrix, taken: make([]float64, len(weights))}
	r.capacity = describe(capacity)
	for i, d := range weights {
		r.weights = append(r.weights, describe(d))
		r.deviations = append(r.deviations, math.Sqrt(r.weights[i].Variance))
	}
	return r
}

func (r *Correlated) Fork(int) Risk {
	fork := *r
	fork.taken = make([]float64, len(r.taken))
	return &fork
}

func (r *Correlated) Chain() ([]float64, float64, bool) { return r.matrix.Chain() }

// GreatestAdds holds unless some weights can cancel each other, which takes a negative correlation and a singular matrix.
func (r *Correlated) GreatestAdds() bool {
	for _, row := range r.matrix.Rows {
		for _, entry := range row {
			if entry < 0 {
				return r.matrix.Definite()
			}
		}
	}
	return true
}

// moments returns a total's mean and variance, and the most rounding in the variance. Both are 0 for a certain total.
func (r *Correlated) moments(terms []load.Term) (mean, variance, rounding float64) {
	const accurate = 1e-9 // a share of the variance whose rounding stays well inside the tolerance of an answer
	clear(r.taken)
	inStep := 0.0 // the deviation if all moved together
	for _, t := range terms {
		mean += r.weights[t.Type].Mean
		r.taken[t.Type] = r.deviations[t.Type]
		inStep += r.deviations[t.Type]
	}
	for _, t := range terms {
		variance += r.deviations[t.Type] * kernel.Dot(r.taken, r.matrix.Rows[t.Type])
	}
	rounding = relax.VarianceRounding(len(terms), inStep)
	if rounding > accurate*variance {
		variance, rounding = r.cancelledVariance(terms)
	}
	return mean, variance, rounding
}

// cancelledVariance is the variance of a load whose weights nearly cancel, and the most that the last bits of the data change it.
//
// The total is certain if no item has a covariance with it beyond rounding. The variance itself cannot tell:
// it is of second order, so a deviation of 1 is lost in it beside two of 1e8 that cancel.
func (r *Correlated) cancelledVariance(terms []load.Term) (variance, rounding float64) {
	random := slices.DeleteFunc(slices.Clone(terms), func(t load.Term) bool { return r.deviations[t.Type] == 0 })
	negligible := relax.VarianceRounding(len(random), 1) // so the bounds allow for a variance that counts as 0
	certain := true
	var sum numeric.Sum
	for _, t := range random {
		sd := r.deviations[t.Type]
		covariance, size, inexact := r.covariance(t.Type, random)
		certain = certain && covariance <= negligible*size
		sum.Add(sd * covariance)
		rounding += sd * (numeric.LastBit*(2*math.Abs(covariance)+inexact) + negligible*negligible*size)
	}
	if certain {
		return 0, 0
	}
	variance = sum.Value()
	if variance < 0 { // the matrix is semidefinite only up to rounding, which is then at least this much
		return 0, rounding - variance
	}
	return variance, rounding
}

// covariance returns that of an item with a total, for each unit of the item's deviation, rounded once.
// It also returns the sum of the sizes of its terms, and of those whose correlation is not 1 or −1 and so may have been rounded.
func (r *Correlated) covariance(i int, terms []load.Term) (covariance, size, inexact float64) {
	var sum numeric.Sum
	for _, t := range terms {
		entry, sd := r.matrix.Rows[i][t.Type], r.deviations[t.Type]
		product := float64(entry * sd) // the conversion keeps the compiler from fusing it
		sum.Add(product)
		sum.Add(math.FMA(entry, sd, -product))
		size += math.Abs(product)
		if math.Abs(entry) != 1 {
			inexact += math.Abs(product)
		}
	}
	return sum.Value(), size, inexact
}

func (r *Correlated) Tails(_ context.Context, terms []load.Term, _ load.Effort, _ func(*load.Tails) bool) load.Tails {
	mean, variance, rounding := r.moments(terms)
	if variance == 0 && rounding == 0 {
		return load.OfOutcomes([]float64{mean}, r.capacity.Mean)
	}
	return load.OfNormal(mean, variance, rounding, r.capacity.Mean)
}

func (r *Correlated) Total(ctx context.Context, terms []load.Term) (Total, error) {
	mean, variance, _ := r.moments(terms)
	return total.New(ctx, []total.Term{{Weight: dist.Normal{Mean: mean, SD: math.Sqrt(variance)}.Simplest(), Count: 1}})
}

func (r *Correlated) Bounder(ctx context.Context, price relax.Price) relax.Bounder {
	means := make([]float64, len(r.weights))
	for i, w := range r.weights {
		means[i] = w.Mean
	}
	return relax.NewCorrelated(ctx, means, r.deviations, r.matrix, r.capacity.Mean, price)
}

// loadings returns how much each of some independent standard normals adds to the total of a load.
// They come from the matrix's symmetric square root, which is unique. The eigenvectors of a repeated eigenvalue
// are not, so with them alone one seed would give other draws on another processor.
func (r *Correlated) loadings(terms []load.Term) []float64 {
	spectrum := r.matrix.Spectrum()
	loadings := make([]float64, len(spectrum.Values))
	for k, value := range spectrum.Values {
		if value <= spectrum.Error {
			continue
		}
		along := 0.0
		for _, t := range terms {
			along += r.deviations[t.Type] * spectrum.Vectors[k][t.Type]
		}
		kernel.Axpy(loadings, along*math.Sqrt(value), spectrum.Vectors[k])
	}
	return loadings
}

// Sampler goes by the eigenvectors, and so shares no formula with Tails.
func (r *Correlated) Sampler(terms []load.Term) (func(*stream.Stream) (float64, float64), float64) {
	mean := 0.0
	for _, t := range terms {
		mean += r.weights[t.Type].Mean
	}
	loadings := r.loadings(terms)
	sample := func(rng *stream.Stream) (total, capacity float64) {
		total = mean
		for _, loading := range loadings {
			total += loading * rng.Normal()
		}
		return total, r.capacity.Mean
	}
	return sample, float64(len(loadings))
}

func (r *Correlated) Scenarios(samples int, seed uint64) Scenarios {
	s := r.newScenarios(samples)
	loadings := make([][]float64, len(r.weights))
	for i, w := range r.weights {
		loadings[i] = r.loadings([]load.Term{{Type: i, Count: 1}})
		kernel.Offset(s.weights[i], s.none, w.Mean)
	}
	rng := stream.New(seed, math.MaxUint64)
	factor := make([]float64, samples)
	for k := range r.weights {
		for j := range factor {
			factor[j] = rng.Rand.NormFloat64()
		}
		for i := range r.weights {
			kernel.Axpy(s.weights[i], loadings[i][k], factor)
		}
	}
	return s
}
