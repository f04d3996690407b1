package dist

// WithMean returns the member of d's additive family that has a positive mean, or nil if d has no
// such family. The members are not negative, and a sum of independent ones is the member with the
// sum of their means. Poisson laws are one family, and so are the gamma laws of one scale.
func WithMean(d Dist, mean float64) Dist {
	if member, ok := d.(interface{ withMean(float64) Dist }); ok {
		return member.withMean(mean)
	}
	return nil
}

func (Poisson) withMean(mean float64) Dist { return Poisson{Mean: mean} }
func (d Gamma) withMean(mean float64) Dist { return Gamma{Shape: mean / d.Scale, Scale: d.Scale} }

func (d Exponential) withMean(mean float64) Dist { return d.gamma().withMean(mean) }
