package dist

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Binomial is the number of successes in independent trials.
type Binomial struct {
	Trials int     // 0 to 1e6
	P      float64 // 0 to 1
}

// Validate implements Dist.
func (d Binomial) Validate() error {
	return cmp.Or(check.Between("trials", float64(d.Trials), 0, 1e6), check.Between("p", d.P, 0, 1), check.NonNegative("p", d.P))
}

// Moments implements Dist.
func (d Binomial) Moments() Moments {
	mean := float64(d.Trials) * d.P
	return Moments{mean, mean * (1 - d.P), mean * (1 - d.P) * (1 - 2*d.P)}
}

// Support implements Dist.
func (d Binomial) Support() (lo, hi float64) {
	return float64(d.Trials) * math.Floor(d.P), float64(d.Trials) * math.Ceil(d.P)
}

// Below implements Dist. Few successes are many failures.
func (d Binomial) Below(x float64) Part {
	trials := float64(d.Trials)
	failures := trials - math.Floor(x)
	return Part{binomialAtLeast(failures, trials, 1-d.P), trials * d.P * binomialAtLeast(failures, trials-1, 1-d.P)}
}

// Above implements Dist.
func (d Binomial) Above(x float64) Part {
	trials, n := float64(d.Trials), math.Floor(x)
	return Part{binomialAtLeast(n+1, trials, d.P), trials * d.P * binomialAtLeast(n, trials-1, d.P)}
}

func binomialAtLeast(n, trials, p float64) float64 {
	switch {
	case n <= 0:
		return 1
	case n > trials:
		return 0
	}
	return mathext.RegIncBeta(n, trials-n+1, p)
}

// LogLaplace implements Dist.
func (d Binomial) LogLaplace(s complex128) complex128 {
	if lo, hi := d.Support(); lo == hi {
		return Constant(lo).LogLaplace(s)
	}
	return numeric.Scale(float64(d.Trials), numeric.Log1p(numeric.Scale(d.P, numeric.Expm1(-s))))
}

// Rand implements Dist.
func (d Binomial) Rand(rng *rand.Rand) float64 {
	if lo, hi := d.Support(); lo == hi {
		return lo
	}
	return distuv.Binomial{N: float64(d.Trials), P: d.P, Src: rng}.Rand()
}
