package convolution

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/parallel"
	"github.com/stochknap/skp/solvers/internal/static/engine"
)

const (
	// maxLayers is the most layers of a table.
	maxLayers = 2000
	// manyCopies is the number of copies above which those of a type in ample supply share a layer.
	manyCopies = 400
	// A table's grid is fine enough for so many convolutions to take the table's work, but one takes at most mostConvolutionWork.
	convolutionsPerTable, mostConvolutionWork = 2000, 4e5
	// firstTableWork is the work of the first table. Each later one takes tableGrowth times as much.
	firstTableWork, tableGrowth = 2e7, 5
	// searchPerTable is how many times a table's own work is spent searching with it, before a finer one is built.
	searchPerTable = 2
	// beamPerTable is the same for the beam that looks for good loads with it.
	beamPerTable = 0.5
	// branchesAtOnce are searched side by side, each for branchWork, before the best load is brought up to date.
	branchesAtOnce, branchWork = 32, 4e6
)

// Prover lowers a bound on the optimum, step by step. In each step it picks a threshold below the bound, and
// searches every load that a table cannot rule out above it. It builds finer tables as the steps grow longer.
type Prover struct {
	plan
	judge       engine.Judge
	typicalRisk func() float64 // about the risk of the best load
	tableWork   float64        // what the table was allowed
	searchWork  float64        // spent with it

	bound     float64 // every load that is worth more has been offered
	threshold float64 // of the step under way
	open      []branch
	stepWork  float64
	searchers []searcher
}

// NewProver returns a prover, or nil if its table would need more than maxLayers layers.
func NewProver(
	ctx context.Context, problem *Problem, judge engine.Judge, typicalRisk func() float64,
) *Prover {
	own := *problem
	own.Most = slices.Clone(problem.Most)
	own.Objective = lenient{problem.Objective, problem.negativeRisk()}
	p := &Prover{judge: judge, typicalRisk: typicalRisk, searchers: make([]searcher, own.Workers)}
	p.Problem = &own
	// The table needs values that are not negative, and raising the others only raises its bound.
	own.Values = nil
	for _, value := range problem.Values {
		own.Values = append(own.Values, max(value, 0))
		p.costs = append(p.costs, max(-value, 0))
	}
	p.valueCap = own.greatestGross()
	p.bound = p.valueCap
	p.grid = p.lowerGrid(firstTableWork / convolutionsPerTable)
	p.limitCopies(ctx)
	p.orderCopies()
	if len(p.stages(p.order, manyCopies)) > maxLayers {
		return nil
	}
	for worker := range p.searchers {
		p.searchers[worker].plan = &p.plan
	}
	return p
}

// limitCopies lowers each group's count to where no load with more of its copies can beat the
// target: they are too risky alone, or the table's first layer rules out every way to go on.
// It returns the operations that took.
func (p *Prover) limitCopies(ctx context.Context) float64 {
	test := boundTest{objective: p.Objective, valueCap: p.valueCap, threshold: p.judge.Target()}
	var binned binnedResidual
	mayGain := func(r *residual, gross float64) bool {
		risk := r.risk(p.grid) * (1 - riskRounding)
		if p.Objective.Worth(p.valueCap, risk) <= test.threshold || gross > p.valueCap*sumRounding {
			return false
		}
		if p.table == nil {
			return true
		}
		first := &p.table.layers[0]
		test.work += binned.set(r, first.stride)
		return test.mayExceed(first, &binned, gross)
	}
	left, next := &residual{}, &residual{}
	for _, group := range p.groups() {
		left.empty(p.grid)
		gross, open := 0.0, true
		for _, i := range group {
			count := 0
			for open && count < p.Most[i] {
				if ctx.Err() != nil {
					return test.work
				}
				test.work += next.add(left, &p.grid.weights[i])
				left, next = next, left
				gross += p.Values[i]
				if open = mayGain(left, gross); open {
					count++
				}
			}
			p.Most[i] = max(count, p.Least[i])
		}
	}
	return test.work
}

// Bound returns a value above which every load has been offered.
func (p *Prover) Bound() float64 { return p.bound }

// Done reports whether no load that is worth finding is left.
func (p *Prover) Done() bool { return p.bound <= p.judge.Target() }

// Advance does one round of work, and returns the operations that took.
func (p *Prover) Advance(ctx context.Context) float64 {
	if p.table == nil || p.searchWork > searchPerTable*p.tableWork && !p.table.finest {
		return p.refine(ctx)
	}
	if len(p.open) == 0 {
		p.startStep()
	}
	p.threshold = max(p.threshold, p.judge.Target())
	rest := max(len(p.open)-branchesAtOnce, 0)
	batch := slices.Clone(p.open[rest:])
	p.open = p.open[:rest]
	found := make([]findings, len(batch))
	quota := min(branchWork, max(p.stepWork, 20*p.convolution)) // a step starts with one branch, which must soon be split
	parallel.Each(p.Workers, len(batch), func(worker, task int) {
		found[task] = p.searchers[worker].search(batch[task], p.threshold, quota)
	})
	work := 0.0
	for _, f := range found {
		work += f.spent
		slices.Reverse(f.unfinished) // the deepest is searched first, which keeps the list short
		p.open = append(p.open, f.unfinished...)
		for _, counts := range f.candidates {
			if ctx.Err() != nil {
				p.open = append(p.open, branch{}) // the step can no longer end
				return work
			}
			p.judge.Offer(counts)
		}
	}
	p.searchWork += work
	p.stepWork += work
	if len(p.open) == 0 {
		p.bound = min(p.bound, p.threshold)
	}
	return work
}

// startStep chooses the next threshold. Steps close a smaller share of the gap as they grow costly.
func (p *Prover) startStep() {
	const (
		large, small = 0.4, 0.15 // shares of the gap
		costly       = 0.02      // of the table's work
		leastStep    = 5e-4      // of the target
	)
	share := large
	if p.stepWork > costly*p.tableWork {
		share = small
	}
	target := p.judge.Target()
	least := max(leastStep*math.Abs(target), finestValue*p.valueCap) // shares of the gap never reach a target of 0
	p.threshold = p.bound - max(share*(p.bound-target), least)
	p.open = []branch{{}}
	p.stepWork = 0
}

// refine builds the next table, and returns the operations that took.
func (p *Prover) refine(ctx context.Context) float64 {
	p.tableWork *= tableGrowth
	if p.tableWork == 0 {
		p.tableWork = firstTableWork * max(p.effort(), 1.0/tableGrowth)
	}
	limitWork := p.limitCopies(ctx)
	if len(p.usable()) == 0 {
		p.bound = min(p.bound, p.judge.Target())
		return 0
	}
	convolutions := convolutionsPerTable * max(p.effort(), 0.1) // few copies can afford a finer grid
	p.grid = p.lowerGrid(min(p.tableWork/convolutions, mostConvolutionWork))
	p.convolution = p.convolutionWork(float64(p.grid.capacity + 1))
	p.orderCopies()
	p.table = nil // so that the old one's memory can be used
	p.open = nil
	p.searchWork = 0
	p.stepWork = 0
	stages := p.stages(p.order, manyCopies)
	p.table = p.buildTable(ctx, p.grid, stages, p.valueCap, p.typicalRisk(), p.tableWork)
	if p.table == nil {
		return 0
	}
	loads, beamWork := p.beam(ctx, beamPerTable*p.tableWork, p.judge.Target())
	for _, load := range loads {
		if load.worth > p.judge.Target() {
			p.judge.Offer(load.counts)
		}
	}
	p.boundRoot()
	return limitWork + p.table.work + beamWork
}

// orderCopies puts first the types whose outcome would tell a policy the most, since the table is weakest on those.
func (p *Prover) orderCopies() {
	const sizeCounts = 0.1
	groups := p.groups()
	importance := make([]float64, len(p.Values))
	for _, group := range groups {
		mean, variance := p.grid.weights[group[0]].moments(p.grid.capacity)
		importance[group[0]] = variance + sizeCounts*mean*mean
	}
	slices.SortStableFunc(groups, func(a, b []int) int {
		return cmp.Compare(importance[b[0]], importance[a[0]])
	})
	p.order = nil
	for _, i := range slices.Concat(groups...) {
		p.order = append(p.order, slices.Repeat([]int{i}, p.Least[i])...)
	}
	demanded := len(p.order)
	p.afterGroup = make([]int, demanded)
	for _, group := range groups {
		for _, i := range group {
			p.order = append(p.order, slices.Repeat([]int{i}, p.Most[i]-p.Least[i])...)
		}
		for len(p.afterGroup) < len(p.order) {
			p.afterGroup = append(p.afterGroup, len(p.order))
		}
	}
	for place := range demanded { // nothing may follow if a demanded copy is left out
		p.afterGroup[place] = len(p.order)
	}
	p.ruleWork = p.Problem.ruleWork()
}

// boundRoot lowers the bound, and the cap on the gross value, to what the first layer allows the empty load.
func (p *Prover) boundRoot() {
	var empty residual
	var o binnedResidual
	l := &p.table.layers[0]
	empty.empty(p.grid)
	o.set(&empty, l.stride)
	target := p.judge.Target()
	bound, valueCap, risk := target, l.unit, 0.0
	for a := range l.rows {
		risk = max(risk, o.risk(&l.rows[a], l.slope))
		gross := min(float64(a+1)*l.unit*sumRounding, p.valueCap)
		if worth := p.Objective.Worth(gross, risk); worth > target {
			bound = max(bound, worth)
			valueCap = gross
		}
	}
	p.bound = min(p.bound, bound)
	p.valueCap = min(p.valueCap, valueCap)
}
