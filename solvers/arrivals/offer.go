package arrivals

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	// negligible is the share of a probability, and of a mean, that a tail may hold and be left out.
	negligible = 1e-18
	// maxAtoms is the most atoms that are listed for a formula. More are treated as a density.
	maxAtoms = 1 << 17
	// maxValueAtoms and maxCubics keep what is stored for all values within about 400 MB.
	maxValueAtoms = 1 << 22
	maxCubics     = 1 << 23
)

var window = law.WindowSearch{Deviations: 1, Least: 1e-300, Growth: 1.25}

// reach returns a point above which d is negligible.
func reach(d dist.Dist) float64 {
	top := law.Reach(d, negligible)
	if _, hi := d.Support(); top < hi {
		size := math.Abs(d.Moments().Mean) + math.Abs(top)*negligible
		for top > 0 && d.Above(top).Moment > negligible*size {
			top *= 1.25
		}
	}
	return top
}

// offer is an item that is prepared for the recursion. Its value is value + UnitValue·Weight.
type offer struct {
	Item
	value    *valueLaw
	byWeight bool // the item has a unit value
}

// model is a valid problem with prepared items. It shares no memory with the caller's problem.
type model struct {
	Problem
	offers []offer
}

func newModel(ctx context.Context, p Problem) (*model, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	m := &model{Problem: p}
	m.Items = nil
	atoms, cubics := 0, 0
	for _, item := range p.Items {
		byWeight := item.Value == nil
		if byWeight {
			item.Value = dist.Constant(0)
		}
		item.Weight, item.Value = law.Simplify(item.Weight), law.Simplify(item.Value)
		value := newValueLaw(item.Value)
		m.offers = append(m.offers, offer{item, value, byWeight})
		if cubics += value.cubics; cubics > maxCubics {
			value.table = nil // the exact tail is slower, but needs no memory
		}
		if atoms += len(value.atoms); atoms > maxValueAtoms {
			return nil, tooManyAtoms("value", maxValueAtoms)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func tooManyAtoms(field string, limit int) error {
	return check.Refuse(solvers.ErrTooLarge, "item",
		"the types have over %d possible %ss in all; use a coarser unit or a density", limit, field)
}

// baseline returns the value of taking nothing, from a period on.
func (m *model) baseline(first int, room float64) (salvage, cost float64) {
	for _, o := range m.offers {
		cost += m.RejectCost * o.expectedOffers(first, m.Periods)
	}
	return m.Salvage * room, cost
}

// margin returns what taking an offer adds to the baseline, apart from its independent value.
func (m *model) margin(o *offer, weight float64) float64 {
	return (o.UnitValue-m.Salvage)*weight + m.RejectCost
}

// taken returns the part of the independent value at which a bid price takes an offer.
func (m *model) taken(o *offer, price, weight float64) dist.Part {
	return o.value.from(leastValue(price, weight, m.RejectCost) - float64(o.UnitValue*weight))
}

// cuts returns the rising weights at which the chance that a bid price takes an offer jumps. A
// density of value gets a cut for each piece of the weight, so that both are refined together.
func (m *model) cuts(s *supply, price float64, pieces int) []float64 {
	if s.atoms != nil || price <= s.UnitValue {
		return nil
	}
	cuts := s.value.landmarks(max(pieces, 1))
	for k, value := range cuts {
		cuts[k] = (value + m.RejectCost) / (price - s.UnitValue)
	}
	return cuts
}

// piece is an atom of a weight, or the part of a density between two points.
type piece struct {
	lo, hi     float64 // equal for an atom
	mean, prob float64
}

// supply is the offers of one type that can come, and fit, in the periods that are left.
type supply struct {
	offer
	expected    float64 // number of offers, with those that do not fit
	fits        float64 // the probability that one fits in the whole room
	bottom, top float64 // the least and the greatest weight that matter
	atoms       []piece // nil for a density
	width       float64 // of a density: the longest step that resolves it
}

// supplies leaves out the types that never arrive or never fit.
func (m *model) supplies(ctx context.Context, first int, room float64) ([]supply, error) {
	var all []supply
	listed := 0
	for _, o := range m.offers {
		s := supply{offer: o, expected: o.expectedOffers(first, m.Periods)}
		s.fits = law.Inside(o.Weight, room).Prob
		if s.expected == 0 || s.fits < 1e-290 {
			continue
		}
		s.top = min(room, reach(o.Weight))
		s.bottom, _ = window.Window(o.Weight, negligible*s.fits)
		s.bottom = min(s.bottom, s.top)
		if law.IsAtomic(o.Weight) {
			atoms, _ := law.Atoms(o.Weight, s.top, maxAtoms)
			for _, atom := range atoms {
				s.atoms = append(s.atoms, piece{atom.At, atom.At, atom.At, atom.Prob})
				s.top = atom.At
			}
		}
		if s.atoms == nil {
			s.width = s.densityWidth()
		}
		all = append(all, s)
		if listed += len(s.atoms); listed > maxPieces {
			return nil, tooManyAtoms("weight", maxPieces)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// densityWidth returns the standard deviation, or less if half of what fits lies nearer to one end.
// A long tail gives a large deviation even to a sharp peak, and a peak acts like an atom unless it
// is at 0.
func (s supply) densityWidth() float64 {
	deviation := math.Sqrt(s.Weight.Moments().Variance)
	if least, _ := s.Weight.Support(); least == 0 {
		return deviation
	}
	median := numeric.Bisect(s.bottom, s.top, func(x float64) bool {
		return s.Weight.Below(x).Prob < s.fits/2
	})
	return min(deviation, median-s.bottom, s.top-median)
}

// atEnds moves the probability of each piece to its two ends, and keeps its mean.
func (s supply) atEnds(pieces []piece) []piece {
	ends := make([]piece, 0, 2*len(pieces))
	for _, p := range pieces {
		lo, hi := min(max(p.lo, s.bottom), p.mean), max(min(p.hi, s.top), p.mean)
		upper := 0.0
		if hi > lo {
			upper = p.prob * (p.mean - lo) / (hi - lo)
		}
		ends = append(ends, piece{p.lo, p.hi, lo, p.prob - upper}, piece{p.lo, p.hi, hi, upper})
	}
	return ends
}

// between returns the piece of a weight above lo and up to hi.
func between(weight dist.Dist, lo, hi float64) piece {
	// The difference of the smaller tails keeps its digits.
	more, less := weight.Above(lo), weight.Above(hi)
	if less.Prob > 0.5 || lo == 0 {
		more, less = weight.Below(hi), dist.Part{}
		if lo > 0 {
			less = weight.Below(lo)
		}
	}
	prob := more.Prob - less.Prob
	if prob <= 0 {
		return piece{lo, hi, hi, 0}
	}
	return piece{lo, hi, min(max((more.Moment-less.Moment)/prob, lo), hi), prob}
}

// pieces returns the atoms, or cuts a density at the multiples of step until it has passed top.
func (s supply) pieces(step float64) []piece {
	if s.atoms != nil {
		return s.atoms
	}
	var pieces []piece
	for k := math.Floor(s.bottom / step); !numeric.Fits(s.top, k*step); k++ {
		if p := between(s.Weight, k*step, (k+1)*step); p.prob > 0 {
			pieces = append(pieces, p)
		}
	}
	return pieces
}

// split divides the pieces of a density at the rising cuts.
func (s supply) split(pieces []piece, cuts []float64) []piece {
	if s.atoms != nil || cuts == nil {
		return pieces
	}
	parts := make([]piece, 0, len(pieces)+1)
	for _, p := range pieces {
		for ; len(cuts) > 0 && cuts[0] < p.hi; cuts = cuts[1:] {
			if cuts[0] > p.lo {
				parts = append(parts, between(s.Weight, p.lo, cuts[0]))
				p = between(s.Weight, cuts[0], p.hi)
			}
		}
		parts = append(parts, p)
	}
	return parts
}
