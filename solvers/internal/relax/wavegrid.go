package relax

import (
	"math"
	"math/cmplx"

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
	bands           = len(bandStart)
	noiseReach      = 3.7 // standard deviations by which added noise moves the threshold, and at which it ends the series
)

var bandStart = [...]int{linearHarmonics, 17, 21, 26, 33, 44, 64, 96, 160, 256, 512, 1024, lastHarmonic}

// waveMode says how the series of the square wave is brought to an end.
type waveMode int

const (
	smoothMode  waveMode = iota // every random weight has a density, so the transform dies away
	latticeMode                 // the total lies on a lattice, so the series is finite
	noiseMode                   // a little normal noise is added to the total
)

type gridKey struct {
	mode  waveMode
	level int // the half-period is 2^(level/2), rounded up to the lattice in latticeMode
}

// waveGrid is the series for one half-period: risk ≥ constant + Cost·μ/2 + Σ Re(coef·φ(t)), less the wrapped left tail.
type waveGrid struct {
	half       float64
	harmonics  int // past these the coefficients are zero
	constant   float64
	coef       [linearHarmonics]complex128
	bandWeight [bands]float64 // Σ |coef|
	tilt       float64        // θ of Chernoff's bound on the left tail
	wrap       float64        // where the wave turns positive again, to the left, allowing for noise
	types      []*waveType
}

// waveType is one type's transform on a grid. All but log are divided by its variance.
type waveType struct {
	log      [linearHarmonics]complex128
	centred  [linearHarmonics]complex128 // log − i·t·mean
	envelope [bands]float64              // the greatest log modulus
	tilted   float64                     // ln E[exp(−θ(W − mean))]
}

func (g *waveGrid) frequency(j int) float64 { return float64(2*j+1) * math.Pi / g.half }

func (w *wave) newGrid(key gridKey) *waveGrid {
	g := &waveGrid{half: math.Exp2(float64(key.level) / 2), harmonics: lastHarmonic, types: make([]*waveType, len(w.Weights))}
	jump, noise, points := w.Capacity*(1+numeric.FitSlack), 0.0, 0.0
	if w.lattice > 0 && key.mode != smoothMode && w.allAtomic {
		jump = numeric.Steps(w.Capacity, w.lattice) * w.lattice // the total takes no value between this and w
	}
	corner, past := w.Capacity, 0.0
	switch key.mode {
	case latticeMode:
		g.harmonics = int(math.Ceil(g.half / (2 * w.lattice)))
		points = 4 * float64(g.harmonics)
		g.half = points * w.lattice / 2
		corner = numeric.Steps(w.Capacity, w.lattice) * w.lattice
		jump, past = corner+w.lattice/2, max(w.Capacity-corner, 0)/w.lattice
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
		between := complex(1-past, 0) + cmplx.Rect(past, -t*w.lattice)
		g.coef[j] = cmplx.Rect(square, -t*jump-math.Pi/2) - cmplx.Rect(triangle, -t*corner)*between
	}
	for b, start := range bandStart[:bands-1] {
		// The sizes fall, so the first of each short run stands for the run.
		for j, end := start, min(bandStart[b+1], g.harmonics); j < end; j += 1 + j/16 {
			square, triangle := sizes(j)
			g.bandWeight[b] += (square + triangle) * float64(min(1+j/16, end-j))
		}
	}
	if square, triangle := sizes(lastHarmonic); key.mode != latticeMode {
		runs := 60 * lastHarmonic * 1.0 // 60 octaves reach frequencies that rounding hides
		if noise > 0 {
			runs = 2 + lastHarmonic/(noiseReach*noiseReach) // Mills's ratio
		}
		g.bandWeight[bands-1] = square*runs + triangle*(lastHarmonic+2)
	}
	return g
}

// transform returns a type's transform on the grid, computing it on first use.
func (w *wave) transform(g *waveGrid, i int) *waveType {
	if g.types[i] != nil {
		return g.types[i]
	}
	d, mean, variance := w.Weights[i], w.features[i][Mean], w.features[i][Spread]
	t := &waveType{}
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
	if law.IsAtomic(d) {
		g.scanAtoms(d, &t.envelope)
	} else {
		for b, start := range bandStart {
			t.envelope[b] = law.LogEnvelope(d, 0, g.frequency(start))
		}
	}
	for b, log := range t.envelope {
		t.envelope[b] = min(max(log, -45), 0) / variance
	}
	return t
}

// scanAtoms finds each band's greatest log modulus by trying every harmonic, since the transform of atoms revives.
func (g *waveGrid) scanAtoms(d dist.Dist, envelope *[bands]float64) {
	modulus := func(j int) float64 { return math.Exp(real(d.LogLaplace(complex(0, -g.frequency(j))))) }
	if table, ok := d.(dist.Discrete); ok {
		n := len(table.Values)
		phases, turns, ones, units := make([]complex128, n), make([]complex128, n), make([]complex128, n), make([]complex128, n)
		for a, x := range table.Values {
			phases[a], turns[a] = cmplx.Rect(table.Probs[a], g.frequency(linearHarmonics-1)*x), cmplx.Rect(1, 2*g.frequency(0)*x)
			ones[a], units[a] = 1, 1i
		}
		modulus = func(int) float64 {
			kernel.Multiply(phases, phases, turns)
			return math.Hypot(kernel.RealDot(ones, phases), kernel.RealDot(units, phases)) + 1e-11
		}
	}
	for b, start := range bandStart[:bands-1] {
		most := 0.0
		for j := start; j < min(bandStart[b+1], g.harmonics); j++ {
			most = max(most, modulus(j))
		}
		envelope[b] = math.Log(most)
	}
}
