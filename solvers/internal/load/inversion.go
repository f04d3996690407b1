package load

import (
	"math"
	"math/bits"
	"math/cmplx"
	"sync"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// The Bromwich integral by the trapezoid rule at s_j = (damping + iπj)/w gives
//
//	Σ_m exp(−2·damping·m)·P(S ≤ w + 2mw),
//
// so the aliasing error is known. The points depend on w alone: each type is transformed
// once, and a vector costs one product of cached powers.
const (
	damping        = 12
	fewestPoints   = 16
	truncationGoal = 1e-11
	// octaves of frequency past the last point are allowed for. Higher ones are lost in the rounding of w.
	octaves = 60
)

var amplification, aliasing = math.Exp(damping), 1.01 * math.Exp(-2*damping)

// spectrum holds one type's transform.
type spectrum struct {
	powers   map[int][]complex128 // by count
	envelope []float64            // log bound on the modulus from point fewestPoints·2^m on
	levels   []float64            // log transform at s_0 and 4·s_0
}

func (e *Evaluator) point(j int) complex128 {
	return complex(damping/e.capacity, math.Pi*float64(j)/e.capacity)
}

// power returns the transform of count copies of a type at the first n points, or nil if the evaluation was stopped.
func (e *Evaluator) power(k *kind, count, n int) []complex128 {
	values := k.spectrum.powers[count]
	known := len(values)
	if known >= n {
		return values[:n]
	}
	values = append(values, make([]complex128, n-known)...)
	if count == 1 {
		for j := known; j < n; j++ {
			if e.stopped(k.transformWork()) {
				return nil
			}
			values[j] = cmplx.Exp(k.d.LogLaplace(e.point(j)))
		}
	} else {
		half := e.power(k, count/2, n)
		if half == nil {
			return nil
		}
		kernel.Multiply(values[known:], half[known:], half[known:])
		if count%2 == 1 {
			kernel.Multiply(values[known:], values[known:], e.power(k, 1, n)[known:])
		}
	}
	if k.spectrum.powers == nil {
		k.spectrum.powers = map[int][]complex128{}
	}
	k.spectrum.powers[count] = values
	e.cached += 2 * (n - known)
	return values
}

// envelope bounds the modulus of the sum's transform from point fewestPoints·2^octave on.
func (e *Evaluator) envelope(octave int) float64 {
	log := -damping * e.shift / e.capacity
	for _, t := range e.terms {
		k := &e.kinds[t.Type]
		for m := len(k.spectrum.envelope); m <= octave; m++ {
			if e.stopped(k.transformWork()) {
				return math.Inf(1)
			}
			s := e.point(fewestPoints << m)
			k.spectrum.envelope = append(k.spectrum.envelope, k.d.LogEnvelope(real(s), imag(s)))
		}
		log += float64(t.Count) * k.spectrum.envelope[octave]
	}
	return math.Exp(log)
}

// byInversion inverts the Laplace transform with at most limit points.
func (e *Evaluator) byInversion(limit int) {
	w := e.capacity
	if w == 0 {
		return
	}
	level, far := -damping*e.shift/w, -4*damping*e.shift/w
	for _, t := range e.terms {
		k := &e.kinds[t.Type]
		if k.spectrum.levels == nil {
			if e.stopped(2 * k.transformWork()) {
				return
			}
			k.spectrum.levels = []float64{real(k.d.LogLaplace(e.point(0))), real(k.d.LogLaplace(4 * e.point(0)))}
		}
		level += float64(t.Count) * k.spectrum.levels[0]
		far += float64(t.Count) * k.spectrum.levels[1]
	}

	// Each octave of left-out points adds at most its envelope times (ln 2 + 1/16)/π < 1/4.
	n, err := 0, 0.0
	for octave := 0; fewestPoints<<octave <= limit; octave++ {
		n = fewestPoints << octave
		err = amplification * (e.envelope(octave) + 3*e.envelope(octave+1) + octaves*e.envelope(octave+4)) / 4
		if err <= truncationGoal {
			break
		}
	}
	err += amplification * math.Exp(level) * (4e-15*e.copies + 1e-15*float64(n)) // rounding
	if e.signed {
		err += 2 * math.Exp(far-2*damping) // Chernoff's bound on the aliases below zero
	}
	if !(err+aliasing < e.best.Fit.Width()/8 && err < 1e-3) {
		return
	}

	if cap(e.product) < n {
		e.product = make([]complex128, n)
	}
	product := e.product[:n]
	for i, t := range e.terms {
		power := e.power(&e.kinds[t.Type], t.Count, n)
		switch {
		case power == nil:
			return
		case i == 0:
			copy(product, power)
		default:
			kernel.Multiply(product, product, power)
		}
		if e.cached > 2*e.CacheCells {
			e.forget()
		}
	}
	if e.shift > 0 {
		turn, factor := cmplx.Rect(1, -math.Pi*e.shift/w), complex(math.Exp(-damping*e.shift/w), 0)
		for j := range product {
			product[j] *= factor
			factor *= turn
		}
	}
	weights := inversionWeights[bits.Len(uint(n))-1]()
	fit, shortfall := kernel.RealDot(product, weights[0]), w*kernel.RealDot(product, weights[1])
	reach := 3*w + math.Sqrt(e.variance)
	e.learnBelow(
		Range{Lo: fit - aliasing - err, Hi: fit + err, Guess: Estimate(fit - aliasing/1.01*min(max(fit*1e3, 0), 1))},
		Range{Lo: shortfall - aliasing*reach - err*w, Hi: shortfall + err*w, Guess: Estimate(shortfall - aliasing/1.01*max(3*w-e.mean, 0))})
}

// inversionWeights gives, for 2^m points, the conjugates of the weights for P(S ≤ w) and E[(w − S)⁺]/w.
var inversionWeights = func() (bySize [17]func() [2][]complex128) {
	for m := range bySize {
		bySize[m] = sync.OnceValue(func() (weights [2][]complex128) {
			for j := range 1 << m {
				s := complex(damping, -math.Pi*float64(j))
				weight := numeric.Scale(amplification*float64(1-2*(j%2))*min(float64(j)+0.5, 1), 1/s)
				weights[0], weights[1] = append(weights[0], weight), append(weights[1], weight/s)
			}
			return weights
		})
	}
	return bySize
}()
