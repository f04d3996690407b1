package arrivals

import (
	"context"
	"math"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	// fewValues is the most atoms of a value for which a pass each is quicker than a search.
	fewValues = 16
	// block is the nodes in a pass, few enough to stay in the processor's first cache.
	block = 1024
	// pollEvery is the operations between two looks at the context.
	pollEvery = 1 << 20
)

// recursion runs the Bellman equation backwards on one grid. With U the gain over taking nothing,
// and the margin as in model.margin, an offer adds R + margin + U(r − W) − U(r) if it is taken.
type recursion struct {
	*task
	grid
	ctx    context.Context
	pieces [][]piece   // for each supply
	moves  [][]move    // for each supply: all moves, or those that the bid price takes
	earns  [][]float64 // the mean of R + margin, for each move that the bid price takes
	priced []float64   // the bid price for which each supply's moves and earns hold

	later           gains // from the next period on
	change, scratch []float64
	zeros           []float64
	operations      int // since the last look at the context
}

// run returns the gain in the task's first period and room. Before it works on a period, it shows
// visit that period and the gains after it. Visit may be nil, and must copy what it keeps.
func (t *task) run(ctx context.Context, g grid, visit func(int, gains)) (float64, error) {
	r := &recursion{task: t, grid: g, ctx: ctx}
	r.moves, r.earns = make([][]move, len(t.supplies)), make([][]float64, len(t.supplies))
	for i, s := range t.supplies {
		r.pieces, r.priced = append(r.pieces, s.pieces(g.step)), append(r.priced, math.NaN())
		if t.prices == nil {
			// The weights that are worth their salvage may all lie in a corner of one piece.
			pieces := r.pieces[i]
			cuts := t.cuts(&s, t.Salvage, len(pieces))
			r.moves[i] = g.place(s, s.split(pieces, cuts[max(len(cuts)-len(pieces)-1, 0):]))
			if s.value.table != nil && !g.exact() {
				s.value.table() // built here, where the context is looked at after each one
			}
		}
		if err := ctx.Err(); err != nil {
			return 0, err
		}
	}
	if outcomes, ok := r.outcomes(); ok {
		return r.runOutcomes(outcomes, visit)
	}
	return r.runMoves(visit)
}

// runMoves is task.run for any grid and policy, with a pass for each move.
func (r *recursion) runMoves(visit func(int, gains)) (float64, error) {
	nodes := r.last + 1
	r.change, r.scratch = make([]float64, nodes), make([]float64, nodes)
	r.zeros = make([]float64, min(nodes, block))
	r.later = r.newGains()
	now := r.newGains()
	for period := r.Periods - 1; period >= r.first; period-- {
		if visit != nil {
			visit(period, r.later)
		}
		err := r.advance(period, side{r.later.at, 0}, now.at)
		if err == nil && r.jumps {
			err = r.advance(period, side{r.later.below, 1}, now.below)
		}
		if err != nil {
			return 0, err
		}
		now, r.later = r.later, now
	}
	work.Add(r.ctx, r.operations)
	return r.read(r.later, r.span), r.ctx.Err()
}

// side is the later gains at the nodes, or just below them.
type side struct {
	later []float64
	below int // 1 just below the nodes, where what would fill the room exactly does not fit
}

// advance computes the gains of a period on one side.
func (r *recursion) advance(period int, on side, now []float64) error {
	clear(r.change)
	for i, s := range r.supplies {
		add := r.addBest
		if r.prices != nil {
			add = r.addPriced
		}
		if s.arrival(period) > 0 {
			if err := add(i, period, on); err != nil {
				return err
			}
		}
	}
	copy(now, on.later)
	kernel.Axpy(now, 1, r.change)
	return r.spend(len(now))
}

// spend counts operations, and returns the context's error from time to time.
func (r *recursion) spend(operations int) error {
	if r.operations += operations; r.operations < pollEvery {
		return nil
	}
	work.Add(r.ctx, r.operations)
	r.operations = 0
	return r.ctx.Err()
}

// advantage returns earned + U(r − W) − U(r) for the nodes from lo to before hi at which a move
// fits, and the same nodes of the change.
func (r *recursion) advantage(
	m *move, on side, earned float64, lo, hi int,
) (adds, change []float64) {
	least := m.steps
	if !m.spread {
		least += on.below
	}
	if lo = max(lo, least); lo >= hi {
		return nil, nil
	}
	adds = r.scratch[:hi-lo]
	after := on.later[lo-m.steps:]
	if m.spread {
		kernel.Blend(adds, r.later.at[lo-m.steps:], r.later.below[lo-m.steps+1:], m.share)
		after = adds
	}
	kernel.Offset(adds, after, earned)
	kernel.Axpy(adds, -1, on.later[lo:])
	return adds, r.change[lo:hi]
}

// weightOf returns the weight at which a move is valued. A density that is rounded takes the end
// of its piece that errs to the same side as the rounding.
func (r *recursion) weightOf(m *move, heavierIsBetter bool) float64 {
	switch {
	case m.spread:
		return m.mean
	case heavierIsBetter == (r.rounding == roundDown):
		return m.hi
	}
	return m.lo
}

// addBest adds what a supply's offers gain in a period if each is taken when that pays.
func (r *recursion) addBest(i, period int, on side) error {
	s := &r.supplies[i]
	arrival, cost := s.arrival(period), s.value.cost(r.exact())
	for k := range r.moves[i] {
		m := &r.moves[i][k]
		margin := r.margin(&s.offer, r.weightOf(m, s.UnitValue > r.Salvage))
		for lo := m.steps; lo <= r.last; lo += block {
			hi := min(lo+block, r.last+1)
			if values := s.value.atoms; values != nil && len(values) <= fewValues {
				for _, value := range values {
					adds, change := r.advantage(m, on, margin+value.At, lo, hi)
					kernel.Max(adds, r.zeros)
					kernel.Axpy(change, arrival*m.prob*value.Prob, adds)
				}
			} else {
				adds, change := r.advantage(m, on, margin, lo, hi)
				s.value.average(adds, r.exact())
				kernel.Axpy(change, arrival*m.prob, adds)
			}
			if err := r.spend((hi - lo) * cost); err != nil {
				return err
			}
		}
	}
	return nil
}

// addPriced adds what a supply's offers gain in a period under the bid prices.
func (r *recursion) addPriced(i, period int, on side) error {
	arrival, edges := r.supplies[i].arrival(period), r.edges()
	lo := 0
	for column := range len(edges) + 1 {
		hi := r.last + 1
		if column < len(edges) {
			hi = min(hi, r.firstNodeFrom(edges[column])+on.below)
		}
		if lo >= hi {
			continue
		}
		if err := r.setPrice(i, r.prices.price(period, column)); err != nil {
			return err
		}
		for k := range r.moves[i] {
			m := &r.moves[i][k]
			adds, change := r.advantage(m, on, r.earns[i][k], lo, hi)
			kernel.Axpy(change, arrival*m.prob, adds)
			if err := r.spend(len(adds) + 1); err != nil {
				return err
			}
		}
		lo = hi
	}
	return nil
}

// firstNodeFrom returns the first node that has at least the given room.
func (r *recursion) firstNodeFrom(room float64) int {
	if r.smooth {
		return r.node(room, room)
	}
	// Whole steps are taken from the task's room, so each node has the same remainder on top.
	used := math.Floor((r.room - room + numeric.Slack(r.Capacity)) / r.step)
	return max(r.last-int(used), 0)
}

// setPrice keeps the share of each of a supply's moves that a bid price takes, and what it earns.
func (r *recursion) setPrice(i int, price float64) error {
	if price == r.priced[i] {
		return nil
	}
	s := &r.supplies[i]
	all := r.place(*s, s.split(r.pieces[i], r.cuts(s, price, len(r.pieces[i]))))
	r.priced[i], r.moves[i], r.earns[i] = price, all[:0], r.earns[i][:0]
	for _, m := range all {
		weight := m.mean // exact for atoms of value, since the pieces end where the choice changes
		if s.value.atoms == nil {
			weight = r.weightOf(&m, false)
		}
		taken := r.taken(&s.offer, price, weight)
		if m.prob *= taken.Prob; m.prob > 0 {
			r.keep(i, m, taken.Moment/taken.Prob+r.margin(&s.offer, weight))
		}
	}
	return r.spend(len(all) * exactTailCost)
}

// keep adds a move that the bid price takes. Moves of as many steps act as one with their means.
func (r *recursion) keep(i int, m move, earns float64) {
	k := len(r.moves[i]) - 1
	if k < 0 || r.moves[i][k].steps != m.steps {
		r.moves[i], r.earns[i] = append(r.moves[i], m), append(r.earns[i], earns)
		return
	}
	joint := &r.moves[i][k]
	joint.prob += m.prob
	joint.share += (m.share - joint.share) * m.prob / joint.prob
	r.earns[i][k] += (earns - r.earns[i][k]) * m.prob / joint.prob
}
