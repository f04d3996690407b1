package arrivals

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/arrivals"
	"github.com/stochknap/skp/solvers/dist"
)

const (
	// doesNotFit is the level of a room that is too small for the offer.
	doesNotFit = -1
	// priceDigits are those that decide the shade of a price.
	priceDigits = 9
	// noise, times the expected return, is the size of a price that is 0 but for rounding.
	noise = 1e-12
)

// Plot maps the least price per unit of weight that is accepted, by period and room left. That
// price depends on the weight offered, so the map is for a light one, which fits nearly everywhere.
func (d *details) Plot(ctx context.Context, title string, _ model.Names) (*chart.Figure, error) {
	p := d.problem
	weight := lightWeight(p)
	prices, err := d.leastPrices(ctx, weight)
	if err != nil {
		return nil, err
	}
	scale := newPriceScale(slices.Concat(prices...))
	f := chart.New("prices", title, "periods gone by", "room left")
	levelAt := func(column, row float64) int { return scale.level(prices[int(column)][int(row)]) }
	f.LevelMap(chart.MapCells, chart.MapCells, len(scale.limits)+1, scale.label, levelAt)
	f.Note("the least accepted price per unit, for an offer of weight " + table.Short(weight))
	f.Frame(float64(p.Periods), cmp.Or(p.Capacity, 1))
	if isWhole(p) {
		chart.WholeBands(&f.Plot.Y, p.Capacity)
	}
	return f, nil
}

// leastPrices returns the price in each cell of the map, by period and then by room.
func (d *details) leastPrices(ctx context.Context, weight float64) ([][]float64, error) {
	p := d.problem
	inBands := isWhole(p)
	periods, rooms := make([]int, chart.MapCells), make([]float64, chart.MapCells)
	for cell := range chart.MapCells {
		centre := (float64(cell) + 0.5) / chart.MapCells
		periods[cell] = int(centre*float64(p.Periods)) + 1
		if inBands {
			rooms[cell] = math.Floor(centre * (p.Capacity + 1))
		} else { // the top row is the full capacity, at which every run starts
			rooms[cell] = float64(cell+1) / chart.MapCells * p.Capacity
		}
	}
	prices, err := d.policy.LeastValues(ctx, periods, rooms, weight)
	if err != nil {
		return nil, err
	}
	// Rounding errors must not get shades of their own.
	for _, row := range prices {
		for j, least := range row {
			row[j] = table.Rounded(least/weight, priceDigits)
			if math.Abs(least) <= noise*math.Abs(d.policy.Value) {
				row[j] = 0
			}
		}
	}
	return prices, nil
}

// isWhole reports whether only whole rooms can occur.
func isWhole(p *arrivals.Problem) bool {
	return table.Whole(p.Capacity) && !slices.ContainsFunc(p.Items, func(item arrivals.Item) bool {
		weight := item.Weight.Simplest()
		atoms := weight.Atoms()
		isFraction := func(x float64) bool { return !table.Whole(x) }
		return weight.Form() == dist.Density || isFraction(atoms.Offset) ||
			slices.ContainsFunc(atoms.Values, isFraction)
	})
}

// lightWeight returns the first decile of the offers that weigh something and can fit, or 1 if there
// are none. It is a weight that can occur.
func lightWeight(p *arrivals.Problem) float64 {
	offers := make([]float64, len(p.Items)) // of each type, in a mean period
	for i, item := range p.Items {
		for _, arrival := range item.Arrival {
			offers[i] += arrival / float64(len(item.Arrival))
		}
	}
	upTo := func(weight float64) (total float64) {
		for i, item := range p.Items {
			total += offers[i] * (item.Weight.Below(weight).Prob - item.Weight.Below(0).Prob)
		}
		return total
	}
	tenth := upTo(p.Capacity) / 10
	if tenth <= 0 {
		return 1
	}
	low, high := 0.0, p.Capacity
	for middle := high / 2; low < middle && middle < high; middle = (low + high) / 2 {
		if upTo(middle) < tenth {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// priceScale divides prices into shades.
type priceScale struct {
	least, greatest float64
	limits          []float64 // rising; each is the least price of a shade after the first
}

// newPriceScale spaces its limits by a round step. The dearest few prices do not stretch it.
func newPriceScale(prices []float64) priceScale {
	const covered = 0.98
	prices = slices.DeleteFunc(prices, func(price float64) bool { return math.IsInf(price, 1) })
	if len(prices) == 0 {
		return priceScale{}
	}
	slices.Sort(prices)
	s := priceScale{least: prices[0], greatest: prices[len(prices)-1]}
	if s.least == s.greatest {
		return s
	}
	high := prices[int(covered*float64(len(prices)))]
	if high == s.least {
		high = s.greatest
	}
	step := chart.RoundStep(high - s.least)
	for k := range chart.MaxSteps {
		limit := table.Rounded((math.Floor(s.least/step)+float64(k+1))*step, priceDigits)
		if limit > s.least && limit <= high {
			s.limits = append(s.limits, limit)
		}
	}
	return s
}

func (s priceScale) level(price float64) int {
	if math.IsInf(price, 1) {
		return doesNotFit
	}
	level, isLimit := slices.BinarySearch(s.limits, price)
	if isLimit {
		level++
	}
	return level
}

func (s priceScale) label(level int) string {
	switch {
	case level == doesNotFit:
		return "does not fit"
	case math.IsInf(s.least, -1):
		return "any price"
	}
	low, high := table.Short(s.least), table.Short(s.greatest)
	if level > 0 {
		low = chart.TickLabel(s.limits[level-1])
	}
	if level < len(s.limits) {
		high = chart.TickLabel(s.limits[level])
	}
	if low == high {
		return low
	}
	return low + " to " + high
}
