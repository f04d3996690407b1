package dist

import (
	"cmp"
	"math"

	"github.com/stochknap/skp/solvers/internal/check"
)

// LogNormalFromMeanSD returns the [LogNormal] whose draws have the given mean and standard
// deviation, or a [Constant] if sd is 0. An error is a *solvers.Error about "mean" or "sd".
func LogNormalFromMeanSD(mean, sd float64) (Dist, error) {
	return fromMeanSD("lognormal", mean, sd, func() Dist {
		ratio := sd / mean
		logVariance := math.Log1p(ratio * ratio)
		return LogNormal{Mu: math.Log(mean) - logVariance/2, Sigma: math.Sqrt(logVariance)}
	})
}

// GammaFromMeanSD returns the [Gamma] with the given mean and standard deviation, or a [Constant]
// if sd is 0. An error is a *solvers.Error about "mean" or "sd".
func GammaFromMeanSD(mean, sd float64) (Dist, error) {
	return fromMeanSD("gamma", mean, sd, func() Dist {
		ratio := mean / sd
		return Gamma{Shape: ratio * ratio, Scale: sd / ratio}
	})
}

// fromMeanSD checks a mean and a deviation, and calls convert if both are positive.
func fromMeanSD(name string, mean, sd float64, convert func() Dist) (Dist, error) {
	err := cmp.Or(check.NonNegative("mean", mean), check.NonNegative("sd", sd))
	switch {
	case err != nil:
		return nil, err
	case sd == 0:
		return Constant(mean), nil
	case mean == 0:
		return nil, check.Invalid("mean", "must be positive when sd is, since a %s is never negative", name)
	}
	d := convert()
	if err := d.Validate(); err != nil {
		return nil, check.Invalid("sd", "%g with the mean %g gives a %s outside the limits (%v)", sd, mean, name, err)
	}
	return d, nil
}
