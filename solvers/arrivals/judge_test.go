package arrivals_test

import (
	"math"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/arrivals"
	"github.com/stochknap/skp/solvers/dist"
)

// rule says whether to take an offer that fits. A nil rule takes the better choice.
type rule func(period int, room, weight, value float64) bool

func (r rule) choose(period int, room, weight, value float64, takingIsBetter bool) bool {
	if r == nil {
		return takingIsBetter
	}
	return r(period, room, weight, value)
}

func takeAll(int, float64, float64, float64) bool { return true }

func priceRule(p arrivals.Problem, b arrivals.BidPrices) rule {
	return func(period int, room, weight, value float64) bool {
		row := b.Prices[(period-1)%len(b.Prices)]
		price := row[0]
		for k, least := range b.Rooms {
			if room >= least-1e-9 {
				price = row[k]
			}
		}
		return value+p.RejectCost >= price*weight*(1-1e-11)
	}
}

// bruteForce returns V_t(r) straight from its definition, for Discrete weights and values.
func bruteForce(p arrivals.Problem, takes rule) func(period int, room float64) float64 {
	known := map[[2]int64]float64{}
	var from func(int, float64) float64
	from = func(period int, room float64) float64 {
		if period > p.Periods {
			return p.Salvage * room
		}
		key := [2]int64{int64(period), int64(math.Round(room * 1e10))}
		if value, ok := known[key]; ok {
			return value
		}
		stay := from(period+1, room)
		total := stay
		for _, item := range p.Items {
			weights, values := item.Weight.(dist.Discrete), sure(0)
			if item.Value != nil {
				values = item.Value.(dist.Discrete)
			}
			for a, weight := range weights.Values {
				for b, value := range values.Values {
					value += item.UnitValue * weight
					outcome := stay - p.RejectCost
					if weight <= room+1e-11 {
						taken := value + from(period+1, room-weight)
						if takes.choose(period, room, weight, value, taken > outcome) {
							outcome = taken
						}
					}
					arrival := item.Arrival[(period-1)%len(item.Arrival)]
					total += arrival * weights.Probs[a] * values.Probs[b] * (outcome - stay)
				}
			}
		}
		known[key] = total
		return total
	}
	return from
}

func sure(x float64) dist.Discrete { return dist.Discrete{Values: []float64{x}, Probs: []float64{1}} }

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func randomList(rng *rand.Rand, n int, draw func() float64) dist.Discrete {
	var d dist.Discrete
	for range n {
		d.Values, d.Probs = append(d.Values, draw()), append(d.Probs, 1/float64(n))
	}
	return d
}

// randomProblem has whole, decimal or unrelated weights, among them 0 and some that never fit.
func randomProblem(rng *rand.Rand, onLattice bool) arrivals.Problem {
	unit, money := oneOf(rng, 1, 0.1, 0.07, 3), oneOf(rng, 1, 1, 1e-9, 1e12)
	p := arrivals.Problem{
		Capacity:   unit * oneOf(rng, 0, 1, 3, 7, 7.5, 12, 1000),
		Periods:    1 + rng.IntN(6),
		Salvage:    money * oneOf(rng, 0, 0, 0.5, 4),
		RejectCost: money * oneOf[float64](rng, 0, 0, 1, 30),
	}
	weight := func() float64 {
		if onLattice || rng.IntN(3) == 0 {
			return unit * oneOf[float64](rng, 0, 1, 1, 2, 3, 5, 20)
		}
		return unit * (0.2 + 4*rng.Float64())
	}
	types := 1 + rng.IntN(3)
	for range types {
		item := arrivals.Item{Weight: randomList(rng, 1+rng.IntN(3), weight)}
		for range oneOf(rng, 1, p.Periods) {
			item.Arrival = append(item.Arrival, oneOf(rng, 0, 1, 1, rng.Float64())/float64(types))
		}
		if rng.IntN(3) == 0 {
			item.UnitValue = money * float64(rng.IntN(5))
		} else {
			value := func() float64 { return money * float64(rng.IntN(40)) / 4 }
			item.Value = randomList(rng, oneOf(rng, 1, 2, 3, 40), value)
		}
		p.Items = append(p.Items, item)
	}
	return p
}

// randomPrices often ties with an offer, and changes at rooms that can be reached exactly.
func randomPrices(rng *rand.Rand, p arrivals.Problem) arrivals.BidPrices {
	b := arrivals.BidPrices{Rooms: oneOf(rng, nil, []float64{0}, []float64{0, 0.3, 2, 5.5})}
	for range oneOf(rng, 1, p.Periods) {
		var row []float64
		for range max(len(b.Rooms), 1) {
			row = append(row, oneOf(rng, 0, 1, 2, 2.5, 20, p.Items[0].UnitValue))
		}
		b.Prices = append(b.Prices, row)
	}
	return b
}

// twoPeriods returns the value of two periods with Uniform or Constant weights and Constant or unit
// values. The last period has a closed form, and the first is a fine midpoint sum.
// Price is NaN for the best policy.
func twoPeriods(p arrivals.Problem, price float64) float64 {
	earns := func(item arrivals.Item, weight float64) float64 {
		value, _ := item.Value.(dist.Constant)
		return float64(value) + item.UnitValue*weight + p.RejectCost
	}
	// heaviest returns the greatest weight that a price takes.
	heaviest := func(item arrivals.Item, price, room float64) float64 {
		if price <= item.UnitValue {
			return room
		}
		return min(room, earns(item, 0)/(price-item.UnitValue))
	}
	best := math.IsNaN(price)
	if best {
		price = p.Salvage
	}
	// over integrates f over the weights up to top.
	over := func(item arrivals.Item, top float64, points int, f func(float64) float64) (sum float64) {
		lo, hi := item.Weight.Support()
		switch top = min(top, hi); {
		case top < lo:
			return 0
		case lo == hi:
			return item.Arrival[0] * f(lo)
		}
		width := (top - lo) / float64(points)
		for k := range points {
			sum += f(lo + (float64(k)+0.5)*width)
		}
		return item.Arrival[0] * sum * width / (hi - lo)
	}
	last := func(room float64) (gain float64) {
		for _, item := range p.Items {
			gain += over(item, heaviest(item, price, room), 1, func(w float64) float64 {
				return earns(item, w) - p.Salvage*w
			})
		}
		return gain
	}
	stay := last(p.Capacity)
	total := stay + p.Salvage*p.Capacity
	for _, item := range p.Items {
		total -= 2 * item.Arrival[0] * p.RejectCost
		total += over(item, heaviest(item, price, p.Capacity), 200_000, func(w float64) float64 {
			adds := earns(item, w) - p.Salvage*w + last(p.Capacity-w) - stay
			if best {
				return max(adds, 0)
			}
			return adds
		})
	}
	return total
}
