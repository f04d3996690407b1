package factor

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/copula"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/engine"
)

const (
	// The work, in the engine's nodes, of bounding a box and of evaluating a load.
	boxWork, loadWork = 0.5, 25
	// patience is the work after which a search gives up, unless it has a limit on nodes.
	patience = 20_000
)

type prover struct {
	*engine.Turn
	bound    *bound
	order    []int // the items, in the order in which they are decided
	workLeft float64
}

func prove(t *engine.Turn, profile *copula.Profile) {
	p := &prover{Turn: t, workLeft: patience}
	p.bound = newBound(t.Instance, profile, func() bool { return t.Ctx.Err() != nil })
	if t.Request.Nodes > 0 {
		p.workLeft = math.Inf(1)
	}
	for i := range t.Types() {
		p.order = append(p.order, i)
	}
	weights := t.Risk.Weights()
	slices.SortStableFunc(p.order, func(i, j int) int {
		return cmp.Compare(weights[j].Mean, weights[i].Mean)
	})
	t.Prove(p.ceiling())
	// The proof may use up the time, so the best load gets its slow evaluation now. The risk keeps it.
	if t.Found() {
		t.FullTails(t.Ctx, t.Best(), load.Unknown)
	}
	if p.explore(slices.Clone(t.Box.Least), slices.Clone(t.Box.Most)) {
		t.Prove(math.Inf(-1))
	}
	t.End()
}

// ceiling returns a value that no load exceeds.
func (p *prover) ceiling() float64 {
	const halvings, rounds = 24, 50
	_, excluded := p.bound.grossRange(p.Box.Least, p.Box.Most)
	open := p.Target()
	if math.IsInf(open, -1) || open >= excluded {
		return excluded
	}
	for range halvings {
		if middle := (open + excluded) / 2; p.bound.excludes(p.Box.Least, p.Box.Most, middle, rounds) {
			excluded = middle
		} else {
			open = middle
		}
	}
	return excluded
}

func (p *prover) spend(work float64) bool {
	p.workLeft -= work
	return p.Spend(work) && p.workLeft > 0
}

// explore offers every load of a box that may beat the target, and reports whether it finished.
func (p *prover) explore(lo, hi []int) bool {
	const rounds = 12
	if !p.spend(boxWork) {
		return false
	}
	if !p.Rules.Narrow(lo, hi) || p.bound.excludes(lo, hi, p.Target(), rounds) {
		return true
	}
	at := slices.IndexFunc(p.order, func(i int) bool { return lo[i] < hi[i] })
	if at < 0 {
		p.Offer(lo)
		return p.spend(loadWork)
	}
	for _, count := range []int{1, 0} {
		lo, hi := slices.Clone(lo), slices.Clone(hi)
		lo[p.order[at]], hi[p.order[at]] = count, count
		if !p.explore(lo, hi) {
			return false
		}
	}
	return true
}
