package multiple

import (
	"cmp"
	"context"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/static"
)

// Packing asks for the fewest knapsacks of one capacity that hold every copy of some items.
type Packing struct {
	Capacity               float64
	MaxOverflowProbability float64 // of each knapsack
	Guarantee              static.Guarantee
	Items                  []PackedItem
}

// PackedItem is a type of item, all of whose copies must be packed.
type PackedItem struct {
	Weight dist.Dist
	Count  *int // such as new(5); nil means 1
}

// Packed is an answer to a Packing.
type Packed struct {
	Solution       // of Packing.Problem, so Value is minus the number of knapsacks
	Knapsacks  int // that the plan uses; 0 if there is no plan
	LowerBound int // no packing uses fewer; 0 if the status is Infeasible
}

// Problem returns the packing as a problem of the chance model, on which Evaluate and Simulate
// work. Every copy is required and worth nothing. There is a knapsack of cost 1 for each copy,
// up to MaxKnapsacks.
func (p Packing) Problem() Problem {
	problem := Problem{Model: static.Chance, Guarantee: p.Guarantee}
	for _, item := range p.Items {
		problem.Items = append(problem.Items, Item{Weight: item.Weight, MaxCount: new(item.count())})
		problem.Rules.MinCounts = append(problem.Rules.MinCounts, item.count())
	}
	problem.Knapsacks = []Knapsack{{
		Capacity:               p.Capacity,
		Count:                  new(min(p.copies(), MaxKnapsacks)),
		Cost:                   1,
		MaxOverflowProbability: p.MaxOverflowProbability,
	}}
	return problem
}

// Validate returns a *solvers.Error if the packing is malformed or too large.
func (p Packing) Validate() error {
	if err := p.validateFields(); err != nil {
		return err
	}
	return p.Problem().Validate()
}

// validateFields checks the fields that have other names in the Problem.
func (p Packing) validateFields() error {
	for i, item := range p.Items {
		if err := check.Between("count", float64(item.count()), 0, MaxCopies); err != nil {
			return check.Within(i+1, "", err)
		}
	}
	alone := p
	alone.Items = []PackedItem{{Weight: dist.Constant(1)}}
	return cmp.Or(check.NonNegative("capacity", p.Capacity), alone.Problem().Static(0).Validate())
}

func (item PackedItem) count() int { return Knapsack{Count: item.Count}.Copies() }

func (p Packing) copies() int {
	copies := 0
	for _, item := range p.Items {
		copies += min(max(item.count(), 0), MaxCopies)
	}
	return copies
}

// Pack finds the fewest knapsacks. It treats limits, ctx and progress as BranchAndPrice does, and
// LowerBound holds however early it stops. It refuses a packing for which first fit needs more
// than MaxKnapsacks. docs/theory/packing.md gives the methods.
func Pack(ctx context.Context, p Packing, limits static.Limits) (Packed, error) {
	s, err := startPacking(ctx, p, limits)
	if err != nil {
		return Packed{}, err
	}
	if s.finished() {
		return s.answer()
	}
	methods := s.methods()
	if s.normal != nil && p.copies() <= mostPieces {
		refilling := newRefilling(s)
		refilling.packAll()
		methods = append([]stepper{refilling}, methods...)
	}
	s.run(methods...)
	return s.answer()
}

// PackFirstFit puts each copy into the first knapsack that then keeps the limit. Its status is
// Heuristic, or Infeasible if an item fits nowhere.
func PackFirstFit(ctx context.Context, p Packing) (Packed, error) {
	s, err := startPacking(ctx, p, static.Limits{})
	if err != nil {
		return Packed{}, err
	}
	packed, err := s.answer()
	if packed.Status != solvers.Infeasible {
		packed.Status = solvers.Heuristic
	}
	return packed, err
}

// packer is the search for a packing. Its problem has one class of knapsacks.
type packer struct {
	*search
	copies   []int        // by kind
	capped   bool         // the problem has fewer knapsacks than copies
	normal   *normalLimit // nil unless all totals are normal and the limit is below 1
	unplaced []Unplaced   // the items that fit nowhere
}

func newPacker(ctx context.Context, p Packing, limits static.Limits) (*packer, error) {
	if err := p.validateFields(); err != nil {
		return nil, err
	}
	problem := p.Problem()
	s, err := newSearch(ctx, problem, limits)
	if err != nil {
		return nil, err
	}
	return &packer{
		search: s,
		copies: s.kindTotals(problem.Rules.MinCounts),
		capped: p.copies() > MaxKnapsacks,
		normal: newNormalLimit(s.classes[0]),
	}, nil
}

// startPacking returns a search that has the first bound and the plan of first fit.
func startPacking(ctx context.Context, p Packing, limits static.Limits) (*packer, error) {
	s, err := newPacker(ctx, p, limits)
	if err != nil {
		return nil, err
	}
	if s.unplaced = s.itemsThatFitNowhere(); s.unplaced != nil {
		s.prove(math.Inf(-1))
		return s, nil
	}
	s.prove(-float64(s.lowerBound()))
	loads, complete := s.firstFit()
	if complete {
		s.offerLoads(loads)
	} else if s.capped && len(loads) == MaxKnapsacks && ctx.Err() == nil {
		return nil, tooManyKnapsacks()
	}
	return s, nil
}

func tooManyKnapsacks() error {
	const reason = "the packing may need more knapsacks than the limit of %d"
	return check.Refuse(solvers.ErrTooLarge, "", reason, MaxKnapsacks)
}

// offerLoads offers loads that hold every copy as a plan.
func (s *packer) offerLoads(loads []*column) bool { return s.offer(s.Rules.MinCounts, loads) }

func (s *packer) answer() (Packed, error) {
	if s.unplaced != nil {
		return Packed{Solution: Solution{
			Status: solvers.Infeasible, UpperBound: math.Inf(-1), Unplaced: s.unplaced,
		}}, nil
	}
	packed := Packed{Solution: s.solution()}
	if packed.Status == solvers.Infeasible {
		if s.capped { // more knapsacks might do
			return Packed{}, tooManyKnapsacks()
		}
		return packed, nil
	}
	packed.Knapsacks = len(packed.Plan)
	packed.LowerBound = int(math.Ceil(-packed.UpperBound - roundingOfBounds))
	return packed, nil
}
