package convolution

import "slices"

// branch is a part of the search: the counts of the copies before a place are decided.
type branch struct {
	place int
	taken []int // the type of each copy that is taken
}

// plan is what the searchers of a Prover share.
type plan struct {
	*Problem
	order      []int // the type of each copy: those that the rules demand, then from the most uncertain on
	afterGroup []int // by place: where the copies start that may follow if this one is left out

	costs []float64 // by type: the size of a negative value, which is 0 in Values

	grid        *grid
	convolution float64 // the work of one on the grid
	ruleWork    float64 // that of rulesMayHold
	table       *table
	valueCap    float64 // no better load has a greater gross value
}

// rulesMayHold reports whether each rule can be met by the copies taken and some of those from a place on.
func (p *plan) rulesMayHold(taken []int, place int) bool {
	if p.Rules.Free() {
		return true
	}
	lo := p.countsOf(taken)
	hi := slices.Clone(lo)
	for _, i := range p.order[place:] {
		hi[i]++
	}
	return p.Rules.Possible(lo, hi)
}

// costOf returns the negative values of the copies taken, lowered to cover rounding.
func (p *plan) costOf(taken []int) float64 {
	cost := 0.0
	for _, i := range taken {
		cost += p.costs[i]
	}
	return cost / sumRounding
}

// searcher explores branches depth first for loads worth more than a threshold. Each worker has its own.
type searcher struct {
	*plan
	boundTest
	quota     float64
	residuals []residual       // by the number of copies taken
	binned    []binnedResidual // the same
	taken     []int

	findings
}

// findings is what the search of one branch gives back.
type findings struct {
	unfinished []branch
	candidates [][]int // the counts of loads that the grid cannot rule out
	spent      float64
}

// search explores a branch until its quota of work is used up.
func (d *searcher) search(b branch, threshold, quota float64) findings {
	if len(d.residuals) <= len(d.order) {
		d.residuals = make([]residual, len(d.order)+1)
		d.binned = make([]binnedResidual, len(d.order)+1)
	}
	d.boundTest = boundTest{objective: d.Objective, valueCap: d.plan.valueCap, threshold: threshold}
	d.findings = findings{}
	d.taken = d.taken[:0]
	d.residuals[0].empty(d.grid)
	d.binned[0].stride = 0
	gross := 0.0
	for _, i := range b.taken {
		d.take(i)
		gross += d.Values[i]
	}
	d.quota = d.work + quota
	d.extend(b.place, gross)
	d.spent = d.work
	return d.findings
}

func (d *searcher) take(i int) {
	depth := len(d.taken)
	d.work += d.residuals[depth+1].add(&d.residuals[depth], &d.grid.weights[i])
	d.binned[depth+1].stride = 0
	d.taken = append(d.taken, i)
}

// extend tries every load that adds at least one copy, from the given place on, to those taken.
func (d *searcher) extend(place int, gross float64) {
	depth := len(d.taken)
	for ; place < len(d.order); place = d.afterGroup[place] {
		if d.work > d.quota {
			d.unfinished = append(d.unfinished, branch{place, slices.Clone(d.taken)})
			return
		}
		l, o := &d.table.layers[place], &d.binned[depth]
		if o.stride != l.stride {
			d.work += o.set(&d.residuals[depth], l.stride)
		}
		d.cost = d.costOf(d.taken)
		if !d.rulesMayHold(d.taken, place) || !d.mayExceed(l, o, gross) {
			return
		}
		i := d.order[place]
		d.work += d.ruleWork
		d.take(i)
		d.consider(gross + d.Values[i])
		d.extend(place+1, gross+d.Values[i])
		d.taken = d.taken[:depth]
	}
}

// consider keeps the load that is taken if it may be worth more than the threshold.
func (d *searcher) consider(gross float64) {
	const evaluationWork = 20 // convolutions for each copy, when the caller evaluates a candidate exactly
	r := &d.residuals[len(d.taken)]
	if d.Objective.Worth(gross-d.costOf(d.taken), r.risk(d.grid)*(1-riskRounding)) <= d.threshold || !d.rulesMayHold(d.taken, len(d.order)) {
		return
	}
	d.candidates = append(d.candidates, d.countsOf(d.taken))
	d.work += evaluationWork * float64(len(d.taken)) * d.convolution
}
