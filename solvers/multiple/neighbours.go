package multiple

import (
	"cmp"
	"slices"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers/internal/load"
)

const (
	// noKind stands for no copy in a change.
	noKind = -1
	// recalledPerEvaluation is about how many known loads are looked up in the time of one evaluation.
	recalledPerEvaluation = 20
)

// change takes one copy out of a load and puts another in.
type change struct {
	out, in int
	paid    float64 // a hopeful guess at what the changed load earns at the prices
}

// neighbours lists the loads that differ from one in a copy and earn more than some amount at the
// prices. It evaluates at most so many new ones, and the most promising first. It can miss a load, so no
// bound may rest on it.
func (s *search) neighbours(col *column, at prices, least float64, evaluations int) {
	changes := s.promisingChanges(col, at, least)
	slices.SortStableFunc(changes, func(a, b change) int { return cmp.Compare(b.paid, a.paid) })
	counts := make([]int, len(s.kinds))
	known := s.classes[col.class].known
	enoughKnown := len(known) + evaluations
	for _, c := range changes[:min(len(changes), recalledPerEvaluation*evaluations)] {
		if s.stopped() || len(known) >= enoughKnown {
			return
		}
		clear(counts)
		for _, t := range col.terms {
			counts[t.Type] = t.Count
		}
		if c.out != noKind {
			counts[c.out]--
		}
		if c.in != noKind {
			counts[c.in]++
		}
		work.Add(s.ctx, 1000+10*len(counts))
		terms := termsOf(counts)
		if len(terms) == 0 || !s.classes[col.class].one.Rules.Allows(counts) {
			continue
		}
		if changed := s.column(s.ctx, col.class, terms, load.Careful); changed.feasible && at.paid(changed) > least {
			s.list(changed)
		}
	}
}

// promisingChanges returns the changes after which a load may earn more than some amount.
func (s *search) promisingChanges(col *column, at prices, least float64) []change {
	g := newGuesser(s.classes[col.class])
	type priced struct {
		summary
		prices float64
	}
	plus := func(total priced, kind, copies int) priced {
		if kind != noKind {
			total.add(&s.copyOf[s.kinds[kind].items[0]], copies)
			total.prices += float64(copies) * at.kinds[kind]
		}
		return total
	}
	var whole priced
	outs := []int{noKind}
	for _, t := range col.terms {
		whole = plus(whole, t.Type, t.Count)
		outs = append(outs, t.Type)
	}
	ins := []int{noKind}
	for k, supply := range g.one.Rules.Supply {
		if col.count(k) < supply {
			ins = append(ins, k)
		}
	}
	var changes []change
	for _, out := range outs {
		rest := plus(whole, out, -1)
		for _, in := range ins {
			total := plus(rest, in, 1)
			if in == out || total.gross+total.prices-g.Cost <= least {
				continue
			}
			work.Add(s.ctx, 100)
			rated := g.guess(&total.summary, g.doubt(&total.summary))
			if paid := rated.worth + total.prices; rated.fault == 0 && paid > least {
				changes = append(changes, change{out, in, paid})
			}
		}
	}
	work.Add(s.ctx, 20*len(outs)*len(ins))
	return changes
}
