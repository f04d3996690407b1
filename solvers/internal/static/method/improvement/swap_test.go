package improvement

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// searchOf returns a search among single items of constant weight.
func searchOf(ctx context.Context, values, weights []float64, capacity float64, r rules.Rules) Search {
	var laws []dist.Dist
	for _, w := range weights {
		laws = append(laws, dist.Constant(w))
		r.Supply = append(r.Supply, 1)
	}
	independent := risk.NewIndependent(laws, dist.Constant(capacity))
	in := problem.New(values, objective.NewChance(0.05), independent, &r)
	return Search{Context: ctx, Instance: in, Score: ExactScorer(ctx, in), Base: make([]int, len(values))}
}

func links(pairs ...int) (all []rules.Link) {
	for pair := range slices.Chunk(pairs, 2) {
		all = append(all, rules.Link{Type: pair[0], Other: pair[1]})
	}
	return all
}

func chooseOne(first, size int) rules.Row {
	row := rules.Row{Lo: 1, Hi: 1}
	for i := range size {
		row.Terms = append(row.Terms, rules.Term{Type: first + i, Coefficient: 1})
	}
	return row
}

// No exchange of one item for another gains in any of these.
func TestSwapsKeepTheRules(t *testing.T) {
	for name, c := range map[string]struct {
		values      []float64
		rules       rules.Rules
		start, want []int
	}{
		"one for two that it excludes": {
			[]float64{4, 4, 9}, rules.Rules{Excludes: links(0, 2, 1, 2)}, []int{1, 1, 0}, []int{0, 0, 1},
		},
		"two share a costly prerequisite": {
			[]float64{-5, 4, 4}, rules.Rules{Requires: links(1, 0, 2, 0)}, []int{0, 0, 0}, []int{1, 1, 1},
		},
		"a group's item changes with its prerequisite": {
			[]float64{5, 6, -2, -2},
			rules.Rules{Requires: links(0, 2, 1, 3), Rows: []rules.Row{chooseOne(0, 2)}},
			[]int{1, 0, 1, 0}, []int{0, 1, 0, 1},
		},
	} {
		s := searchOf(t.Context(), c.values, slices.Repeat([]float64{1}, len(c.values)), 3, c.rules)
		if s.swap(c.start, 10_000); !slices.Equal(c.start, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.start, c.want)
		}
	}
}

func TestMovesAgreeWithTheFullCheckOfTheRules(t *testing.T) {
	const n = 12
	rng := rand.New(rand.NewPCG(19, 5))
	moved := 0
	for range 200 {
		r := rules.Rules{Rows: []rules.Row{chooseOne(0, 3), chooseOne(0, 5)}}
		r.Rows[1].Hi, r.Rows[1].Terms[4].Coefficient = 2, -1
		r.Requires = links(rng.Perm(n)[:6]...)
		r.Requires = slices.DeleteFunc(r.Requires, func(l rules.Link) bool { return l.Type == 0 })
		r.Excludes = links(rng.Perm(n)[:8]...)
		values := make([]float64, n)
		for i := range values {
			values[i] = float64(rng.IntN(9) - 2)
		}
		s := searchOf(t.Context(), values, slices.Repeat([]float64{1}, n), n, r)
		s.Base[0] = 1
		m := newMover(s.Instance, s.Base)
		m.measureBy(s.sizesWith(0))
		for range 50 {
			if m.move(rng.IntN(n), rng.IntN(2)) {
				moved++
			}
			if !r.Allows(m.Counts) || m.gross != s.Instance.Gather(m.Counts, nil).Gross {
				t.Fatalf("%v, worth %v, under %+v", m.Counts, m.gross, r)
			}
		}
	}
	if moved < 5000 {
		t.Errorf("only %d moves were made", moved)
	}
}

// groupsOfFour also returns a bound on the optimum, from a price on the capacity.
func groupsOfFour(ctx context.Context, groups int) (s Search, bound float64) {
	rng := rand.New(rand.NewPCG(19, 6))
	var values, weights []float64
	var r rules.Rules
	for g := range groups {
		r.Rows = append(r.Rows, chooseOne(4*g, 4))
		for k := range 4 {
			weights = append(weights, float64(1+25*k+rng.IntN(25)))
			values = append(values, weights[4*g+k]*(3+3*rng.Float64()))
		}
	}
	capacity := 45 * float64(groups)
	s = searchOf(ctx, values, weights, capacity, r)
	var bounds []float64
	for price := 3.0; price < 7; price += 0.01 {
		sum := price * capacity
		for g := range groups {
			s.Base[4*g] = 1
			net := func(k int) float64 { return values[4*g+k] - price*weights[4*g+k] }
			sum += max(net(0), net(1), net(2), net(3))
		}
		bounds = append(bounds, sum)
	}
	return s, slices.Min(bounds)
}

func TestTheGreedyFillOfManyGroupsIsNearTheBound(t *testing.T) {
	s, bound := groupsOfFour(t.Context(), 1000)
	if got := s.Score(s.Greedy(), Worst); !got.Feasible || got.Value < 0.999*bound {
		t.Errorf("got %+v, and the bound is %v", got, bound)
	}
}

func TestAFillWithoutTimeReturnsTheBase(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s, _ := groupsOfFour(ctx, 100)
	counts := s.Greedy()
	if s.ShortClimb(counts); !slices.Equal(counts, s.Base) {
		t.Errorf("got %v", counts)
	}
}

func BenchmarkFirstLoad(b *testing.B) {
	groups, _ := groupsOfFour(b.Context(), 5000)
	rng := rand.New(rand.NewPCG(19, 7))
	var weights []float64
	var r rules.Rules
	for i := range 250 {
		weights = append(weights, float64(20+rng.IntN(81)))
		for j := range i {
			if rng.Float64() < 0.7 {
				r.Excludes = append(r.Excludes, links(i, j)...)
			}
		}
	}
	conflicts := searchOf(b.Context(), weights, weights, 1500, r)
	for name, s := range map[string]Search{"groups": groups, "conflicts": conflicts} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s.ShortClimb(s.Greedy())
			}
		})
	}
}
