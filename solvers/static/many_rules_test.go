package static_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// atMost returns Σ coefficient·count ≤ limit, with a coefficient for each item.
func atMost(limit float64, coefficients ...float64) static.Constraint {
	c := static.Constraint{Max: &limit}
	for i, a := range coefficients {
		c.Terms = append(c.Terms, static.Term{Item: i, Coefficient: a})
	}
	return c
}

func between(least, most float64, coefficients ...float64) static.Constraint {
	c := atMost(most, coefficients...)
	c.Min = &least
	return c
}

// unlimitedItems has items of constant weight in unlimited supply, as pairs of value and weight.
func unlimitedItems(model static.Model, items [][2]float64, rows ...static.Constraint) static.Problem {
	p := static.Problem{Model: model, Capacity: dist.Constant(10)}
	for _, item := range items {
		p.Items = append(p.Items, static.Item{Value: item[0], Weight: dist.Constant(item[1])})
	}
	p.Rules.Constraints = rows
	switch model {
	case static.Chance:
		p.MaxOverflowProbability = 0.05
	case static.Recourse:
		p.OverflowCost = 3
	}
	return p
}

func TestSuppliesThatOnlyRulesLimit(t *testing.T) {
	type items = [][2]float64
	const chance, recourse, broken = static.Chance, static.Recourse, static.Broken
	for name, c := range map[string]struct {
		p    static.Problem
		want float64
		err  error
	}{
		"a chain": {p: unlimitedItems(broken, items{{1, 0}, {3, 0}, {5, 2}},
			atMost(0, 1, -2), atMost(0, 0, 1, -1)), want: 50},
		"a cycle that shrinks": {p: unlimitedItems(chance, items{{1, 0}, {1, 0}, {5, 2}},
			atMost(0, 2, -1, -1), atMost(0, -1, 2, -1)), want: 35},
		"a pair that stops paying": {p: unlimitedItems(recourse, items{{3, 0}, {2, 2}},
			atMost(0, 1, -1)), want: 25},
		"a pair that never stops": {p: unlimitedItems(recourse, items{{5, 0}, {2, 2}},
			atMost(0, 1, -1)), err: solvers.ErrUnbounded},
		"a worthless item that a row calls for": {p: unlimitedItems(chance, items{{0, 0}, {5, 2}},
			atMost(0, -1, 7)), want: 25},
		"worthless items that call for each other": {p: unlimitedItems(chance, items{{0, 0}, {0, 0}, {5, 2}},
			between(0, 0, 1, -1), atMost(0, -1, 0, 3)), want: 25},
		"a licence that costs more than it allows": {p: unlimitedItems(chance, items{{3, 0}, {-4, 0}, {9, 2}},
			atMost(0, 1, -1), atMost(0, 0, -1, 1)), want: 40},
		"a licence that costs as much as it allows": {p: unlimitedItems(chance, items{{3, 0}, {-3, 0}, {9, 2}},
			atMost(0, 1, -1), atMost(0, 0, -1, 1)), want: 45},
		"half of an endless supply": {p: unlimitedItems(chance, items{{3, 0}, {0, 0}},
			atMost(0, 2, -1)), err: solvers.ErrUnbounded},
		"more copies than the limit": {p: unlimitedItems(chance, items{{3, 0}, {5, 2}},
			atMost(0, 1, -1e9)), err: solvers.ErrTooLarge},
	} {
		s, err := static.Solve(t.Context(), c.p)
		if !errors.Is(err, c.err) || err == nil && (s.Status != solvers.Optimal || s.Value != c.want) {
			t.Errorf("%s: %v at %v, %v; want %v, %v", name, s.Status, s.Value, err, c.want, c.err)
		}
	}
}

// The judge tries all counts up to 24. A problem that is answered must do as well as those,
// and one that is called unbounded must allow some mix of items to be added for ever.
func TestUnlimitedSuppliesAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 1))
	answered, refused := 0, 0
	for round := range soak.Rounds(400) {
		whole := func(least, most int) float64 { return float64(least + rng.IntN(most-least+1)) }
		var items [][2]float64
		for range 3 {
			items = append(items, [2]float64{whole(-3, 5), whole(0, 1) * whole(1, 3)})
		}
		p := unlimitedItems([]static.Model{static.Chance, static.Recourse}[round%2], items)
		for range 1 + rng.IntN(3) {
			row := atMost(whole(0, 3), whole(-2, 2), whole(-2, 2), whole(-2, 2))
			p.Rules.Constraints = append(p.Rules.Constraints, row)
		}
		best, endless := math.Inf(-1), false
		for n := range 25 * 25 * 25 {
			counts := [3]float64{float64(n % 25), float64(n / 25 % 25), float64(n / 625)}
			var value, weight float64
			for i, count := range counts {
				value, weight = value+count*items[i][0], weight+count*items[i][1]
			}
			allowed, repeatable := true, true
			for _, row := range p.Rules.Constraints {
				sum := 0.0
				for _, term := range row.Terms {
					sum += term.Coefficient * counts[term.Item]
				}
				allowed, repeatable = allowed && sum <= *row.Max, repeatable && sum <= 0
			}
			if allowed && (weight <= 10 || p.Model == static.Recourse) {
				best = max(best, value-3*max(weight-10, 0))
			}
			pays := weight == 0 || p.Model == static.Recourse && value >= 3*weight
			endless = endless || repeatable && value > 0 && pays
		}
		s, err := static.Solve(t.Context(), p)
		if endless && errors.Is(err, solvers.ErrUnbounded) {
			refused++
			continue
		}
		answered++
		seen := err == nil && slices.Max(s.Counts) < 25
		if endless || err != nil || s.Status != solvers.Optimal || s.Value < best || seen && s.Value != best {
			t.Errorf("round %d, %v: %+v, %v; the best is %v, endless %v", round, items, s, err, best, endless)
		}
	}
	if answered < 20 || refused < 10 {
		t.Errorf("%d answered and %d refused are too few", answered, refused)
	}
}

func TestRowsThatNoWholeCountsMeet(t *testing.T) {
	items := [][2]float64{{1, 1}, {1, 2}, {1, 3}}
	for _, model := range []static.Model{static.Chance, static.Recourse, static.Broken} {
		for _, row := range []static.Constraint{
			between(1, 1, 2, -2), between(0.1, 0.1, 0.6, -0.4, 0.2), between(1, 4, 10, -15, 35),
		} {
			s, err := static.Solve(t.Context(), unlimitedItems(model, items, row))
			if err != nil || s.Status != solvers.Infeasible || len(s.Conflict) != 1 {
				t.Errorf("%+v: got %+v, %v", row, s, err)
			}
		}
	}
	// The first count is even by one row, and odd by the other.
	p := unlimitedItems(static.Chance, items, between(0, 0, 1, -2), between(1, 1, 1, 0, -2))
	if s, err := static.Solve(t.Context(), p); err != nil || s.Status != solvers.Infeasible {
		t.Errorf("got %+v, %v", s, err)
	}
}
