package relax

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Harmonic j has frequency (2j + 1)π/H for the half-period H. The first few are linearised;
// the rest are bounded in modulus, a band at a time. The last band has no end.
const (
	linearHarmonics = 14
	lastHarmonic    = 4096
	maxPeaks        = 170 // bands of one harmonic; with the others they fit in a byte
	noiseReach      = 3.7 // standard deviations by which added noise moves the threshold, and at which it ends the series
)

// rangeStart cuts the harmonics into ranges. A band is a range, or the part of one in which atoms decay alike.
var rangeStart = [...]int{linearHarmonics, 17, 21, 26, 33, 44, 64, 96, 160, 256, 512, 1024, lastHarmonic}

// waveMode says how the series of the square wave is brought to an end.
type waveMode int

const (
	smoothMode  waveMode = iota // every random weight has a density, so the transform dies away
	latticeMode                 // the total lies on a lattice, so the series is finite
	noiseMode                   // a little normal noise is added to the total
)

type gridKey struct {
	mode    waveMode
	level   int     // the half-period is 2^(level/2), rounded up to the lattice in latticeMode
	lattice float64 // the step of the lattice that the total lies on, or 0
}

// waveGrid is the series for one half-period: risk ≥ constant + Cost·μ/2 + Σ Re(coef·φ(t)), less the wrapped left tail.
type waveGrid struct {
	half       float64
	harmonics  int // past these the coefficients are zero
	constant   float64
	coef       [linearHarmonics]complex128
	bandWeight []float64 // Σ |coef|
	bandStart  []int     // the lowest harmonic
	bandOf     []uint8   // by harmonic; nil in smoothMode
	tilt       float64   // θ of Chernoff's bound on the left tail
	wrap       float64   // where the wave turns positive again, to the left, allowing for noise
	types      []*waveType
}

// waveType is one type's transform on a grid. All but log are divided by its variance.
type waveType struct {
	log      [linearHarmonics]complex128
	centred  [linearHarmonics]complex128 // log − i·t·mean
	envelope []float64                   // the greatest log modulus
	tilted   float64                     // ln E[exp(−θ(W − mean))]
}

func (g *waveGrid) frequency(j int) float64 { return float64(2*j+1) * math.Pi / g.half }

func (w *wave) newGrid(key gridKey) *waveGrid {
	g := &waveGrid{half: math.Exp2(float64(key.level) / 2), harmonics: lastHarmonic, types: make([]*waveType, len(w.Weights))}
	jump, noise, points := w.Capacity*(1+numeric.FitSlack), 0.0, 0.0
	if key.lattice > 0 {
		jump = numeric.Steps(w.Capacity, key.lattice) * key.lattice // the total takes no value between this and w
	}
	corner, past := w.Capacity, 0.0
	switch key.mode {
	case latticeMode:
		g.harmonics = int(math.Ceil(g.half / (2 * key.lattice)))
		points = 4 * float64(g.harmonics)
		g.half = points * key.lattice / 2
		corner, jump, past = jump, jump+key.lattice/2, max(w.Capacity-jump, 0)/key.lattice
	case noiseMode:
		noise = noiseReach / g.frequency(lastHarmonic)
		jump += noiseReach * noise
		g.constant = -w.Penalty * numeric.NormalTail(noiseReach)
	}
	g.constant += w.Penalty/2 + w.Cost*(g.half/4-w.Capacity/2)
	g.tilt = 30 / g.half
	g.wrap = jump - g.half + g.tilt*noise*noise/2

	// The sizes of the coefficients of the square wave and of half the triangle wave.
	sizes := func(j int) (square, triangle float64) {
		scale := math.Pi * float64(2*j+1)
		if points > 0 {
			scale = points * math.Sin(scale/points)
		}
		square, triangle = w.Penalty*2/scale, w.Cost*2*g.half/(scale*scale)
		if noise > 0 {
			square *= math.Exp(-math.Pow(noise*g.frequency(j), 2) / 2)
		}
		return square, triangle
	}
	for j := range min(linearHarmonics, g.harmonics) {
		square, triangle := sizes(j)
		t := g.frequency(j)
		between := complex(1-past, 0) + cmplx.Rect(past, -t*key.lattice)
		g.coef[j] = cmplx.Rect(square, -t*jump-math.Pi/2) - cmplx.Rect(triangle, -t*corner)*between
	}
	w.layOutBands(g, key.mode != smoothMode, func(j int) float64 {
		square, triangle := sizes(j)
		return square + triangle
	})
	if square, triangle := sizes(lastHarmonic); key.mode != latticeMode {
		runs := 60 * lastHarmonic * 1.0 // 60 octaves reach frequencies that rounding hides
		if noise > 0 {
			runs = 2 + lastHarmonic/(noiseReach*noiseReach) // Mills's ratio
		}
		g.bandWeight, g.bandStart = append(g.bandWeight, square*runs+triangle*(lastHarmonic+2)), append(g.bandStart, lastHarmonic)
	}
	return g
}

// layOutBands groups the harmonics that are not linearised. The transform of atoms revives in narrow peaks,
// which get bands of their own so that they do not spoil the bound on their neighbours.
func (w *wave) layOutBands(g *waveGrid, atoms bool, size func(j int) float64) {
	var slowest []float64 // the log modulus of a typical total, from a sample of the types
	if atoms {
		slowest, g.bandOf = slices.Repeat([]float64{math.Inf(-1)}, g.harmonics), make([]uint8, g.harmonics)
		for i, sampled := 0, 0; i < len(w.Weights) && sampled < 16; i++ {
			if variance := w.features[i][Spread]; w.atomic[i] && variance > 0 && w.first[i] == i {
				sampled++
				g.scanAtoms(w.ctx, w.Weights[i], func(j int, square float64) {
					slowest[j] = max(slowest[j], (square-1)/2/variance*g.half*g.half/100)
				})
			}
		}
	}
	for r, start := range rangeStart[:len(rangeStart)-1] {
		var bands [6]int // by speed of decay; from 1
		for j, run, end := start, 1, min(rangeStart[r+1], g.harmonics); j < end; j += run {
			speed := 0
			if atoms {
				_, speed = math.Frexp(min(max(-slowest[j], 0.5), 16))
			} else { // the sizes fall, so the first of a short run can stand for it
				run = min(1+j/16, end-j)
			}
			if atoms && len(g.bandWeight) < maxPeaks && size(j)*math.Exp(slowest[j]/2) > 3e-4*size(0) {
				g.bandOf[j] = uint8(len(g.bandWeight))
				g.bandWeight, g.bandStart = append(g.bandWeight, size(j)), append(g.bandStart, j)
				continue
			}
			if bands[speed] == 0 {
				g.bandWeight, g.bandStart = append(g.bandWeight, 0), append(g.bandStart, j)
				bands[speed] = len(g.bandWeight)
			}
			if g.bandWeight[bands[speed]-1] += size(j) * float64(run); atoms {
				g.bandOf[j] = uint8(bands[speed] - 1)
			}
		}
	}
}

// transform returns a type's transform on the grid, computing it on first use.
func (w *wave) transform(g *waveGrid, i int) *waveType {
	if g.types[i] == nil && w.first[i] != i {
		g.types[i] = w.transform(g, w.first[i])
	}
	if g.types[i] != nil {
		return g.types[i]
	}
	d, mean, variance := w.Weights[i], w.features[i][Mean], w.features[i][Spread]
	t := &waveType{envelope: make([]float64, len(g.bandWeight))}
	g.types[i] = t
	w.transforms++
	for j := range t.log {
		phase := g.frequency(j) * mean
		if t.log[j] = complex(0, phase); variance == 0 {
			continue
		}
		log := d.LogLaplace(complex(0, -g.frequency(j)))
		// Any branch of the logarithm will do, since counts are whole; the one nearest a constant's varies least.
		centred := complex(max(real(log), -45), math.Remainder(imag(log)-phase, 2*math.Pi))
		t.log[j], t.centred[j] = t.log[j]+centred, numeric.Scale(1/variance, centred)
	}
	if variance == 0 {
		return t
	}
	t.tilted = max(real(d.LogLaplace(complex(g.tilt, 0)))+g.tilt*mean, 0) / variance
	if w.atomic[i] {
		g.scanAtoms(w.ctx, d, func(j int, square float64) { t.envelope[g.bandOf[j]] = max(t.envelope[g.bandOf[j]], square) })
	}
	for b, start := range g.bandStart {
		if w.atomic[i] && start < lastHarmonic {
			t.envelope[b] = math.Log(t.envelope[b]) / 2
		} else {
			t.envelope[b] = d.LogEnvelope(0, g.frequency(start))
		}
	}
	for b, log := range t.envelope {
		t.envelope[b] = min(max(log, -45), 0) / variance
	}
	return t
}

// scanAtoms gives the squared modulus of the transform, rounded up, at every harmonic that is not linearised.
// Once ctx is done it gives 1, which is always enough.
func (g *waveGrid) scanAtoms(ctx context.Context, d dist.Dist, visit func(j int, square float64)) {
	square := func(j int) float64 { return math.Exp(2 * real(d.LogLaplace(complex(0, -g.frequency(j))))) }
	if table, ok := law.Table(d); ok {
		n := len(table.Values)
		phases, turns, ones, units := make([]complex128, n), make([]complex128, n), make([]complex128, n), make([]complex128, n)
		for a, x := range table.Values {
			phases[a], turns[a] = cmplx.Rect(table.Probs[a], g.frequency(linearHarmonics-1)*x), cmplx.Rect(1, 2*g.frequency(0)*x)
			ones[a], units[a] = 1, 1i
		}
		square = func(int) float64 {
			kernel.Multiply(phases, phases, turns)
			x, y := kernel.RealDot(ones, phases), kernel.RealDot(units, phases)
			return x*x + y*y
		}
	}
	for j := linearHarmonics; j < g.harmonics; j++ {
		if ctx.Err() != nil {
			visit(j, 1)
			continue
		}
		visit(j, square(j)+1e-11)
	}
}
