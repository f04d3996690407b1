package knapsack

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	// gridBits is the size of the largest total on a grid, which leaves room to add a few of them.
	gridBits = 60
	// maxDecimalScale is 10 to the most decimal places that are kept exactly.
	maxDecimalScale = 1e9
)

// grid is a problem in integers: maximise Σ value − price·(Σ weight − capacity)⁺ over the bundles.
// Times valueUnit and plus offset, that is the problem's objective. Where excess is allowed, the capacity
// is the least load that overflows, so the two agree on the loads that overflow and the grid undervalues the rest.
type grid struct {
	bundles  []bundle // by falling value per weight
	capacity int64
	maxLoad  int64 // some optimal load is no heavier
	price    slope

	forced            []int // by item, the copies that every optimal load holds
	valueUnit, offset *big.Rat
	rounded           bool // the values were rounded up to fit the grid
}

// bundle is 1, 2, 4, … copies of an item, taken together or not at all.
type bundle struct {
	slope
	item, copies int32
}

// choice is an item whose count is left to the search.
type choice struct {
	Item
	index int
}

func newGrid(p Problem) *grid {
	g := &grid{price: forbidden, forced: make([]int, len(p.Items)), valueUnit: big.NewRat(1, 1)}
	var choices []choice
	for i, item := range p.Items {
		g.forced[i] = item.Min
		switch {
		case item.Min == item.Max:
		case item.Weight == 0 || math.FMA(p.Price, item.Weight, -item.Value) <= 0: // it pays for any excess that it causes
			g.forced[i] = item.Max
		case p.useful(item):
			copies := numeric.Steps(p.Capacity, item.Weight)
			if p.allowsExcess() {
				copies++
			}
			item.Max = int(min(float64(item.Max-item.Min), copies))
			choices = append(choices, choice{item, i})
		}
	}
	forcedValue, forcedWeight := p.totals(g.forced)
	g.offset = forcedValue
	used, _ := forcedWeight.Float64()
	if !numeric.Fits(used, p.Capacity) {
		g.offset.Sub(g.offset, p.charge(forcedWeight))
		return g
	}
	choices = slices.DeleteFunc(choices, func(c choice) bool { return c.Max == 0 })
	slices.SortFunc(choices, func(a, b choice) int {
		return cmp.Or(cmp.Compare(b.Value/b.Weight, a.Value/a.Weight), a.index-b.index)
	})

	weightSpan, valueSpan := spans(choices, p.Capacity)
	weights := newScale(choices, func(c choice) float64 { return c.Weight }, weightSpan)
	values := newScale(choices, func(c choice) float64 { return c.Value }, valueSpan)
	g.rounded = !values.decimal
	g.split(choices, weights, values)
	weightDivisor, valueDivisor := g.reduce()
	weightUnit := weights.unit(weightDivisor)
	g.valueUnit = values.unit(valueDivisor)

	room := new(big.Rat).Add(rational(p.Capacity), rational(numeric.Slack(p.Capacity)))
	room.Sub(room, forcedWeight)
	g.capacity = min(max(floor(room.Quo(room, weightUnit)), 0), 1<<gridBits)
	g.maxLoad = g.capacity
	if p.allowsExcess() {
		g.capacity++
		g.maxLoad = g.capacity + g.heaviest()
		threshold := new(big.Rat).Mul(big.NewRat(g.capacity, 1), weightUnit)
		threshold.Add(threshold, forcedWeight)
		if threshold.Cmp(rational(p.Capacity)) > 0 { // otherwise the capacity is off the grid, and every load fits
			g.offset.Sub(g.offset, p.charge(threshold))
		}
		g.setPrice(new(big.Rat).Mul(rational(p.Price), weightUnit), valueSpan)
	}
	return g
}

// spans bounds the weight and the value of any set of bundles that the search forms. Such a set is the greedy
// load, an added part of at most maxLoad from the core and another from outside it, and one more bundle.
func spans(choices []choice, capacity float64) (weight, value float64) {
	var heaviest float64
	for _, c := range choices {
		heaviest = max(heaviest, c.Weight)
	}
	limit := 4 * (capacity + 2*heaviest)
	for _, c := range choices {
		copies := min(float64(c.Max), max(limit-weight, 0)/c.Weight)
		weight += copies * c.Weight
		value += copies * c.Value
	}
	return weight, value
}

// scale turns numbers into integers.
type scale struct {
	factor  float64
	decimal bool // the factor is a power of ten that makes every number whole
}

// newScale returns the least power of ten that makes the numbers whole, or else the power of two
// that takes a total of span to gridBits.
func newScale(choices []choice, number func(choice) float64, span float64) scale {
	for factor := 1.0; factor <= maxDecimalScale && span*factor < 1<<gridBits; factor *= 10 {
		inexact := func(c choice) bool {
			scaled := math.Round(number(c) * factor)
			return !numeric.IsWhole(scaled) || scaled/factor != number(c)
		}
		if !slices.ContainsFunc(choices, inexact) {
			return scale{factor: factor, decimal: true}
		}
	}
	_, exponent := math.Frexp(span)
	return scale{factor: math.Ldexp(1, gridBits-exponent)}
}

// total returns so many copies of x as an integer.
func (s scale) total(x float64, copies int, round func(float64) float64) int64 {
	if s.decimal {
		return int64(math.Round(x*s.factor)) * int64(copies)
	}
	// The product may need more than 53 bits, so its rounding error is added back.
	product := float64(x * s.factor * float64(copies))
	lost := math.FMA(x*s.factor, float64(copies), -product)
	whole, fraction := math.Modf(product)
	return int64(whole) + int64(round(fraction+lost))
}

// unit returns what 1 stands for after a further division.
func (s scale) unit(divisor int64) *big.Rat {
	return new(big.Rat).Quo(big.NewRat(divisor, 1), rational(s.factor))
}

// split makes the bundles. Values are rounded up, so that a bound on the grid holds for the problem.
func (g *grid) split(choices []choice, weights, values scale) {
	count := 0
	for _, c := range choices {
		count += bits.Len(uint(c.Max))
	}
	g.bundles = make([]bundle, 0, count)
	for _, c := range choices {
		left := c.Max
		for copies := 1; left > 0; copies *= 2 {
			copies = min(copies, left)
			left -= copies
			size := slope{value: values.total(c.Value, copies, math.Ceil), weight: weights.total(c.Weight, copies, math.Round)}
			g.bundles = append(g.bundles, bundle{size, int32(c.index), int32(copies)})
		}
	}
	// The choices are in order only as far as a float64 can tell their ratios apart.
	slices.SortStableFunc(g.bundles, func(a, b bundle) int { return b.compare(a.slope) })
}

// reduce divides the weights and the values by their common divisors, which tightens every rounded bound.
func (g *grid) reduce() (weightDivisor, valueDivisor int64) {
	for _, b := range g.bundles {
		weightDivisor = numeric.GCD(b.weight, weightDivisor)
		valueDivisor = numeric.GCD(b.value, valueDivisor)
	}
	weightDivisor = max(weightDivisor, 1)
	valueDivisor = max(valueDivisor, 1)
	for i := range g.bundles {
		g.bundles[i].weight /= weightDivisor
		g.bundles[i].value /= valueDivisor
	}
	return weightDivisor, valueDivisor
}

// heaviest returns the greatest weight of one copy. A load that overflows by more gains by shedding a copy.
func (g *grid) heaviest() (weight int64) {
	for _, b := range g.bundles {
		weight = max(weight, b.weight/int64(b.copies))
	}
	return weight
}

// setPrice takes the price of a unit of the grid's weight, and divides the unit of value until that price
// is whole. If the totals leave no room for that, it divides as far as it can and rounds the price down.
func (g *grid) setPrice(price *big.Rat, valueSpan float64) {
	unit, _ := g.valueUnit.Float64()
	parts := int64(max((1<<gridBits)/max(valueSpan/unit, 1), 1))
	price.Quo(price, g.valueUnit)
	if price.Denom().Cmp(big.NewInt(parts)) <= 0 {
		parts = price.Denom().Int64()
	}
	for i := range g.bundles {
		g.bundles[i].value *= parts
	}
	g.valueUnit.Quo(g.valueUnit, big.NewRat(parts, 1))
	price.Mul(price, big.NewRat(parts, 1))
	denominator := huge / (max(floor(price), 0) + 1)
	if price.IsInt() || denominator == 0 {
		denominator = 1
	}
	g.price = slope{value: floor(price.Mul(price, big.NewRat(denominator, 1))), weight: denominator}
}

// units returns the greatest objective on the grid that is worth no more than the given one of the problem.
func (g *grid) units(objective *big.Rat) int64 {
	units := new(big.Rat).Sub(objective, g.offset)
	return floor(units.Quo(units, g.valueUnit))
}

// objective returns the most that an objective on the grid is worth in the problem.
func (g *grid) objective(units int64) *big.Rat {
	if g.price.weight > 1 { // the objective was rounded down to a whole unit
		units++
	}
	objective := new(big.Rat).Mul(big.NewRat(units, 1), g.valueUnit)
	return objective.Add(objective, g.offset)
}
