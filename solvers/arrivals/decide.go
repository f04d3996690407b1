package arrivals

import (
	"cmp"
	"context"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// State is the moment at which an offer has arrived.
type State struct {
	Period int     // from 1 to Problem.Periods
	Room   float64 // from 0 to Problem.Capacity
	Item   int     // an index in Problem.Items
	Weight float64
	Value  float64 // not used if the item has a unit value
}

// Decision is what a policy does in a state.
type Decision struct {
	Take bool
	// LeastValue is the least value at which an offer of this weight is taken. It is +Inf if the
	// offer does not fit, and otherwise −Inf for FirstCome.
	LeastValue float64
	Value      float64        // the expected return from this offer on, with the salvage
	Error      float64        // of Value, and of LeastValue for the best policy
	Status     solvers.Status // as in Policy
}

// Decide solves the problems that remain after taking and after rejecting an offer.
func (p *Policy) Decide(ctx context.Context, s State) (Decision, error) {
	t := p.task
	if err := t.checkState(s); err != nil {
		return Decision{}, err
	}
	if o := t.offers[s.Item]; o.byWeight {
		s.Value = o.UnitValue * s.Weight
	}
	rejected, err := t.remaining(ctx, s.Period, s.Room)
	if err != nil {
		return Decision{}, err
	}
	d := Decision{
		LeastValue: math.Inf(1), Value: rejected.value - t.RejectCost,
		Error: rejected.err, Status: t.status(rejected.accurate),
	}
	if !t.fits(s.Weight, s.Room) {
		return d, nil
	}
	taken, err := t.remaining(ctx, s.Period, t.roomAfter(s.Weight, s.Room))
	if err != nil {
		return Decision{}, err
	}
	d.Error, d.Status = rejected.err+taken.err, t.status(rejected.accurate && taken.accurate)
	d.LeastValue = d.Value - taken.value
	if t.prices != nil {
		d.LeastValue = t.pricedValue(s.Period-1, s.Room, s.Weight)
	}
	if d.Take = s.Value >= d.LeastValue; d.Take {
		d.Value = s.Value + taken.value
	}
	return d, nil
}

// remaining solves the task that is left after a period, which counts from 1.
func (t *task) remaining(ctx context.Context, period int, room float64) (estimate, error) {
	rest, err := t.newTask(ctx, t.prices, period, room)
	if err != nil {
		return estimate{}, err
	}
	return rest.solve(ctx)
}

// fits allows for the rounding of a room, which is relative to the capacity that it came from.
func (m *model) fits(weight, room float64) bool {
	return weight-room <= numeric.Slack(m.Capacity)
}

// roomAfter returns the room after an offer that fits. The subtraction must not round it down,
// or a weight that fills it exactly would no longer fit.
func (m *model) roomAfter(weight, room float64) float64 {
	if numeric.IsWhole(room) && numeric.IsWhole(weight) || weight == 0 {
		return max(room-weight, 0)
	}
	return max(room-weight+2*numeric.LastBit*room, 0)
}

func (m *model) checkState(s State) error {
	if s.Item < 0 || s.Item >= len(m.offers) {
		return check.Invalid("item", "must be an index below %d, not %d", len(m.offers), s.Item)
	}
	return cmp.Or(
		m.checkPlaces([]int{s.Period}, []float64{s.Room}, s.Weight),
		check.Between("value", s.Value, -math.MaxFloat64, math.MaxFloat64),
	)
}

func (m *model) checkPlaces(periods []int, rooms []float64, weight float64) error {
	err := check.NonNegative("weight", weight)
	for _, period := range periods {
		err = cmp.Or(err, check.Between("period", float64(period), 1, float64(m.Periods)))
	}
	for _, room := range rooms {
		err = cmp.Or(err, check.Between("room", room, 0, m.Capacity))
	}
	return err
}

// pricedValue returns the least value that the bid prices take in a period, which counts from 0.
func (t *task) pricedValue(period int, room, weight float64) float64 {
	column := t.prices.column(room, numeric.Slack(t.Capacity))
	return leastValue(t.prices.price(period, column), weight, t.RejectCost)
}

// threshold returns the least value that the policy takes in a period, which counts from 0.
// Only the best policy needs the gains of the later periods.
func (t *task) threshold(g grid, period int, later gains, room, weight float64) float64 {
	switch {
	case !t.fits(weight, room):
		return math.Inf(1)
	case t.prices != nil:
		return t.pricedValue(period, room, weight)
	}
	// Half of the margin for fitting keeps a room from slipping below its node by rounding.
	room += numeric.Slack(t.Capacity) / 2
	lost := g.read(later, room) - g.read(later, room-weight)
	return lost + t.Salvage*weight - t.RejectCost
}

// LeastValues returns Decision.LeastValue for an offer of one weight, with a row for each of the
// periods and a column for each of the rooms. With a weight of 1 that is the least accepted price.
// It is meant for plots: it reads the grid of the whole problem, so unless the policy is Exact,
// Decide is more accurate where little room is left.
func (p *Policy) LeastValues(
	ctx context.Context, periods []int, rooms []float64, weight float64,
) ([][]float64, error) {
	t := p.task
	cells := float64(len(periods)) * float64(len(rooms))
	err := cmp.Or(t.checkPlaces(periods, rooms, weight), check.Memory("the least values", cells))
	if err != nil {
		return nil, err
	}
	rowsOf := map[int][]int{}
	for row, period := range periods {
		rowsOf[period-1] = append(rowsOf[period-1], row)
	}
	table := make([][]float64, len(periods))
	fill := func(period int, later gains) {
		for _, row := range rowsOf[period] {
			for _, room := range rooms {
				table[row] = append(table[row], t.threshold(p.grid, period, later, room, weight))
			}
		}
	}
	if t.prices != nil {
		for period := range rowsOf {
			fill(period, gains{})
		}
	} else if _, err := t.run(ctx, p.grid, fill); err != nil {
		return nil, err
	}
	return table, nil
}
