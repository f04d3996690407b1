package presolve

import (
	"cmp"
	"slices"

	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
)

// Rankings finds the types that share one distribution, which are best taken in order of value.
// A search then chooses only how many of them to take.
var Rankings = engine.Method{
	Name: "rankings",
	Role: engine.Presolver,
	Plan: func(s *engine.Search) *engine.Task {
		exchangeable, ok := s.Risk.(risk.Exchangeable)
		if !ok {
			return nil
		}
		return engine.Once(func(t *engine.Turn) { rank(t, exchangeable.Kinds()) })
	},
}

func rank(t *engine.Turn, kinds []int) {
	byKind := make([]problem.Ranking, len(kinds))
	for i, mentioned := range t.Rules.Mentioned() {
		if !mentioned && t.Rules.Supply[i] > 0 { // a rule tells a type from the others of its kind
			byKind[kinds[i]] = append(byKind[kinds[i]], problem.Rank{Type: i, Supply: t.Rules.Most(i)})
		}
	}
	for _, ranking := range byKind {
		if len(ranking) < 2 {
			continue
		}
		slices.SortStableFunc(ranking, func(a, b problem.Rank) int {
			return cmp.Compare(t.Values[b.Type], t.Values[a.Type])
		})
		t.Box.Rankings = append(t.Box.Rankings, ranking)
	}
	// No ranked type has a least count, so some load keeps the rankings.
	t.Box.FollowRankings(t.Box.Least, t.Box.Most)
}
