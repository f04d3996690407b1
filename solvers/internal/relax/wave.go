package relax

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// wave bounds the risk for any weights. A square wave lies below the step at w, but for the far
// left tail, and a triangle wave below |x − w|. Their expectations are short Fourier series in
// φ(t) = exp(Λ(t)), and Λ is linear in the counts. On a region the features confine each Λ(t)
// to a small rectangle, where exp is linear up to a remainder of second order.
type wave struct {
	base
	first     []int // by type: the first type that shares its weight, and whose transforms it uses
	atomic    []bool
	steps     []float64 // of each atomic type's lattice; 0 if it has none
	mixed     bool      // some random weight is atomic
	inflation float64   // the greatest ratio of a variance to its Spread
	*gridCache
	probe *wave // for Floor, which must leave the region alone

	cut     Cut
	slack   Slack
	sources []source
	scratch []float64
	random  []member // the free types that have a variance
}

type member struct {
	*waveType
	skew   float64 // third cumulant over variance
	smooth bool
	supply float64 // the most Spread that it can add
}

type gridCache struct {
	grids      map[gridKey]*waveGrid
	transforms int
}

// maxTransforms bounds the cache at about 64 MB.
const maxTransforms = 100_000

func newWave(b base) *wave {
	w := &wave{base: b, gridCache: &gridCache{}, atomic: make([]bool, len(b.Weights)), steps: make([]float64, len(b.Weights))}
	w.first = law.FirstUsers(b.Weights)
	w.localiseFeatures()
	for i, d := range b.Weights {
		if w.atomic[i] = law.IsAtomic(d); w.atomic[i] {
			w.steps[i], _ = law.Step(d)
			w.mixed = w.mixed || w.features[i][Spread] > 0
		}
	}
	for i := range b.Weights {
		if w.mixed && !w.atomic[i] {
			w.features[i][Smooth] = w.features[i][Spread]
		}
	}
	return w
}

// localiseFeatures reads Spread and Skew off the transform at about the frequency that matters most.
// For light tails they are then nearly the variance and the third cumulant; for heavy tails they leave
// out the far tail, which would swamp those but counts as one overflow like any other.
func (w *wave) localiseFeatures() {
	var mean, spread float64
	for _, f := range w.features {
		mean, spread = mean+f[Mean], spread+min(f[Spread], f[Mean]*f[Mean])
	}
	t := 1 / math.Sqrt(max(w.Capacity/mean, 1)*spread)
	w.inflation = 1
	for i, d := range w.Weights {
		if w.first[i] != i {
			w.features[i] = w.features[w.first[i]]
			continue
		}
		f, m := &w.features[i], d.Moments()
		if f[Skew] = m.Third; t*t*m.Variance > 1e-4 && t*m.Mean < math.Pi && !math.IsInf(t, 1) && w.ctx.Err() == nil {
			log := d.LogLaplace(complex(0, -t))
			f[Spread] = min(max(-2*real(log)/(t*t), m.Variance*1e-6), m.Variance)
			f[Skew] = -6 * math.Remainder(imag(log)-t*m.Mean, 2*math.Pi) / (t * t * t)
			w.inflation = max(w.inflation, m.Variance/f[Spread])
		}
	}
}

// Floor returns a lower bound on the risk of one vector, far more cheaply than an evaluation with atoms.
func (w *wave) Floor(terms []load.Term) float64 {
	if !w.mixed {
		return 0
	}
	if w.probe == nil {
		w.probe = &wave{base: w.base, first: w.first, atomic: w.atomic, steps: w.steps, gridCache: w.gridCache}
		w.probe.region = &Region{}
	}
	point := w.probe.region
	*point = Region{Base: terms}
	for _, t := range terms {
		point.Origin.Add(float64(t.Count), &w.features[t.Type])
	}
	point.Min, point.Max = point.Origin, point.Origin
	cut := w.probe.Enter(point)
	if cut == nil {
		return 0
	}
	return cut.Const
}

// Tangent uses the first two moments: Cantelli's inequality and Jensen's.
func (w *wave) Tangent(at *Point) (plane Plane) {
	if surplus := w.region.Min[Mean] - w.Capacity*(1+numeric.FitSlack); surplus > 0 {
		plane.Const = w.Penalty * surplus * surplus / (surplus*surplus + w.inflation*w.region.Max[Spread])
	}
	if at[Mean] > w.Capacity {
		plane.add(w.Cost, Plane{-w.Capacity * (1 + numeric.FitSlack), Point{Mean: 1}})
	}
	return plane
}

func (w *wave) Slack(*Point) Slack { return w.slack }

// grid picks the mode and a half-period that clears the bulk of every total in the region.
func (w *wave) grid() *waveGrid {
	r := w.region
	var atoms, densities, offLattice bool
	steps := w.scratch[:0]
	note := func(i int) {
		if offLattice = offLattice || w.steps[i] == 0 && (w.features[i][Mean] > 0 || !w.atomic[i]); !offLattice {
			steps = append(steps, w.steps[i])
		}
		atoms, densities = atoms || w.atomic[i] && w.features[i][Spread] > 0, densities || !w.atomic[i]
	}
	for _, t := range r.Base {
		note(t.Type)
	}
	for _, s := range r.Free {
		note(int(s.Type))
	}
	_, sd := w.deviations()
	half := max(w.Capacity-r.Min[Mean], r.Max[Mean]-w.Capacity, 1e-9*w.Capacity, 1e-40) + 5*sd
	key := gridKey{level: int(math.Ceil(2 * math.Log2(half)))}
	if w.scratch = steps; !offLattice {
		key.lattice, _ = numeric.CommonStep(steps...)
	}
	if atoms || !densities {
		key.mode = noiseMode
		if math.Exp2(float64(key.level)/2) <= 2*key.lattice*lastHarmonic {
			key.mode = latticeMode
		}
	}
	if w.grids == nil || w.transforms > maxTransforms/max(w.Sharers, 1) {
		w.grids, w.transforms = map[gridKey]*waveGrid{}, 0
	}
	if w.grids[key] == nil {
		w.grids[key], w.transforms = w.newGrid(key), w.transforms+8+len(w.Weights)/64
	}
	return w.grids[key]
}
