package problem

import (
	"fmt"
	"hash/fnv"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/dist"
)

var (
	generatorFamilies = []string{"thesis", "uncorrelated", "weakly-correlated", "strongly-correlated", "subset-sum", "ordered"}
	mixedDists        = []string{"gamma", "lognormal", "uniform", "halfnormal", "exponential"}
	generatorDists    = append([]string{"mixed", "normal", "poisson", "geometric", "constant"}, mixedDists...)
)

// sharedItemKeys are the keys of [generate] that pass to each of its items.
var sharedItemKeys = union(func(m listedModel) []string { return m.GeneratorKeys })

var generatorKeys = slices.Concat(
	[]string{"family", "types", "dist", "cv", "digits"}, sharedItemKeys, []string{"holds"})

// generator draws the items of one problem.
type generator struct {
	rng          *rand.Rand
	family, dist string
	cv           float64
	scale        float64 // 10^digits
}

// generate replaces the generate table by items, and fills in what the model needs and the table
// does not give.
// The draws depend on the seed and on the generator's settings, and on nothing else in the problem.
func generate(t *input.Table, seed uint64) *input.Table {
	settings, m := t.Table("generate"), modelOf(t)
	settings.Allow(generatorKeys...)
	g := generator{family: settings.ChoiceOr("family", "uncorrelated", generatorFamilies), cv: settings.NumberOr("cv", 0.3)}
	g.scale = math.Pow10(settings.WholeOr("digits", 3, 0, 12))
	types := settings.Whole("types", 1, model.MaxItems)
	holds := settings.NumberOr("holds", float64(types)/2)
	if holds <= 0 {
		settings.Failf("holds", "must be positive, not %g", holds)
	} else if settings.Has("holds") && t.Has("capacity") {
		settings.Failf("holds", "sets the capacity, which is given too")
	}
	if g.cv < 0.001 || g.cv > 5 {
		settings.Failf("cv", "must be from 0.001 to 5, not %g", g.cv)
	}
	if m != nil && m.MaxGenerated > 0 && types > m.MaxGenerated {
		settings.Failf("types", "%d is above this model's limit of %d", types, m.MaxGenerated)
	}
	g.dist = "exponential"
	if g.family == "thesis" {
		g.dist = "halfnormal"
	}
	g.dist = settings.ChoiceOr("dist", g.dist, generatorDists)
	if t.Err() != nil {
		return t
	}
	identity := fnv.New64a()
	fmt.Fprint(identity, g.family, types, g.dist)
	g.rng = rand.New(rand.NewPCG(seed, identity.Sum64()))

	items, defaults := m.Generate(g.drawProblem(types, holds))
	return fillIn(t, settings, items, defaults)
}

// drawProblem returns the weights, the values and a capacity that holds so many items of the mean
// weight.
func (g *generator) drawProblem(types int, holds float64) model.Draw {
	means, values := g.draw(types)
	d := model.Draw{Values: values, Rand: g.rng, Round: g.round, Unit: 1 / g.scale}
	total := 0.0
	for i, mean := range means {
		weight := g.weight(mean, i)
		d.Weights = append(d.Weights, weight)
		total += weight.Moments().Mean
	}
	d.Capacity = g.round(holds * total / float64(types))
	return d
}

// fillIn returns the table with the items in place of the generator's settings, and with the
// defaults for keys that it lacks.
func fillIn(t, settings *input.Table, items []model.Keys, defaults model.Keys) *input.Table {
	list := make([]any, len(items))
	for i, item := range items {
		spellDists(item)
		for _, key := range sharedItemKeys {
			if settings.Has(key) {
				item[key] = settings.Raw(key)
			}
		}
		list[i] = item
	}
	locate := func(path string) input.Place {
		place := settings.Place("")
		place.Key += ": item." + path
		return place
	}
	filled := t.Replacing("generate", "item", list, locate)
	spellDists(defaults)
	for _, key := range slices.Sorted(maps.Keys(defaults)) {
		if !filled.Has(key) {
			filled = filled.Replacing(key, key, defaults[key], locate)
		}
	}
	return filled
}

// round keeps the given decimals, and keeps the number positive.
func (g *generator) round(x float64) float64 { return max(math.Round(x*g.scale), 1) / g.scale }

// draw returns mean weights and values. The correlated families follow Pisinger's, on the range 1
// to 10.
func (g *generator) draw(types int) (means, values []float64) {
	uniform := func(lo, hi float64) float64 { return lo + float64((hi-lo)*g.rng.Float64()) }
	for range types {
		mean, value := g.round(uniform(1, 10)), uniform(1, 10)
		switch g.family {
		case "thesis": // §2.5.1: the value and the half-normal's sigma are uniform on (0, 1)
			mean, value = g.round(uniform(0, 1))*math.Sqrt(2/math.Pi), uniform(0, 1)
		case "weakly-correlated":
			value = mean + uniform(-1, 1)
		case "strongly-correlated":
			value = mean + 1
		case "subset-sum":
			value = mean
		}
		means, values = append(means, mean), append(values, g.round(value))
	}
	if g.family == "ordered" { // as chapter 3 assumes: no type is both lighter and better
		slices.Sort(means)
		slices.Sort(values)
	}
	return means, values
}

// weight returns item i's distribution, with the given mean where the family allows it.
func (g *generator) weight(mean float64, i int) dist.Dist {
	name := g.dist
	if name == "mixed" {
		name = mixedDists[i%len(mixedDists)]
	}
	tidy := func(x float64) float64 { return math.Round(x*1e12) / 1e12 } // the same bytes on every processor
	switch name {
	case "gamma":
		return dist.Gamma{Shape: tidy(1 / (g.cv * g.cv)), Scale: max(tidy(mean*g.cv*g.cv), 1e-12)}
	case "lognormal":
		square := math.Log1p(g.cv * g.cv)
		return dist.LogNormal{Mu: tidy(math.Log(mean) - square/2), Sigma: tidy(math.Sqrt(square))}
	case "uniform":
		reach := min(g.cv*math.Sqrt(3), 1)
		return dist.Uniform{Min: tidy(mean * (1 - reach)), Max: tidy(mean * (1 + reach))}
	case "halfnormal":
		return dist.HalfNormal{Sigma: tidy(mean * math.Sqrt(math.Pi/2))}
	case "normal":
		return dist.Normal{Mean: mean, SD: tidy(mean * g.cv)}
	case "poisson":
		return dist.Poisson{Mean: mean}
	case "geometric":
		return dist.Geometric{P: min(tidy(1/mean), 1)}
	case "constant":
		return dist.Constant(mean)
	}
	return dist.Exponential{Mean: mean}
}
