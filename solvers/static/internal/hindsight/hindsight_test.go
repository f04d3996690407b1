package hindsight

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/static/internal/objective"
	"github.com/stochknap/skp/solvers/static/internal/rules"
)

// plainJudge scores a load row by row.
type plainJudge struct {
	Problem
	best float64
}

func (j *plainJudge) Target() float64 { return j.best }

func (j *plainJudge) Offer(counts []int) {
	var gross, overflows float64
	totals := make([]float64, len(j.Columns[0]))
	for i, count := range counts {
		gross += float64(count) * j.Values[i]
		for row := range totals {
			totals[row] += float64(count) * j.Columns[i][row]
		}
	}
	for _, total := range totals {
		if total > j.Capacity {
			overflows++
		}
	}
	j.best = max(j.best, j.Objective.Worth(gross, j.Objective.Price().Penalty*overflows/float64(len(totals))))
}

func TestSearchAndItsBoundAgreeWithBruteForce(t *testing.T) {
	objectives := []objective.Objective{objective.Broken{}, objective.Recourse{Penalty: 40}, objective.NewChance(0), objective.NewChance(0.2)}
	for round := range soak.Rounds(200) {
		rng := rand.New(rand.NewPCG(3, uint64(round)))
		items, rows := 1+rng.IntN(10), 1+rng.IntN(12)
		p := Problem{Objective: objectives[round%4], Rules: &rules.Rules{}, Capacity: float64(rng.IntN(5 * items))}
		p.Least, p.Most = make([]int, items), slices.Repeat([]int{1}, items)
		for range items {
			column := make([]float64, rows)
			for row := range column {
				column[row] = float64(rng.IntN(12))
			}
			p.Columns = append(p.Columns, column)
			p.Values = append(p.Values, math.Round(math.Exp(3*rng.Float64())-1))
		}
		everything := plainJudge{Problem: p}
		counts := make([]int, items)
		for set := range 1 << items {
			for i := range counts {
				counts[i] = set >> i & 1
			}
			everything.Offer(counts)
		}
		whole, none := plainJudge{Problem: p}, plainJudge{Problem: p}
		finished := Search(t.Context(), p, &whole, math.MaxInt)
		stopped := Search(t.Context(), p, &none, 0)
		if !math.IsInf(finished.Bound, -1) || whole.best != everything.best || max(stopped.Bound, 0) < everything.best {
			t.Fatalf("round %d: found %v under the bound %v, but the optimum is %v", round, whole.best, stopped.Bound, everything.best)
		}
	}
}
