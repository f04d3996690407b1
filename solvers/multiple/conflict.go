package multiple

import (
	"cmp"
	"context"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
	"github.com/stochknap/skp/solvers/static"
)

// The work that may go into naming the cause of an infeasible problem.
const (
	causeNodes    = 20_000 // for the rules on the counts, and again for the fullest plan
	fitTrials     = 200    // static searches for a load that holds an item
	nodesPerTrial = 200
)

// Unplaced is some required copies of an item that find no place.
type Unplaced struct {
	Item, Copies int
	// FitsNowhere says that no knapsack can hold even one copy, which is proven. Otherwise these are
	// the copies that the fullest plan found leaves out; another plan may leave out others, or fewer.
	FitsNowhere bool
}

// whyInfeasible returns the plainest cause that a short search finds for a problem without a plan.
func (in *instance) whyInfeasible(ctx context.Context) ([]Rule, []Unplaced) {
	ctx = solvers.WithProgress(ctx, nil)
	if conflict := in.conflictOfCounts(ctx); len(conflict) > 0 {
		return conflict, nil
	}
	given := in.Problem.overall()
	required, most := given.Box()
	for i := range most { // in a wider box, the margin for rounding is a whole copy
		most[i] = max(min(most[i], MaxCopies), required[i])
	}
	given.Narrow(required, most) // a link or a constraint can require copies too
	if unplaced := in.fittingNowhere(ctx, required); len(unplaced) > 0 {
		return nil, unplaced
	}
	return nil, in.leftOutOfFullest(ctx, required)
}

// conflictOfCounts returns rules over all knapsacks that are proven to conflict by themselves.
func (p Problem) conflictOfCounts(ctx context.Context) []Rule {
	weightless := static.Problem{
		Model:    static.Recourse,
		Capacity: dist.Constant(1),
		Rules:    p.Rules.static(func(c Constraint) bool { return !c.Each }),
	}
	for _, item := range p.Items {
		supply := cmp.Or(item.MaxCount, new(static.MaxCopies))
		weightless.Items = append(weightless.Items, static.Item{Weight: dist.Constant(0), MaxCount: supply})
	}
	answer, err := static.BranchAndBound(ctx, weightless, static.Limits{Nodes: causeNodes, Workers: 1})
	if err != nil {
		return nil
	}
	var conflict []Rule
	for _, rule := range answer.Conflict {
		if rule.Kind != static.MaxCountRule || p.Items[rule.Index].MaxCount != nil {
			conflict = append(conflict, Rule{RuleKind(rule.Kind), rule.Index})
		}
	}
	return conflict
}

// fittingNowhere returns the required items that are proven to be in no allowed load.
func (in *instance) fittingNowhere(ctx context.Context, required []int) []Unplaced {
	trials := fitTrials
	mayHold := func(class, kind int) bool {
		c := in.classes[class]
		switch {
		case c.size == 0 || c.one.Rules.Supply[kind] == 0:
			return false
		case ctx.Err() != nil || trials == 0 || in.holdsAlone(ctx, class, kind):
			return true
		}
		trials--
		return in.mayHoldWithOthers(ctx, c, kind)
	}
	var unplaced []Unplaced
	for i, copies := range required {
		nowhere := copies > 0
		for class := 0; nowhere && class < len(in.classes); class++ {
			nowhere = !mayHold(class, in.kindOf[i])
		}
		if nowhere {
			unplaced = append(unplaced, Unplaced{Item: i, Copies: copies, FitsNowhere: true})
		}
	}
	return unplaced
}

func (in *instance) holdsAlone(ctx context.Context, class, kind int) bool {
	alone := in.column(ctx, class, []load.Term{{Type: kind, Count: 1}}, load.Careful)
	return in.allowed([]*column{alone})
}

// mayHoldWithOthers reports false if it proves that no allowed load has a copy of a kind. Other
// copies can help, by meeting a constraint or by a weight that may be negative.
func (in *instance) mayHoldWithOthers(ctx context.Context, c *class, kind int) bool {
	limits := &rules.Rules{
		Supply:   slices.Clone(c.one.Rules.Supply),
		Least:    make([]int, len(in.kinds)),
		Excludes: c.one.Rules.Excludes,
		Rows:     c.one.Rules.Rows,
	}
	limits.Least[kind] = 1
	limits.Index()
	o := c.one.Objective
	if in.Model != static.Chance {
		o = objective.NewChance(1)
	}
	anyLoad := problem.New(make([]float64, len(in.kinds)), o, c.one.Risk, limits)
	result, err := engine.New(method.All()).Solve(ctx, anyLoad, engine.Request{Nodes: nodesPerTrial})
	return err != nil || result.Status != solvers.Infeasible
}

// leftOutOfFullest looks for a plan that places the most required copies under the rules within a
// knapsack, and returns those that it leaves out.
func (in *instance) leftOutOfFullest(ctx context.Context, required []int) []Unplaced {
	answer, err := BranchAndPrice(ctx, in.placing(required), static.Limits{Nodes: causeNodes, Workers: 1})
	if err != nil || ctx.Err() != nil {
		return nil
	}
	var unplaced []Unplaced
	for i, placed := range answer.Plan.Counts(len(in.Items)) {
		if placed < required[i] {
			unplaced = append(unplaced, Unplaced{Item: i, Copies: required[i] - placed})
		}
	}
	return unplaced
}

// placing returns the problem in which each required copy is worth 1 and may be left out.
func (in *instance) placing(required []int) Problem {
	p := in.Problem
	p.Knapsacks, p.Items = slices.Clone(p.Knapsacks), slices.Clone(p.Items)
	p.Model = static.Chance
	for n := range p.Knapsacks {
		k := &p.Knapsacks[n]
		k.Cost, k.OverflowCost, k.OverflowPenalty = 0, 0, 0
	}
	for i := range p.Items {
		item := &p.Items[i]
		item.Value, item.MaxCount = 0, new(in.overall.Supply[i])
		if required[i] > 0 {
			item.Value, item.MaxCount = 1, new(min(required[i], MaxCopies))
		}
		if in.Model != static.Chance { // no weight rules a load out
			item.Weight = dist.Constant(0)
		}
	}
	overAll := func(c Constraint) bool { return !c.Each }
	p.Rules = Rules{Apart: p.Rules.Apart, Constraints: slices.DeleteFunc(slices.Clone(p.Rules.Constraints), overAll)}
	return p
}
