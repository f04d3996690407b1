package problem

import (
	"errors"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
)

// distForm is how files write one distribution.
type distForm struct {
	name  string
	keys  []string
	read  func(r *reading, t *input.Table) dist.Dist
	write func(d dist.Dist) []any // the values of the first keys, or nil if d is of another type
}

// scalars describes a distribution whose parameters are all plain numbers.
func scalars[D dist.Dist](name string, fields func(*D) []*float64, keys ...string) distForm {
	read := func(_ *reading, t *input.Table) dist.Dist {
		var d D
		for i, field := range fields(&d) {
			*field = t.Number(keys[i])
		}
		return d
	}
	return distForm{name, keys, read, writer(func(d D) (values []any) {
		for _, field := range fields(&d) {
			values = append(values, *field)
		}
		return values
	})}
}

// orMeanSD lets a file give the mean and deviation of the draws in place of the form's own parameters.
func (form distForm) orMeanSD(build func(mean, sd float64) (dist.Dist, error)) distForm {
	either := form
	either.keys = slices.Concat(form.keys, []string{"mean", "sd"})
	either.read = func(r *reading, t *input.Table) dist.Dist {
		if !t.Has("mean") && !t.Has("sd") {
			return form.read(r, t)
		}
		if i := slices.IndexFunc(form.keys, t.Has); i >= 0 {
			t.Failf(form.keys[i], "a %s takes either %s, or mean and sd, but not some of each", form.name, strings.Join(form.keys, " and "))
		}
		d, err := build(t.Number("mean"), t.Number("sd"))
		if refusal, refused := errors.AsType[*solvers.Error](err); refused {
			t.Failf(refusal.Field, "%s", refusal.Reason)
			return dist.Constant(0)
		}
		return d
	}
	return either
}

func writer[D dist.Dist](values func(D) []any) func(dist.Dist) []any {
	return func(d dist.Dist) []any {
		if d, ok := d.(D); ok {
			return values(d)
		}
		return nil
	}
}

var distForms = []distForm{
	scalars("exponential", func(d *dist.Exponential) []*float64 { return []*float64{&d.Mean} }, "mean"),
	scalars("gamma", func(d *dist.Gamma) []*float64 { return []*float64{&d.Shape, &d.Scale} }, "shape", "scale").orMeanSD(dist.GammaFromMeanSD),
	scalars("normal", func(d *dist.Normal) []*float64 { return []*float64{&d.Mean, &d.SD} }, "mean", "sd"),
	scalars("halfnormal", func(d *dist.HalfNormal) []*float64 { return []*float64{&d.Sigma} }, "sigma"),
	scalars("lognormal", func(d *dist.LogNormal) []*float64 { return []*float64{&d.Mu, &d.Sigma} }, "mu", "sigma").orMeanSD(dist.LogNormalFromMeanSD),
	scalars("uniform", func(d *dist.Uniform) []*float64 { return []*float64{&d.Min, &d.Max} }, "min", "max"),
	scalars("triangular", func(d *dist.Triangular) []*float64 { return []*float64{&d.Min, &d.Likeliest, &d.Max} }, "min", "mode", "max"),
	scalars("pert", func(d *dist.PERT) []*float64 { return []*float64{&d.Min, &d.Likeliest, &d.Max} }, "min", "mode", "max"),
	scalars("weibull", func(d *dist.Weibull) []*float64 { return []*float64{&d.Shape, &d.Scale} }, "shape", "scale"),
	scalars("poisson", func(d *dist.Poisson) []*float64 { return []*float64{&d.Mean} }, "mean"),
	scalars("geometric", func(d *dist.Geometric) []*float64 { return []*float64{&d.P} }, "p"),
	scalars("constant", func(d *dist.Constant) []*float64 { return []*float64{(*float64)(d)} }, "mean"),
	{"binomial", []string{"trials", "p"}, func(_ *reading, t *input.Table) dist.Dist {
		return dist.Binomial{Trials: t.Whole("trials", 0, 1e6), P: t.Number("p")}
	}, writer(func(d dist.Binomial) []any { return []any{d.Trials, d.P} })},
	{"discrete", []string{"values", "probs"}, func(_ *reading, t *input.Table) dist.Dist {
		return dist.Discrete{Values: t.Numbers("values"), Probs: t.Numbers("probs")}
	}, writer(func(d dist.Discrete) []any { return []any{d.Values, d.Probs} })},
	{"empirical", []string{"samples", "file", "column", "missing"}, (*reading).empirical, writer(func(d dist.Empirical) []any { return []any{d.Samples} })},
}

var distNames, distKeys = func() (names, keys []string) {
	keys = []string{"dist", "shift"}
	for _, form := range distForms {
		names = append(names, form.name)
		for _, key := range form.keys {
			if !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	return names, keys
}()

// dist reads a distribution; a bare number is a constant.
func (r *reading) dist(parent *input.Table, key string) dist.Dist {
	logged, fromHistory := parent.Raw(key).(*loggedWeight)
	if fromHistory {
		return logged.weight
	}
	if built, ok := parent.Raw(key).(dist.Dist); ok { // by Problem.Copy
		return built
	}
	if !parent.IsTable(key) {
		return dist.Constant(parent.Number(key))
	}
	t := parent.Table(key)
	if !t.Has("dist") {
		t.Allow(distKeys...)
	}
	i := slices.Index(distNames, t.Choice("dist", distNames))
	if i < 0 {
		return dist.Constant(0)
	}
	t.Allow(slices.Concat([]string{"dist"}, distForms[i].keys, []string{"shift"})...)
	d := distForms[i].read(r, t)
	if shift := t.NumberOr("shift", 0); shift != 0 {
		return dist.Shifted{Dist: d, Shift: shift}
	}
	return d
}

// distDocument returns a distribution as a file writes it.
func distDocument(d dist.Dist) any {
	if constant, ok := d.(dist.Constant); ok {
		return float64(constant)
	}
	document := map[string]any{}
	if shifted, ok := d.(dist.Shifted); ok {
		document["shift"] = shifted.Shift
		d = shifted.Dist
	}
	for _, form := range distForms {
		for i, value := range form.write(d) {
			document["dist"], document[form.keys[i]] = form.name, value
		}
	}
	return document
}
